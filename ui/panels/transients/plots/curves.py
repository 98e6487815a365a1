"""The curves of a graph, thinned to what its pixels can show."""

from typing import Literal, NamedTuple

import numpy as np

from analysis.arrays import Floats

_POINTS_PER_COLUMN = 3  # past this, a column is drawn from its lowest and highest point


class Curve(NamedTuple):
    name: str  # in the legend and the readout; a curve without one is in neither
    x: Floats  # rising
    y: Floats
    colour: str
    style: Literal["line", "dashes", "dots"] = "line"  # dots are left out where they would touch
    sets_range: bool = True
    note: str = ""  # follows the name in the legend
    under: bool = False  # the others
    is_filled: bool = False  # down to the foot of the graph


def visible(x: Floats, y: Floats, edges: Floats) -> tuple[Floats, Floats, bool]:
    """The points between the first and last edge, and whether they were thinned.

    edges: the x of every column of pixels. Lines that leave the view are cut at its sides.
    """
    starts = np.searchsorted(x, edges)
    first, last = int(starts[0]), int(np.searchsorted(x, edges[-1], side="right"))
    xs, ys = x[first:last], y[first:last]
    crowded = len(xs) > _POINTS_PER_COLUMN * len(edges)
    if crowded:
        begins = np.unique(starts[starts < last]) - first
        extremes = np.minimum.reduceat(ys, begins), np.maximum.reduceat(ys, begins)
        xs, ys = np.repeat(xs[begins], 2), np.column_stack(extremes).ravel()
    if 0 < first < len(x):
        xs, ys = np.append(edges[0], xs), np.append(value_at(x, y, edges[0]), ys)
    if 0 < last < len(x):
        xs, ys = np.append(xs, edges[-1]), np.append(ys, value_at(x, y, edges[-1]))
    return xs, ys, crowded


def value_at(x: Floats, y: Floats, place: float) -> float:
    after = int(np.searchsorted(x, place))
    around = slice(max(after - 1, 0), after + 1)
    return float(np.interp(place, x[around], y[around]))
