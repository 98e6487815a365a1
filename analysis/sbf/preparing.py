"""What is done to a record before anything is computed from it: a range, and a baseline."""

import math
from typing import Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike

from analysis.arguments import check_choice, checked_number
from analysis.arrays import Floats
from analysis.errors import SinewrightError
from analysis.sbf.nodes import checked_nodes

Removal = Literal["offset", "drift"]
REMOVALS: tuple[Removal, ...] = get_args(Removal)

_ROUNDING = 1e-6  # of a step: 30 ms from a file is not quite the 0.03 that the user types
_JUDGED_ROWS = 50_000
_STRETCHES = 16
_ROWS_PER_STRETCH = 8
_PASSES = 12
_QUIETEST = 1e-12  # of the loudest stretch's power


class Prepared(NamedTuple):
    """The samples that are left, less offset + drift_per_s · (t - times_s[0])."""

    times_s: Floats
    values: Floats
    offset: float = 0.0
    drift_per_s: float = 0.0


def prepare(
    times_s: ArrayLike,
    values: ArrayLike,
    *,
    start_s: float | None = None,
    end_s: float | None = None,
    remove: Removal | None = None,
    holding: bool = False,
) -> Prepared:
    """The samples from `start_s` to `end_s`, on their own clock, without their baseline.

    remove: `offset` is a level and `drift` a straight line. Both are read where the signal is
        quiet, so that a pulse or a ring keeps its own area.
    holding: each value holds until the next, as with `step`, so the ends become nodes too.
    """
    times, y = _within(*checked_nodes(times_s, values), start_s, end_s, holding)
    if remove is None:
        return Prepared(times, y)
    check_choice(remove, "what is removed", REMOVALS)
    span = times[-1] - times[0]
    place = (times - times[0]) / span
    offset, rise = _baseline(place, y, sloping=remove == "drift", holding=holding)
    return Prepared(times, y - (offset + rise * place), offset, float(rise / span))


def _within(
    times: Floats, y: Floats, start_s: float | None, end_s: float | None, holding: bool
) -> tuple[Floats, Floats]:
    start = -math.inf if start_s is None else checked_number(start_s, "the start")
    end = math.inf if end_s is None else checked_number(end_s, "the end")
    if not start < end:
        raise SinewrightError(f"the end, {end:g} s, must come after the start, {start:g} s")
    slack = _ROUNDING * (times[-1] - times[0]) / len(times)
    first, stop = (
        np.searchsorted(times, start - slack),
        np.searchsorted(times, end + slack, "right"),
    )
    inside, values = times[first:stop], y[first:stop]
    if holding and 0 < first < len(times) and times[first] > start + slack:
        inside, values = np.append(start, inside), np.append(y[first - 1], values)
    if holding and 0 < stop < len(times) and times[stop - 1] < end - slack:
        inside, values = np.append(inside, end), np.append(values, y[stop - 1])
    if len(inside) < 2 or inside[0] == inside[-1]:
        raise SinewrightError(
            "fewer than 2 samples lie between the start and the end; "
            f"the record runs from {times[0]:.10g} to {times[-1]:.10g} s"
        )
    return inside, values


def _baseline(place: Floats, y: Floats, *, sloping: bool, holding: bool) -> tuple[float, float]:
    """A level and its rise, by least squares in which a stretch counts less the more it moves."""
    if holding:  # a list of edges has no quiet stretch, and says nothing between its rows
        middles = (np.arange(_JUDGED_ROWS) + 0.5) / _JUDGED_ROWS
        place, y = middles, y[np.searchsorted(place, middles, "right") - 1]
    elif len(y) > _JUDGED_ROWS:
        rows = np.random.default_rng(0).random(len(y)) < _JUDGED_ROWS / len(y)
        place, y = place[rows], y[rows]
    count = 1 if holding else int(np.clip(len(y) // _ROWS_PER_STRETCH, 1, _STRETCHES))
    stretch = np.arange(len(y)) * count // len(y)
    rows_in = np.bincount(stretch)
    centres = np.bincount(stretch, place) / rows_in
    # Weights that fade at the ends keep half a cycle of a lasting ring from tilting the line.
    fading = np.sin(np.pi * place.clip(0.01, 0.99)) if count > 1 else 1.0
    even = np.gradient(place) * fading
    weights, basis = even, np.array([np.ones(len(y)), place * sloping]).T
    for _ in range(_PASSES):
        roots = np.sqrt(weights / weights.max())
        line = np.linalg.lstsq(basis * roots[:, None], y * roots)[0]
        power = np.bincount(stretch, (y - basis @ line) ** 2) / rows_in
        power = power / (power.max() or 1.0) + _QUIETEST
        weights = even / np.exp(np.interp(place, centres, np.log(power)))
    return float(line[0]), float(line[1])
