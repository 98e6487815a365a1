"""Timbres from periods: drawn, loaded, or the waves of a wavetable."""

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats
from analysis.limits import MAX_PARTIALS
from analysis.series import Method, Series, evenly_spaced, fourier_series, period_length
from synth.loudness import at_standard_loudness
from synth.timbre import Timbre

__all__ = ["timbre_from_period", "timbre_from_series"]

# Longer periods look no different from the sum of their 1,024 harmonics.
_MAX_OUTLINE_POINTS = 8192
# The FFT leaves about this much of the largest coefficient in ones that are exactly 0.
_ROUNDING = 1e-14


def timbre_from_period(
    values: ArrayLike,
    x: ArrayLike | None = None,
    *,
    harmonics: int | None = None,
    method: Method | None = None,
    period: float | None = None,
    name: str = "",
) -> Timbre:
    """One frame from one period. The arguments are those of `fourier_series`."""
    series = fourier_series(values, x, harmonics=harmonics, method=method, period=period)
    y = np.asarray(values, dtype=float)
    positions = np.arange(len(y), dtype=float) if x is None else np.asarray(x, dtype=float)
    outline = _outline(positions, y, period) if len(y) <= _MAX_OUTLINE_POINTS else None
    return timbre_from_series(series, name=name, outline=outline)


def timbre_from_series(series: Series, *, name: str = "", outline: Floats | None = None) -> Timbre:
    """One frame from a series, of which the first 1,024 harmonics are kept."""
    both = np.array([series.a[1 : MAX_PARTIALS + 1], series.b[1 : MAX_PARTIALS + 1]])
    both = both if both.size else np.zeros((2, 1))
    both[np.abs(both) < _ROUNDING * max(np.abs(both).max(), abs(series.a[0]))] = 0
    timbre = Timbre(a=both[:1], b=both[1:], a0=series.a[:1], outline=outline, name=name)
    return at_standard_loudness(timbre)


def _outline(x: Floats, y: Floats, period: float | None) -> Floats:
    turns = (x - x[0]) / (period or period_length(x))
    inside = turns < 1 - 1e-9 if evenly_spaced(x) else turns <= 1
    inside[:2] = True
    return np.array([turns[inside] + x[0] / (period or period_length(x)) % 1, y[inside]])
