"""Where the notes of a take begin and end."""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from analysis.arrays import Flags, Floats
from analysis.errors import SinewrightError
from analysis.limits import MAX_ANALYSED_S
from analysis.progress import Progress, no_progress
from analysis.tone.extent.edges import before_last_click, strike
from analysis.tone.extent.legato import pitch_changes
from analysis.tone.extent.levels import (
    SPAN_STEPS,
    background_db,
    checked_samples,
    levels_db,
    step_samples,
)

Span = tuple[int, int]  # first and past the last, in samples or in steps of the level curve

_FAINTEST_TAIL_DB = -70.0  # below the loudest moment
_FAINTEST_NOTE_DB = -40.0
_ONSET_DB = 45.0  # a note begins where it comes this near to its own peak
_OVER_BACKGROUND_DB = 4.0
_NOTE_OVER_BACKGROUND_DB = 6.0  # more than that again
_BODY_DB = -14.0
_ALWAYS_HEARD_DB = -26.0
_RIVAL_ENERGY = 0.01
_WHOLE_SHARE = 0.85  # of the energy: the rest is then a scoop or a release, not another note
# In steps of 5 ms.
_GAP_STEPS = 12
_SHORTEST_STEPS = 20
_RISE_STEPS = 16
_RISE_DB = 12.0


def find_notes(
    samples: ArrayLike, rate_hz: float, *, progress: Progress = no_progress
) -> list[tuple[float, float]]:
    """The start and end in seconds of each note in (N,) samples, without the silence around it."""
    sound = checked_samples(samples, rate_hz)
    notes = []
    for span in _sounds(sound, rate_hz, restruck=True):
        progress(span[0] / len(sound))
        notes += _split_at_pitch_changes(sound, rate_hz, span)
    return [(start / rate_hz, end / rate_hz) for start, end in notes]


def locate_note(
    sound: Floats, rate_hz: float, region_s: tuple[float, float] | None
) -> tuple[int, int, tuple[str, ...]]:
    """The first sample of the strongest note, the one past its last, and a warning of others.

    A region is taken for one note, and loses only the silence at its ends.
    """
    first, last = 0, len(sound)
    if region_s is not None:
        if not 0 <= region_s[0] < min(region_s[1], last / rate_hz):
            raise SinewrightError(
                f"the region lies outside the recording of {last / rate_hz:.2f} s"
            )
        first, last = (round(min(time_s * rate_hz, last)) for time_s in region_s)
    spans = [(first + start, first + end) for start, end in _sounds(sound[first:last], rate_hz)]
    if not spans:
        raise SinewrightError("the recording is silent; check the input and its level")
    if region_s is not None:
        spans = [_whole(sound, rate_hz, (first, last), spans)]
    energies = _energies(sound, spans)
    start, end = spans.pop(int(energies.argmax()))
    if (length_s := (end - start) / rate_hz) > MAX_ANALYSED_S:
        raise SinewrightError(
            f"the sound lasts {length_s:.1f} s, longer than the limit of {MAX_ANALYSED_S:g} s; "
            "select a region with one note"
        )
    if region_s is not None:
        return *_sharpened(sound, rate_hz, (start, end)), ()
    joined = _split_at_pitch_changes(sound, rate_hz, (start, end))
    if max(_energies(sound, joined)) > _WHOLE_SHARE * energies.max():
        joined = [(start, end)]
    energies = _energies(sound, joined + spans)
    start, end = joined[energies[: len(joined)].argmax()]
    notes = (energies > energies.max() * _RIVAL_ENERGY).sum()
    warning = (
        f"the recording holds {notes} notes; the one from {start / rate_hz:.2f} s to "
        f"{end / rate_hz:.2f} s was analysed"
    )
    return *_sharpened(sound, rate_hz, (start, end)), (warning,) if notes > 1 else ()


def _whole(sound: Floats, rate_hz: float, region: Span, spans: list[Span]) -> Span:
    """All of a region that is heard: a soft beginning is not taken for the background."""
    first, last = region
    step = step_samples(rate_hz)
    heard = np.flatnonzero(levels_db(sound[first:last], rate_hz) > _ALWAYS_HEARD_DB)
    # The level curve is smoothed, so it begins early and ends late.
    start, end = first + (heard[[0, -1]] + [SPAN_STEPS, -SPAN_STEPS]) * step
    return min(spans[0][0], int(start)), max(spans[-1][1], int(end))


