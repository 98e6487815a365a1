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
_DECAY_DB = 3.0  # over half the body
_SLOW_DECAY_DB = 1.5  # over all of it
_SWELL_DECAY_DB = 6.0
_STRAIGHT = 0.06  # the unevenness of a free decay, against its fall
_FASTEST_FADE_DB_PER_S = 15.0
_SETTLING_S = 0.1
_DRIFT_S = 0.3  # slower changes of pitch are no wavering
_WAVERING_CENTS = 2.5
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
    sudden = np.argmax(body > _STRUCK_DB) * step_s <= _STRUCK_S
    quarters = np.array([np.quantile(part, 0.75) for part in np.array_split(body, 4)])
    if root.pattern != "series":
        # Breath and bow lock partials into a series, so modes that fall at all ring freely.
        return bool(quarters[0] - quarters[3] < (_SLOW_DECAY_DB if sudden else _SWELL_DECAY_DB))
    falls_db = quarters[:2] - quarters[2:]
    if not sudden or not (falls_db.min() > _DECAY_DB or _falls_straight(body)):
        return True
    slow = falls_db[0] / (len(body) * step_s / 2) < _FASTEST_FADE_DB_PER_S
    return bool(slow and _wavers(note, bent, np.arange(first, last) * step_s))


def _falls_straight(body_db: Floats) -> bool:
    """As a tuning fork does, however slowly. No player fades so evenly."""
    steps = np.linspace(0, 1, len(body_db))
    line = np.polyfit(steps, body_db, 1)
    uneven_db = np.median(np.abs(body_db - np.polyval(line, steps)))
    return bool(-line[0] > _SLOW_DECAY_DB and uneven_db < -line[0] * _STRAIGHT / 2)


def _wavers(note: Floats, bent: Carrier, times_s: Floats) -> bool:
    """Whether it is a voice that fades. Whatever rings freely keeps its pitch."""
    times_s = times_s[times_s > times_s[0] + _SETTLING_S]
    if len(times_s) < 2:
        return False
    cents = 1200 * np.log2(np.interp(times_s, bent.times_s, bent.hz))
    drift = uniform_filter1d(cents, round(_DRIFT_S / (times_s[1] - times_s[0])), mode="nearest")
    if np.median(np.abs(cents - drift)) < _WAVERING_CENTS:
        return False
    # Two close modes that beat look like one wavering partial, but have no harmonics.
    fit = Fit(note, bent, np.arange(1.0, 2 * _VOICE_HARMONICS))
    fit.sweep()
    levels = np.sqrt(fit.energies())
    return bool((levels > levels.max() * from_db(_VOICE_RANGE_DB)).sum() >= _VOICE_HARMONICS)
