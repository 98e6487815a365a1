"""Adaptive segmentation: the samples to keep so that straight lines stay near all the others."""

import math
import sys
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.arguments import checked_number
from analysis.arrays import Flags, Floats, Integers
from analysis.compiling import compiled
from analysis.errors import SinewrightError
from analysis.sbf.nodes import checked_nodes

_COMPILE_ABOVE = 300_000  # samples; plain Python is done with fewer before numba has loaded
_COMPILE_ABOVE_ONCE_LOADED = 20_000  # as in the window, where a slider is waiting


def select_nodes(times_s: ArrayLike, values: ArrayLike, threshold: float) -> Integers:
    """Indices of the nodes, in time proportional to the number of samples.

    Each chord is extended, sample by sample, until one would lie more than `threshold` (in the
    values' unit) off it. Both sides of a jump are kept. A threshold of 0 keeps every sample.
    """
    x, y = checked_nodes(times_s, values)
    return _marked(_mark_nodes, x, y, threshold)


def select_changes(times_s: Floats, values: Floats, threshold: float) -> Integers:
    """The same for steps: each value is held until a sample lies more than `threshold` off it."""
    return _marked(_mark_changes, times_s, values, threshold)


def _marked(mark: Callable[..., None], x: Floats, y: Floats, threshold: float) -> Integers:
    if not 0 <= checked_number(threshold, "the threshold") < math.inf:
        raise SinewrightError(f"the threshold must be 0 or more, not {threshold:g}")
    keep = np.full(len(x), threshold == 0)
    many = _COMPILE_ABOVE_ONCE_LOADED if "numba" in sys.modules else _COMPILE_ABOVE
    if threshold and len(x) > many:
        _compiled(mark)(np.array(x), np.array(y), float(threshold), keep)
    elif threshold:
        mark(x.tolist(), y.tolist(), float(threshold), keep)
    return np.flatnonzero(keep)


@cache
def _compiled(mark: Callable[..., None]) -> Callable[..., None]:
    return compiled(mark, fastmath=False)


def _mark_nodes(x: Any, y: Any, threshold: float, keep: Flags) -> None:
    # Every sample passed narrows the range of slopes that a chord from the last node may have,
    # so no sample is looked at again.
    keep[0] = keep[-1] = True
    node, lowest, highest = 0, -math.inf, math.inf
    for end in range(1, len(x)):
        if x[end] == x[end - 1]:
            keep[end - 1] = keep[end] = True
            node, lowest, highest = end, -math.inf, math.inf
            continue
        run, rise = x[end] - x[node], y[end] - y[node]
        if not lowest <= rise / run <= highest:
            node, lowest, highest = end - 1, -math.inf, math.inf
            keep[node] = True
            run, rise = x[end] - x[node], y[end] - y[node]
        lowest = max(lowest, (rise - threshold) / run)
        highest = min(highest, (rise + threshold) / run)


def _mark_changes(_x: Any, y: Any, threshold: float, keep: Flags) -> None:
    keep[0] = keep[-1] = True
    held = y[0]
    for index in range(1, len(y)):
        if abs(y[index] - held) > threshold:
            keep[index], held = True, y[index]
