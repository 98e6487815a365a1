"""The algorithm as printed: the polygon as a sum of similar right-angled triangles."""

import math

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats
from analysis.errors import SinewrightError
from analysis.sbf.integrals import Spectrum, Tail, split_tail, with_tail
from analysis.sbf.nodes import as_floats, checked_nodes, checked_numbers

# Below this angle u - sin u cancels, and seven terms of its series are exact to rounding.
_SERIES_BELOW = 0.5
_SINE_SERIES = [(-1) ** k / math.factorial(2 * k + 3) for k in reversed(range(7))]


def interpolation_coefficients(times_s: ArrayLike, values: ArrayLike) -> Floats:
    """(N,) heights a_i of the triangles that sum to the polygon through N + 1 nodes (12, 13).

    Triangle i falls from a_i at the first node to 0 at node i + 1, so the last value counts as 0.
    """
    times, y = checked_nodes(times_s, values)
    widths = np.diff(times)
    if not widths.all():
        raise SinewrightError("triangles cannot make a jump; use fourier_integrals")
    # Equation 13 regrouped: a_i is x_(i+1) times the change of slope there.
    slopes = np.diff(y[:-1], append=0.0) / widths
    return np.asarray((times[1:] - times[0]) * np.diff(slopes, append=0.0))


def basis_integrals(u: ArrayLike) -> tuple[Floats, Floats]:
    """The cosine and sine integrals of the unit triangle (7, 8), accurate down to u = 0."""
    angle = np.atleast_1d(as_floats(u, "angles"))
    small = np.abs(angle) < _SERIES_BELOW
    wide = np.where(small, 1.0, angle)
    sine = (1 - np.sin(wide) / wide) / wide
    sine[small] = angle[small] * np.polyval(_SINE_SERIES, angle[small] ** 2)
    return np.sinc(angle / (2 * np.pi)) ** 2 / 2, sine


def basis_sum(
    times_s: ArrayLike, values: ArrayLike, frequencies_hz: ArrayLike, *, tail: Tail = "cut"
) -> Spectrum:
    """`fourier_integrals` by the printed sums 16 and 17, which lose digits on many noisy nodes."""
    times, y = checked_nodes(times_s, values)
    frequencies = checked_numbers(frequencies_hz, "frequencies")
    ending_at_zero, level = split_tail(y, tail)
    bases = times[1:] - times[0]
    weights = interpolation_coefficients(times, ending_at_zero) * bases
    sums = np.empty((2, len(frequencies)))
    for index, frequency in enumerate(frequencies):
        sums[:, index] = [part @ weights for part in basis_integrals(2 * np.pi * frequency * bases)]
    return with_tail(Spectrum(frequencies, sums[0], sums[1]), tail, level, bases[-1])