def _sharpened(sound: Floats, rate_hz: float, span: Span) -> Span:
    start, end = span
    note = sound[start:end] - sound[start:end].mean()
    length = before_last_click(note, rate_hz)
    return start + strike(note[:length], rate_hz), start + length


def _energies(sound: Floats, spans: list[Span]) -> Floats:
    return np.array([sound[start:end].var() * (end - start) for start, end in spans])


def _split_at_pitch_changes(sound: Floats, rate_hz: float, span: Span) -> list[Span]:
    start, end = span
    cuts = [start + place for place in pitch_changes(sound[start:end], rate_hz)]
    return list(pairwise([start, *cuts, end]))


def _sounds(samples: Floats, rate_hz: float, *, restruck: bool = False) -> list[Span]:
    """The stretches between silences, in samples; `restruck` also splits them at new attacks."""
    if not len(samples) or not np.ptp(samples):
        return []
    level_db = levels_db(samples, rate_hz)
    silence_db = max(
        _FAINTEST_TAIL_DB, background_db(samples, rate_hz, level_db) + _OVER_BACKGROUND_DB
    )
    least_db = max(_FAINTEST_NOTE_DB, silence_db + _NOTE_OVER_BACKGROUND_DB)
    spans = _runs(level_db > silence_db)
    if restruck:
        # Rumble swells too, so an attack must also show in what is left without it.
        treble = samples - uniform_filter1d(samples, step_samples(rate_hz))
        curves_db = np.array([level_db, levels_db(treble, rate_hz)])
        spans = [piece for span in spans for piece in _split_at_attacks(curves_db, span, least_db)]
    spans = [(start, end) for start, end in spans if level_db[start:end].max() > least_db]
    spans = [(start, end) for start, end in spans if end - start >= _SHORTEST_STEPS] or spans
    step = step_samples(rate_hz)
    return [_trimmed(samples, level_db, span, step, silence_db) for span in spans]


def _runs(sounding: Flags) -> list[Span]:
    steps = np.flatnonzero(sounding)
    gaps = np.flatnonzero(np.diff(steps) > _GAP_STEPS)
    starts, ends = steps[np.append(0, gaps + 1)], steps[np.append(gaps, -1)] + 1
    return list(zip(starts.tolist(), ends.tolist(), strict=True))


def _split_at_attacks(curves_db: Floats, span: Span, least_db: float) -> list[Span]:
    """Cut where the level leaps after a note has sounded and fallen."""
    start, end = span
    levels, treble = curves = curves_db[:, start:end]
    ahead, treble_ahead = maximum_filter1d(
        curves, _RISE_STEPS, origin=-_RISE_STEPS // 2, mode="nearest"
    )
    leaps = (ahead - levels > _RISE_DB) & (ahead > least_db)
    leaps &= (treble_ahead - treble > _RISE_DB / 2) & (treble_ahead > least_db - _RISE_DB)
    cuts = [0]
    for first, last in _runs(leaps) if leaps.any() else []:
        cut = first + int(levels[first:last].argmin())
        before_db = levels[cuts[-1] : cut + 1].max()
        if before_db > max(least_db, levels[cut] + _RISE_DB / 2):
            cuts.append(cut)
    return [(start + a, start + b) for a, b in pairwise([*cuts, len(levels)])]


def _trimmed(samples: Floats, level_db: Floats, span: Span, step: int, silence_db: float) -> Span:
    """In samples, and started on the attack, so that a key sounds as soon as it is pressed."""
    start, end = span
    levels = level_db[start:end]
    onset_db = max(silence_db, levels.max() - _ONSET_DB)
    # Breath or a click that dies away again before the note is no part of its attack.
    body = int(np.argmax(levels > levels.max() + _BODY_DB))
    start += int(np.max(np.flatnonzero(levels[:body] < onset_db), initial=-1)) + 1
    # The level curve looks ahead, so find the first sample that is as loud as it says.
    note = samples[start * step : end * step]
    note = note - note.mean()
    threshold = np.abs(note).max() * 10 ** ((onset_db - levels.max()) / 20) / 2
    return start * step + int(np.argmax(np.abs(note) >= threshold)), min(end * step, len(samples))
