"""Whether a note is held by breath or bow, or was struck and dies away."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from analysis.arrays import Floats, from_db
from analysis.root import Root
from analysis.tone.extent.levels import levels_db, step_samples
from analysis.tone.fitting.fit import Fit
from analysis.tone.fitting.frames import Carrier

_BODY_DB = -20.0
_STRUCK_DB = -6.0
_STRUCK_S = 0.05  # from _BODY_DB to _STRUCK_DB
_PLUCKED_S = 0.015
_DECAY_DB = 3.0  # over half the body
_SLOW_DECAY_DB = 1.5  # over all of it
_SWELL_DECAY_DB = 6.0
_LONGEST_BLOOM_S = 0.7
_FALLEN_DB = -9.0
_STRAIGHT = 0.03  # the unevenness of a free decay, against its fall
_FASTEST_FADE_DB_PER_S = 15.0
_SETTLING_S = 0.1
_DRIFT_S = 0.3  # slower changes of pitch are no wavering
_WAVERING_CENTS = 2.5
_STEADY_CENTS = 1.2
_VOICE_HARMONICS = 3
_VOICE_RANGE_DB = -30.0


def is_sustained(note: Floats, root: Root, bent: Carrier) -> bool:
    """`bent` is the pitch curve that the note has if its partials are a series."""
    level_db = levels_db(note, bent.rate_hz)
    step_s = step_samples(bent.rate_hz) / bent.rate_hz
    first, last = np.flatnonzero(level_db > _BODY_DB)[[0, -1]]
    body = level_db[first : last + 1]
    if len(body) < 4:
        return False
    rise_s = np.argmax(body > _STRUCK_DB) * step_s
    quarters = np.array([np.quantile(part, 0.75) for part in np.array_split(body, 4)])
    fall_db, half_falls_db = quarters[0] - quarters[3], quarters[:2] - quarters[2:]
    if root.pattern != "series":
        # Breath and bow lock partials into a series, so other modes that fall ring freely.
        if rise_s > _STRUCK_S:
            return bool(fall_db < _SWELL_DECAY_DB)
        return bool(root.pattern == "mode" and fall_db < _SLOW_DECAY_DB)
    if _dies_from_its_start(level_db[first:], len(body), step_s):
        return False
    if rise_s > _STRUCK_S:
        return True
    wavering_cents = _wavering_cents(bent, np.arange(first, last) * step_s)
    if half_falls_db.min() > _DECAY_DB or _falls_straight(body):
        slow = half_falls_db[0] / (len(body) * step_s / 2) < _FASTEST_FADE_DB_PER_S
        return bool(slow and wavering_cents > _WAVERING_CENTS and _has_harmonics(note, bent))
    # A long string may fall unevenly, but starts at once and keeps its pitch.
    plucked = rise_s <= _PLUCKED_S and wavering_cents < _STEADY_CENTS
    return not (plucked and fall_db > _DECAY_DB)


def _dies_from_its_start(level_db: Floats, body_steps: int, step_s: float) -> bool:
    """As a plucked bass does, though it is slow to speak and beats. An accent would level off."""
    loud_steps = np.flatnonzero(level_db > _STRUCK_DB)[-1]
    if loud_steps > min(_LONGEST_BLOOM_S / step_s, body_steps / 3):
        return False
    _, middle, last = (np.quantile(part, 0.75) for part in np.array_split(level_db, 3))
    return bool(middle < _FALLEN_DB and last < middle - _DECAY_DB)


def _falls_straight(body_db: Floats) -> bool:
    """As a tuning fork does, however slowly. No player fades so evenly."""
    steps = np.linspace(0, 1, len(body_db))
    line = np.polyfit(steps, body_db, 1)
    uneven_db = np.median(np.abs(body_db - np.polyval(line, steps)))
    return bool(-line[0] > _SLOW_DECAY_DB and uneven_db < -line[0] * _STRAIGHT)


def _wavering_cents(bent: Carrier, times_s: Floats) -> float:
    """A voice wavers even as it fades, and whatever rings freely does not."""
    times_s = times_s[times_s > times_s[0] + _SETTLING_S]
    if len(times_s) < 2:
        return 0.0
    cents = 1200 * np.log2(np.interp(times_s, bent.times_s, bent.hz))
    drift = uniform_filter1d(cents, round(_DRIFT_S / (times_s[1] - times_s[0])), mode="nearest")
    return float(np.median(np.abs(cents - drift)))


def _has_harmonics(note: Floats, bent: Carrier) -> bool:
    """Two close modes that beat look like one wavering partial, but have none."""
    fit = Fit(note, bent, np.arange(1.0, 2 * _VOICE_HARMONICS))
    fit.sweep()
    levels = np.sqrt(fit.energies())
    return bool((levels > levels.max() * from_db(_VOICE_RANGE_DB)).sum() >= _VOICE_HARMONICS)
