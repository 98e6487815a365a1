"""How loud a recording is over time."""

import numpy as np
from numpy.typing import ArrayLike

from analysis import limits
from analysis.arrays import Floats, to_db
from analysis.errors import SinewrightError

_STEP_S = 0.005
_SPAN_STEPS = 9  # longer than a period of the lowest note, which would otherwise ripple
SILENCE_DB = -160.0


def checked_samples(samples: ArrayLike, rate_hz: float) -> Floats:
    """The samples as (N,) floats, or the reason why they cannot be analysed."""
    sound = np.asarray(samples, dtype=float)
    if sound.ndim != 1:
        raise SinewrightError("a note is analysed from one channel; mix the channels first")
    if not limits.MIN_RATE_HZ <= rate_hz <= limits.MAX_RATE_HZ:
        raise SinewrightError(f"a sample rate of {rate_hz:g} Hz is out of range")
    if not np.isfinite(sound).all():
        raise SinewrightError("the recording holds a value that is not a finite number")
    return sound


def step_samples(rate_hz: float) -> int:
    return round(_STEP_S * rate_hz)


def levels_db(samples: Floats, rate_hz: float) -> Floats:
    """(N / step_samples,) the level around each step, less any offset; the loudest is 0 dB."""
    starts = np.arange(0, len(samples), step_samples(rate_hz))
    counts = np.diff(starts, append=len(samples))
    scaled = (samples - samples.mean()) / (np.ptp(samples) or 1.0)
    count, total, squares = (
        np.convolve(each, np.ones(_SPAN_STEPS))[_SPAN_STEPS // 2 :][: len(starts)]
        for each in (counts, np.add.reduceat(scaled, starts), np.add.reduceat(scaled**2, starts))
    )
    rms = np.sqrt(np.maximum(squares / count - (total / count) ** 2, 0))
    return to_db(rms / (rms.max() or 1.0), floor_db=SILENCE_DB)
