"""The integral of a curve, summed panel by panel.

For straight lines it equals equations 16 and 17, but no term is larger than its own panel's area.
The printed sum adds triangles that reach back to the origin, and on noisy nodes these are huge
and cancel.
"""

import math

import numpy as np

from analysis.arrays import Complexes, Floats
from analysis.progress import Progress
from analysis.sbf.curves.pieces import Pieces

_TERMS_AT_ONCE = 32_768  # keeps the temporary arrays in the processor's cache
# By degree: a piece's Legendre coefficients from its Bézier controls.
_TO_LEGENDRE = {
    0: np.ones((1, 1)),
    1: np.array([[1, 1], [-1, 1]]) / 2,
    3: np.array([[5, 5, 5, 5], [-9, -3, 3, 9], [5, -5, -5, 5], [-1, 3, -3, 1]]) / 20,
}
# By degree: the angle below which the closed forms cancel, and how many terms of a series are
# exact to rounding there.
_SERIES = {0: (0.1, 5), 1: (0.1, 5), 3: (0.6, 7)}


def panel_sum(pieces: Pieces, u: Floats, progress: Progress) -> Complexes:
    """(M,) ∫ curve(x) exp(-iux) dx for N nodes, in N·M steps."""
    half_widths = np.diff(pieces.x) / 2
    middles = pieces.x[:-1] + half_widths
    weights = _TO_LEGENDRE[pieces.degree] @ pieces.controls * (2 * half_widths)
    total = np.zeros(len(u), dtype=complex)
    rows = max(1, _TERMS_AT_ONCE // len(middles))
    for first in range(0, len(u), rows):
        progress(first / len(u))
        some_u = u[first : first + rows, None]
        for start in range(0, len(middles), _TERMS_AT_ONCE):
            part = slice(start, start + _TERMS_AT_ONCE)
            phase = some_u * middles[part]
            cosine, sine = np.cos(phase), np.sin(phase)
            for order, shape in enumerate(_panel_shapes(some_u * half_widths[part], pieces.degree)):
                sums = [(shape * wave) @ weights[order, part] for wave in (cosine, sine)]
                total[first : first + rows] += (-1j) ** order * (sums[0] - 1j * sums[1])
    return total


def _panel_shapes(angle: Floats, degree: int) -> list[Floats]:
    """The spectra of the Legendre polynomials on one panel: spherical Bessel functions."""
    series_below, terms = _SERIES[degree]
    small = np.abs(angle) < series_below
    wide, narrow = np.where(small, 1.0, angle), angle[small]
    shapes = [np.sin(wide) / wide]
    if degree:
        shapes.append((shapes[0] - np.cos(wide)) / wide)
    for order in range(1, degree):
        shapes.append((2 * order + 1) * shapes[-1] / wide - shapes[-2])
    squares, power = narrow**2, np.ones(len(narrow))
    for order, shape in enumerate(shapes):
        series = [
            (-0.5) ** k / math.factorial(k) / math.prod(range(1, 2 * (order + k) + 2, 2))
            for k in reversed(range(terms))
        ]
        shape[small] = np.polyval(series, squares) * power
        power *= narrow
    return shapes
