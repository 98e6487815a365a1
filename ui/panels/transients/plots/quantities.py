"""Numbers from picoseconds to gigahertz: written, typed in, and marked along an axis."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

from analysis.arrays import Floats
from analysis.reading.units import find_unit
from ui.widgets.controls import described

_PREFIXES = {-12: "p", -9: "n", -6: "µ", -3: "m", 0: "", 3: "k", 6: "M", 9: "G"}
_TYPED = re.compile(r"\s*(-?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(\S*)\s*", re.IGNORECASE)
_DECADE_CROWDING = 1.6  # labels of whole decades are short, so more of them fit
_PLAIN = str.maketrans(",−", ".-")


def written(value: float, unit: str = "", digits: int = 4) -> str:
    scale, symbol = prefixed(float(f"{value:.{digits}g}"), unit)
    number = f"{float(f'{value / scale:.{digits}g}') + 0.0:.{max(digits, 6)}g}"
    gap = " " if unit not in ("", "°") else ""
    return f"{number}{gap}{symbol}".replace("-", "−")


def prefixed(value: float, unit: str) -> tuple[float, str]:
    """The multiple of the unit that suits a value, and its symbol. Only s and Hz take a prefix."""
    power = 0
    if unit in ("s", "Hz") and value and math.isfinite(value):
        lowest, highest = (-12, 0) if unit == "s" else (0, 9)
        power = min(max(3 * math.floor(math.log10(abs(value)) / 3), lowest), highest)
    return 10.0**power, _PREFIXES[power] + unit


class Scale(NamedTuple):
    """An axis. Its `places` are the values themselves, or their logarithms."""

    unit: str = ""
    logarithmic: bool = False

    def places(self, values: ArrayLike) -> Floats:
        numbers = np.asarray(values, dtype=float)
        if not self.logarithmic:
            return numbers
        places = np.full(numbers.shape, -np.inf)
        np.log10(numbers, out=places, where=numbers > 0)
        return places

    def value(self, place: float) -> float:
        return float(10.0**place if self.logarithmic else place)

    def ticks(self, low: float, high: float, most: int) -> list[tuple[float, str]]:
        """Up to about `most` round values between two places, as (place, text)."""
        if self.logarithmic and high - low >= 1:
            stride = math.ceil((high - low) / (_DECADE_CROWDING * most))
            within = (1, 2, 5) if 3 * (high - low) <= _DECADE_CROWDING * most else (1,)
            decades = range(math.floor(low / stride) * stride, math.ceil(high) + 1, stride)
            marks = [(mark * 10.0**decade, 1) for decade in decades for mark in within]
        else:
            first, last = self.value(low), self.value(high)
            step = 90.0 if self.unit == "°" else _round_step((last - first) / most)
            counts = range(math.ceil(first / step), math.floor(last / step) + 1)
            marks = [(count * step, len(str(abs(count))) + 1) for count in counts]
        slack = 1e-9 * (high - low)  # keeps a mark that rounding put just outside
        placed = [(float(self.places(v)), written(v, self.unit, digits)) for v, digits in marks]
        return [(place, text) for place, text in placed if low - slack <= place <= high + slack]


def _round_step(least: float) -> float:
    decade = 10.0 ** math.floor(math.log10(least))
    return next(mark * decade for mark in (1, 2, 5, 10, 20) if mark * decade >= least)


class _Entry(QLineEdit):
    """A number with or without a prefix and its unit. Empty means that the program chooses."""

    unit: str
    digits: int
    limits: tuple[float, float]

    def __init__(self, name: str, tip: str, action: Callable[[], object]) -> None:
        super().__init__()
        described(self, name, tip)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setFixedWidth(80)
        self.value: float | None = None
        self._action = action
        self.editingFinished.connect(self._read)

    def set_value(self, value: float | None) -> None:
        self.value = value
        self.setText("" if value is None else written(value, self.unit, self.digits))
        self.setCursorPosition(0)

    def _read(self) -> None:
        before = value = self.value
        if not self.text().strip():
            value = None
        elif self.isModified() and (typed := _TYPED.fullmatch(self.text().translate(_PLAIN))):
            unit = find_unit(typed[2]) or find_unit(typed[2] + self.unit)
            number = float(typed[1]) * unit.scale if unit and unit.base == self.unit else math.nan
            value = number if self.limits[0] < number < self.limits[1] else before
        self.set_value(value)
        if value != before:
            self._action()


class FrequencyEntry(_Entry):
    """Takes `440`, `2.5k` or `10 MHz`."""

    unit, digits, limits = "Hz", 6, (1e-30, 1e30)


class TimeEntry(_Entry):
    """Takes `0.2`, `-5u` or `12 ms`, also on a clock that counts from 1970."""

    unit, digits, limits = "s", 14, (-1e30, 1e30)
