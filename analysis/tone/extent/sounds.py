"""The stretches of a recording between its silences and attacks."""

from itertools import pairwise

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from analysis.arrays import Flags, Floats
from analysis.tone.extent.levels import (
    background_db,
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
# In steps of 5 ms.
_GAP_STEPS = 12
_SHORTEST_STEPS = 20
_RISE_STEPS = 16
_RISE_DB = 12.0


def find_sounds(samples: Floats, rate_hz: float, *, restruck: bool = False) -> list[Span]:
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
