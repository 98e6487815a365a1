"""Adaptive segmentation: the samples to keep so that straight lines stay near all the others."""

import math
import sys
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Flags, Integers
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
    if not 0 <= threshold < math.inf:
        raise SinewrightError(f"the threshold must be 0 or more, not {threshold:g}")
    keep = np.full(len(x), threshold == 0)
    many = _COMPILE_ABOVE_ONCE_LOADED if "numba" in sys.modules else _COMPILE_ABOVE
    if threshold and len(x) > many:
        _compiled()(np.array(x), np.array(y), float(threshold), keep)
    elif threshold:
        _mark_nodes(x.tolist(), y.tolist(), float(threshold), keep)
    return np.flatnonzero(keep)


@cache
def _compiled() -> Callable[..., None]:
    return compiled(_mark_nodes, fastmath=False)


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
