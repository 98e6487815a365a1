"""What the amplitude bars and the phase strip share. x is the partial's number in both."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent

from analysis.arrays import Flags, Floats
from analysis.limits import MAX_PARTIALS
from ui import theme
from ui.widgets.drawing.gestures import Pointer
from ui.widgets.plot import Editor

_FEWEST_SHOWN = 8
_FIRST_SHOWN = 64
_ZOOM_PER_NOTCH = 1.25


class _Bars(pg.BarGraphItem):  # type: ignore[misc]
    def pixelPadding(self) -> float:
        """They have no outline to make room for, which is slow to measure."""
        return 0.0


class PartialStrip(Editor):
    pressed = Signal()
    painted = Signal(object, object, object)  # numbers, values, gesture
    chosen = Signal(int)
    hovered = Signal(int)  # 0 when the mouse leaves
    zoomed = Signal(float, float)

    def __init__(self, name: str, tip: str, *, x_axis: bool) -> None:
        super().__init__(name, tip, x_axis=x_axis)
        self.selected, self.editable = 1, MAX_PARTIALS
        self._only_selects = False
        self._selection = self.add_bars(theme.TEXT, 0.08)
        self.show_range(0.5, _FIRST_SHOWN + 0.5)

    def value_at(self, heights: Floats) -> Floats:
        return heights

    def nudged(self, steps: float) -> float:
        raise NotImplementedError

    def redraw(self) -> None:
        low, high = self.view.viewRange()[1]
        self._selection.setOpts(x=[self.selected], y0=[low], height=[high - low], width=1)

    def add_bars(self, shade: str, opacity: float = 1.0) -> pg.BarGraphItem:
        brush = theme.colour(shade, opacity)
        bars = _Bars(x=[], height=[], width=1, brush=brush, pen=pg.mkPen(None))
        self.addItem(bars, ignoreBounds=True)
        return bars

    def draw_bars(self, bars: pg.BarGraphItem, shown: Flags, base: Floats, top: Floats) -> None:
        numbers = np.flatnonzero(shown) + 1
        numbers = numbers[(numbers >= self.first) & (numbers <= self.last)]
        bars.setVisible(bool(numbers.size))
        if not numbers.size:
            return
        # Gaps narrower than a pixel would show as stripes.
        width = 0.76 if self.view.width() > 4 * (self.last - self.first) else 1.0
        base = base[numbers - 1]
        bars.setOpts(x=numbers, y0=base, height=top[numbers - 1] - base, width=width)

    def show_range(self, left: float, right: float) -> None:
        span = min(max(right - left, _FEWEST_SHOWN), MAX_PARTIALS)
        left = min(max(left, 0.5), MAX_PARTIALS + 0.5 - span)
        self.first, self.last = int(np.ceil(left)), int(left + span)
        self.setXRange(left, left + span, padding=0)
        step = max(2 ** round(np.log2(span / 16)), 1)
        marked = [n for n in range(self.first, self.last + 1) if n % step == 0 or n == 1]
        self.getAxis("bottom").setTicks([[(n, str(n)) for n in marked]])

    def on_press(self, at: Pointer) -> None:
        self.pressed.emit()
        self.chosen.emit(self._number(at))
        self._only_selects = bool(at.modifiers & Qt.KeyboardModifier.ControlModifier)
        self.on_drag(at, at)

    def on_drag(self, before: Pointer, at: Pointer) -> None:
        if self._only_selects:
            return
        start, end = self._number(before), self._number(at)
        # A fast mouse skips bars; they get the heights of the straight line it took.
        numbers = np.linspace(start, end, abs(end - start) + 1).round().astype(int)
        heights = np.clip(np.linspace(before.y, at.y, len(numbers)), *self.view.viewRange()[1])
        heights[-1] = np.clip(at.y, *self.view.viewRange()[1])
        first = int(start != end)  # the bar that the mouse has left keeps its height
        self.painted.emit(numbers[first:], self.value_at(heights[first:]), self.gesture)

    def on_double_click(self, at: Pointer) -> None:
        self.painted.emit(np.array([self._number(at)]), np.zeros(1), self.last_gesture)

    def on_hover(self, at: Pointer | None) -> None:
        self.hovered.emit(self._number(at) if at else 0)

    def on_wheel(self, at: Pointer, notches: float, sideways: bool) -> None:
        left, right = self.view.viewRange()[0]
        if sideways:
            shift = -notches * (right - left) / 8
            self.zoomed.emit(left + shift, right + shift)
        else:
            self._zoom(min(max(at.x, left), right), notches)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, keys = event.key(), Qt.Key
        if key in (keys.Key_Left, keys.Key_Right):
            self._select(self.selected + (1 if key == keys.Key_Right else -1))
        elif key in (keys.Key_Plus, keys.Key_Equal, keys.Key_Minus):
            self._zoom(self.selected, -2 if key == keys.Key_Minus else 2)
        elif key in (keys.Key_Up, keys.Key_Down, keys.Key_Delete, keys.Key_Backspace):
            if not event.isAutoRepeat():  # a held key is one gesture
                self.last_gesture = object()
                self.pressed.emit()
            size = 0.1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1.0
            steps = {keys.Key_Up: size, keys.Key_Down: -size}.get(keys(key))
            value = 0.0 if steps is None else self.nudged(steps)
            self.painted.emit(np.array([self.selected]), np.array([value]), self.last_gesture)
        else:
            event.ignore()

    def _number(self, at: Pointer) -> int:
        return min(max(round(at.x), self.first), self.last, self.editable)

    def _select(self, number: int) -> None:
        number = min(max(number, 1), self.editable)
        if shift := min(number - self.first, 0) + max(number - self.last, 0):
            self.zoomed.emit(*(edge + shift for edge in self.view.viewRange()[0]))
        self.chosen.emit(number)

    def _zoom(self, centre: float, notches: float) -> None:
        left, right = self.view.viewRange()[0]
        factor = max(_ZOOM_PER_NOTCH**-notches, _FEWEST_SHOWN / (right - left))
        self.zoomed.emit(centre + (left - centre) * factor, centre + (right - centre) * factor)
