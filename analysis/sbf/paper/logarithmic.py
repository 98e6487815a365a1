"""The fast SBF algorithm, for nodes and frequencies in the same geometric progression."""

import math

import numpy as np
from numpy.typing import ArrayLike

from analysis.arguments import checked_count, checked_number
from analysis.errors import SinewrightError
from analysis.sbf.grids import MAX_FREQUENCIES
from analysis.sbf.integrals import Spectrum, Tail, split_tail, with_tail
from analysis.sbf.nodes import checked_numbers
from analysis.sbf.paper.basis import basis_integrals, interpolation_coefficients

_MOST_DECADES = 100


def logarithmic_integrals(
    values: ArrayLike,
    *,
    first_s: float,
    first_hz: float,
    count: int,
    per_decade: float,
    tail: Tail = "cut",
) -> Spectrum:
    """Equations 24 and 25, with C = 10^(1 / per_decade).

    values: (N,) samples at first_s · C^i. The first is taken to hold back to time 0.
    The result is at the `count` frequencies first_hz · C^m. The triangle's integrals depend only
    on i + m, so they are computed N + M - 1 times instead of N·M.
    """
    samples = checked_numbers(values, "values")
    count = checked_count(count, "the count", high=MAX_FREQUENCIES)
    sizes = (checked_number(n, "a start or a density") for n in (first_s, first_hz, per_decade))
    if not (len(samples) and count and all(0 < size < math.inf for size in sizes)):
        raise SinewrightError("a logarithmic grid needs a start, a count and a density above 0")
    kernel_count = len(samples) + count - 1
    if kernel_count > _MOST_DECADES * per_decade:
        raise SinewrightError(f"the two grids span more than {_MOST_DECADES} decades")
    powers = 10 ** (np.arange(kernel_count) / per_decade)
    bases = first_s * powers[: len(samples)]
    ending_at_zero, level = split_tail(np.append(samples[0], samples), tail)
    weights = interpolation_coefficients(np.append(0.0, bases), ending_at_zero) * bases
    kernels = basis_integrals(2 * np.pi * first_hz * first_s * powers)
    cosine, sine = (np.correlate(kernel, weights, "valid").astype(float) for kernel in kernels)
    return with_tail(Spectrum(first_hz * powers[:count], cosine, sine), tail, level, bases[-1])
