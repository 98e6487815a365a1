"""Where the notes of a take begin and end."""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from analysis.arrays import Flags, Floats
from analysis.tone.levels import SILENCE_DB, checked_samples, levels_db, step_samples

Span = tuple[int, int]  # first and past the last, in samples or in steps of the level curve

_FAINTEST_TAIL_DB = -70.0  # below the loudest moment
_FAINTEST_NOTE_DB = -40.0
_ONSET_DB = 45.0  # a note begins where it comes this near to its own peak
_OVER_BACKGROUND_DB = 4.0
_NOTE_OVER_BACKGROUND_DB = 6.0  # more than that again
_BACKGROUND_DB = -14.0  # anything louder is taken for the note itself
_BACKGROUND_RIPPLE_DB = 6.0
# In steps of 5 ms.
_BACKGROUND_STEPS = 50
_LATE_BACKGROUND_STEPS = 300
_GAP_STEPS = 12
_SHORTEST_STEPS = 20
_RISE_STEPS = 16
_RISE_DB = 12.0


def find_notes(samples: ArrayLike, rate_hz: float) -> list[tuple[float, float]]:
    """The start and end in seconds of each note in (N,) samples, without the silence around it."""
    sound = checked_samples(samples, rate_hz)
    return [
        (start / rate_hz, end / rate_hz) for start, end in sounds(sound, rate_hz, restruck=True)
    ]


def sounds(samples: Floats, rate_hz: float, *, restruck: bool = False) -> list[Span]:
    """The stretches between silences, in samples; `restruck` also splits them at new attacks."""
    if not len(samples) or not np.ptp(samples):
        return []
    level_db = levels_db(samples, rate_hz)
    silence_db = max(_FAINTEST_TAIL_DB, _background_db(level_db) + _OVER_BACKGROUND_DB)
    least_db = max(_FAINTEST_NOTE_DB, silence_db + _NOTE_OVER_BACKGROUND_DB)
    spans = _runs(level_db > silence_db)
    if restruck:
        spans = [piece for span in spans for piece in _split_at_attacks(level_db, span, least_db)]
    spans = [(start, end) for start, end in spans if level_db[start:end].max() > least_db]
    spans = [(start, end) for start, end in spans if end - start >= _SHORTEST_STEPS] or spans
    step = step_samples(rate_hz)
    return [_trimmed(samples, level_db, span, step, silence_db) for span in spans]


def _background_db(level_db: Floats) -> float:
    """The level of steady noise or hum. A note's own slow decay must not be taken for it."""
    loud = np.flatnonzero(level_db > _BACKGROUND_DB / 2)
    for levels, steps, ripple_db in (
        (level_db[: loud[-1]], _BACKGROUND_STEPS, _BACKGROUND_RIPPLE_DB),
        (level_db[loud[-1] :], _LATE_BACKGROUND_STEPS, _BACKGROUND_RIPPLE_DB / 2),
    ):
        if len(levels) > steps:
            whole = slice(steps // 2, -steps // 2)
            high, low = (
                maximum_filter1d(levels, steps)[whole],
                minimum_filter1d(levels, steps)[whole],
            )
            steady = (high - low < ripple_db) & (high < _BACKGROUND_DB) & (low > _FAINTEST_TAIL_DB)
            if steady.any():
                return float(((high + low) / 2)[steady].min())
    return SILENCE_DB


def _runs(sounding: Flags) -> list[Span]:
    steps = np.flatnonzero(sounding)
    gaps = np.flatnonzero(np.diff(steps) > _GAP_STEPS)
    starts, ends = steps[np.append(0, gaps + 1)], steps[np.append(gaps, -1)] + 1
    return list(zip(starts.tolist(), ends.tolist(), strict=True))


def _split_at_attacks(level_db: Floats, span: Span, least_db: float) -> list[Span]:
    """Cut where the level leaps after a note has sounded and fallen."""
    start, end = span
    levels = level_db[start:end]
    ahead = maximum_filter1d(levels, _RISE_STEPS, origin=-_RISE_STEPS // 2, mode="nearest")
    leaps = (ahead - levels > _RISE_DB) & (ahead > least_db)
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
    body = int(np.argmax(levels > levels.max() + _BACKGROUND_DB))
    start += int(np.max(np.flatnonzero(levels[:body] < onset_db), initial=-1)) + 1
    # The level curve looks ahead, so find the first sample that is as loud as it says.
    note = samples[start * step : end * step]
    note = note - note.mean()
    threshold = np.abs(note).max() * 10 ** ((onset_db - levels.max()) / 20) / 2
    return start * step + int(np.argmax(np.abs(note) >= threshold)), min(end * step, len(samples))
