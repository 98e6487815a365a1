"""Checks of the plain arguments that public functions take."""

import math
import operator
from collections.abc import Collection
from numbers import Real
from typing import Any

import numpy as np

from analysis.arrays import Floats
from analysis.errors import SinewrightError


def checked_count(value: Any, name: str, low: int = 0, high: float = math.inf) -> int:
    """Any whole number from `low` to `high`, NumPy's too, as an int."""
    try:
        count = operator.index(value)
    except TypeError:
        if not (isinstance(value, Real) and float(value).is_integer()):
            raise SinewrightError(f"{name} must be a whole number, not {value!r}") from None
        count = int(float(value))
    if not low <= count <= high:
        limits = f"from {low:,} to {high:,}" if high < math.inf else f"{low:,} or more"
        raise SinewrightError(f"{name} must be {limits}, not {count}")
    return count


def checked_number(value: Any, name: str) -> float:
    """Any real number as a float. Its range is for the caller to judge; NaN lies in none."""
    try:
        if not isinstance(value, str | bytes):
            return float(value)
    except (TypeError, ValueError, OverflowError):
        pass
    raise SinewrightError(f"{name} must be a number, not {value!r}")


def checked_array(values: Any, name: str) -> Floats:
    """Any array of real numbers as floats. Its shape and range are for the caller to judge."""
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise SinewrightError(f"{name} must be an array of numbers") from None


def check_choice(value: Any, name: str, choices: Collection[str]) -> None:
    if not (isinstance(value, str) and value in choices):
        *others, last = choices
        raise SinewrightError(f"{name} must be {', '.join(others)} or {last}, not {value!r}")
