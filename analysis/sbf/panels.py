"""The integral of a polygon, summed panel by panel.

It equals equations 16 and 17, but no term is larger than its own panel's area. The printed sum
adds triangles that reach back to the origin, and on noisy nodes these are huge and cancel.
"""

import numpy as np

from analysis.arrays import Complexes, Floats
from analysis.progress import Progress

_TERMS_AT_ONCE = 32_768  # keeps the temporary arrays in the processor's cache
# Below this angle the closed forms cancel, and five terms of a series are exact to rounding.
_SERIES_BELOW = 0.1
_SINC_SERIES = (1 / 362_880, -1 / 5040, 1 / 120, -1 / 6, 1)
_RAMP_SERIES = (1 / 3_991_680, -1 / 45_360, 1 / 840, -1 / 30, 1 / 3)


def panel_sum(x: Floats, y: Floats, u: Floats, progress: Progress) -> Complexes:
    """(M,) ∫ polygon(x) exp(-iux) dx for N nodes, in N·M steps."""
    half_widths = np.diff(x) / 2
    middles = x[:-1] + half_widths
    areas = half_widths * (y[1:] + y[:-1])
    tilts = half_widths * np.diff(y)
    total = np.zeros(len(u), dtype=complex)
    rows = max(1, _TERMS_AT_ONCE // len(middles))
    for first in range(0, len(u), rows):
        progress(first / len(u))
        some_u = u[first : first + rows, None]
        for start in range(0, len(middles), _TERMS_AT_ONCE):
            part = slice(start, start + _TERMS_AT_ONCE)
            level, ramp = _panel_shapes(some_u * half_widths[part])
            phase = some_u * middles[part]
            cosine, sine = np.cos(phase), np.sin(phase)
            real = (level * cosine) @ areas[part] - (ramp * sine) @ tilts[part]
            imaginary = (level * sine) @ areas[part] + (ramp * cosine) @ tilts[part]
            total[first : first + rows] += real - 1j * imaginary
    return total


def _panel_shapes(angle: Floats) -> tuple[Floats, Floats]:
    """The spectra of a level and of a ramp on one panel: spherical Bessel functions j0 and j1."""
    small = np.abs(angle) < _SERIES_BELOW
    wide = np.where(small, 1.0, angle)
    level = np.sin(wide) / wide
    ramp = (level - np.cos(wide)) / wide
    narrow = angle[small]
    level[small] = np.polyval(_SINC_SERIES, narrow**2)
    ramp[small] = np.polyval(_RAMP_SERIES, narrow**2) * narrow
    return level, ramp
