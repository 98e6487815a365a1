"""The curve through the nodes: a polynomial between each two of them."""

from typing import Literal, NamedTuple, get_args

import numpy as np

from analysis.arguments import check_choice
from analysis.arrays import Floats, Integers
from analysis.errors import SinewrightError

Interpolation = Literal["linear", "step", "pchip", "cubic"]
INTERPOLATIONS: tuple[Interpolation, ...] = get_args(Interpolation)

_AT_ONCE = 32_768  # places; keeps the temporary arrays in the processor's cache
_NARROWEST = 1e-60  # of the span; a spline divides by the cube of a width, so this is a jump


class Pieces(NamedTuple):
    """In Bézier form, which stays accurate however short a piece is."""

    x: Floats  # (N,) the nodes
    controls: Floats  # (degree + 1, N - 1)

    @property
    def degree(self) -> int:
        return len(self.controls) - 1

    def values(self, at: Floats) -> Floats:
        """At a jump, the value after it."""
        index = self._index(at)
        return _blossom(self.controls[:, index], [self._share(index, at)] * self.degree)

    def areas(self, up_to: Floats) -> Floats:
        """The integral from the first node up to each place."""
        whole = np.append(0.0, np.cumsum(np.diff(self.x) * self.controls.mean(axis=0)))
        areas = []
        for ends in np.array_split(np.minimum(up_to, self.x[-1]), 1 + len(up_to) // _AT_ONCE):
            index = self._index(ends)
            starts = self.x[index]
            areas.append(whole[index] + (ends - starts) * self.cut(index, starts, ends).mean(0))
        return np.concatenate(areas)

    def cut(self, index: Integers, starts: Floats, ends: Floats) -> Floats:
        """The controls of a part of each indexed piece."""
        controls = self.controls.take(index, axis=1)
        a, b = self._share(index, starts), self._share(index, ends)
        places = ([a] * (self.degree - j) + [b] * j for j in range(self.degree + 1))
        return np.array([_blossom(controls, shares) for shares in places])

    def _index(self, at: Floats) -> Integers:
        return np.clip(np.searchsorted(self.x, at, side="right") - 1, 0, len(self.x) - 2)

    def _share(self, index: Integers, at: Floats) -> Floats:
        starts = self.x[index]
        widths = self.x[index + 1] - starts
        return np.divide(at - starts, widths, out=np.ones(len(at)), where=widths > 0).clip(0, 1)


def pieces_through(x: Floats, y: Floats, interpolation: Interpolation) -> Pieces:
    """A repeated x is a jump, and a smooth curve starts afresh after it."""
    check_choice(interpolation, "the interpolation", INTERPOLATIONS)
    if interpolation == "step":
        return Pieces(x, y[None, :-1])
    if interpolation == "linear":
        return Pieces(x, np.array([y[:-1], y[1:]]))
    from scipy.interpolate import CubicSpline, PchipInterpolator

    spline = CubicSpline if interpolation == "cubic" else PchipInterpolator
    thirds = np.diff(y) / 3
    controls = np.array([y[:-1], y[:-1] + thirds, y[1:] - thirds, y[1:]])
    place = (x - x[0]) / (x[-1] - x[0])
    widths = np.diff(place)
    starts = np.flatnonzero(np.append(True, widths < _NARROWEST))
    ends = np.append(starts[1:], len(x))
    curved = ends - starts > 2
    for start, end in zip(starts[curved].tolist(), ends[curved].tolist(), strict=True):
        try:
            with np.errstate(all="ignore"):
                curve = spline(place[start:end], y[start:end])
        except ValueError as error:
            raise SinewrightError("the nodes lie too close together for a smooth curve") from error
        slopes = np.append(curve.c[2], curve(place[end - 1], 1))
        run = slice(start, end - 1)
        controls[1, run] = y[run] + slopes[:-1] * widths[run] / 3
        controls[2, run] = y[start + 1 : end] - slopes[1:] * widths[run] / 3
    return Pieces(x, controls)


def _blossom(controls: Floats, shares: list[Floats]) -> Floats:
    """De Casteljau's steps, each at a share of its own."""
    for share in shares:
        controls = controls[:-1] + share * np.diff(controls, axis=0)
    return np.asarray(controls[0])
