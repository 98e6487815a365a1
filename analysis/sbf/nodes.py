"""The checks that every function of the package makes of its nodes."""

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats
from analysis.errors import SinewrightError

# Squares and products of numbers within these sizes stay finite.
_LARGEST = 1e100
_SHORTEST_SPAN = 1e-100


def checked_nodes(
    positions: ArrayLike, values: ArrayLike, *, axis: str = "times"
) -> tuple[Floats, Floats]:
    """Both as (N,) floats. Positions must not fall; a repeated one is a jump."""
    x, y = checked_numbers(positions, axis), checked_numbers(values, "values")
    if x.shape != y.shape:
        raise SinewrightError(f"there are {len(x):,} {axis} but {len(y):,} values")
    if len(x) < 2:
        raise SinewrightError(f"at least 2 points are needed, not {len(x)}")
    if (np.diff(x) < 0).any() or x[-1] - x[0] < _SHORTEST_SPAN:
        raise SinewrightError(f"the {axis} must rise from first to last")
    return x, y


def checked_numbers(numbers: ArrayLike, name: str) -> Floats:
    try:
        array = (
            None if np.iscomplexobj(numbers) else np.atleast_1d(np.asarray(numbers, dtype=float))
        )
    except (TypeError, ValueError, OverflowError):
        array = None
    if array is None or array.ndim != 1:
        raise SinewrightError(f"the {name} must be one row of numbers")
    if not (np.abs(array) <= _LARGEST).all():
        raise SinewrightError(f"one of the {name} is too large or not a number")
    return array


def as_floats(numbers: ArrayLike, name: str) -> Floats:
    """Of any shape, for a function that works element by element."""
    try:
        return np.asarray(numbers, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise SinewrightError(f"the {name} must be numbers") from None
