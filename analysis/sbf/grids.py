"""The frequencies at which a spectrum is computed."""

import math

import numpy as np
from numpy.typing import ArrayLike

from analysis.arguments import checked_number
from analysis.arrays import Floats
from analysis.errors import SinewrightError
from analysis.sbf.nodes import checked_nodes

MAX_FREQUENCIES = 200_000
DEFAULT_PER_DECADE = 100
# Straight lines between a few points still have a spectrum worth seeing this far up.
_LEAST_CYCLES = 20
_MOST_CROWDING = 4
_FALLBACK_SPAN = 100
_COMPUTABLE_HZ = (1e-120, 1e120)


def typical_step(times: Floats) -> float:
    """The median spacing, unless most of the rows crowd into a small part of the span."""
    steps = np.diff(times)
    return max(float(np.median(steps)), float(steps.mean()) / _MOST_CROWDING)


def frequency_range(
    times_s: ArrayLike, *, lowest_hz: float | None = None, highest_hz: float | None = None
) -> tuple[float, float]:
    """What the samples can show: from a decade mark under half a cycle in all, up to Nyquist.

    An end that is given is kept, and the other moves away if it would be on the wrong side.
    """
    times, _ = checked_nodes(times_s, times_s)
    for name, end in (("lowest", lowest_hz), ("highest", highest_hz)):
        if end is not None and not 0 <= checked_number(end, f"the {name} frequency") < math.inf:
            raise SinewrightError(f"the {name} frequency cannot be {end:g} Hz")
    span = float(times[-1] - times[0])
    lowest = lowest_hz or 10.0 ** math.floor(math.log10(0.5 / span))
    highest = highest_hz or float(f"{max(0.5 / typical_step(times), _LEAST_CYCLES / span):.5g}")
    if lowest >= highest:
        return lowest_hz or highest / _FALLBACK_SPAN, highest_hz or lowest * _FALLBACK_SPAN
    return lowest, highest


def frequency_grid(
    lowest_hz: float,
    highest_hz: float,
    *,
    per_decade: float = DEFAULT_PER_DECADE,
    linear: bool = False,
) -> Floats:
    """lowest_hz · 10^(m / per_decade), ending on highest_hz. `linear` spaces as many evenly."""
    lowest_hz, highest_hz = (checked_number(end, "a frequency") for end in (lowest_hz, highest_hz))
    if not 0 < checked_number(per_decade, "the points a decade") < 1e100:
        raise SinewrightError(f"there cannot be {per_decade:g} points a decade")
    if not 0 < lowest_hz <= highest_hz < math.inf:
        raise SinewrightError(
            f"frequencies must rise from above 0, not from {lowest_hz:g} to {highest_hz:g} Hz"
        )
    if not _COMPUTABLE_HZ[0] < lowest_hz <= highest_hz < _COMPUTABLE_HZ[1]:
        raise SinewrightError(f"{lowest_hz:g} to {highest_hz:g} Hz is too extreme to compute with")
    # Rounded, so that a whole number of steps does not gain a sliver of one more.
    steps = math.ceil(round(per_decade * (math.log10(highest_hz) - math.log10(lowest_hz)), 6))
    if steps >= MAX_FREQUENCIES:
        raise SinewrightError(
            f"{steps + 1:,} frequencies are more than the limit of {MAX_FREQUENCIES:,}; "
            "take fewer points a decade"
        )
    if linear:
        return np.linspace(lowest_hz, highest_hz, steps + 1)
    return np.append(lowest_hz * 10 ** (np.arange(steps) / per_decade), highest_hz)
