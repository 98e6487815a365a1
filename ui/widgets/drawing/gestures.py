"""The one gesture handler that serves every editor."""

from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QWheelEvent

_REACH_PX = 4  # a press this far outside the plot still counts


class Pointer(NamedTuple):
    """The mouse, in the plot's own units."""

    x: float
    y: float
    pixels: QPointF
    modifiers: Qt.KeyboardModifier


class Gestures:
    """Mixed into a plot, ahead of its widget class. Override the `on_` methods."""

    released = Signal()
    gesture: object = None  # one object for the length of a drag, for one undo step
    last_gesture: object = None  # lets a double-click replace its own first click

    if TYPE_CHECKING:

        @property
        def area(self) -> QRectF: ...

        def to_data(self, position: QPointF) -> tuple[float, float]: ...

    def on_press(self, at: Pointer) -> None: ...

    def on_drag(self, before: Pointer, at: Pointer) -> None: ...

    def on_release(self) -> None: ...

    def on_double_click(self, at: Pointer) -> None: ...

    def on_right_click(self, at: Pointer) -> None: ...

    def on_hover(self, at: Pointer | None) -> None: ...

    def on_wheel(self, at: Pointer, notches: float, sideways: bool) -> None: ...

    def mousePressEvent(self, event: QMouseEvent, /) -> None:
        self.pointer = self._read_pointer(event)
        if event.button() == Qt.MouseButton.RightButton and self.gesture is None:
            self.on_right_click(self.pointer)
        reach = self.area.adjusted(-_REACH_PX, -_REACH_PX, _REACH_PX, _REACH_PX)
        if event.button() == Qt.MouseButton.LeftButton and reach.contains(event.position()):
            self.gesture = self.last_gesture = object()
            self.on_press(self.pointer)

    def mouseMoveEvent(self, event: QMouseEvent, /) -> None:
        at = self._read_pointer(event)
        if self.gesture is not None:
            before, self.pointer = self.pointer, at
            self.on_drag(before, at)
        self.on_hover(at)

    def mouseReleaseEvent(self, event: QMouseEvent, /) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self.gesture is not None:
            self.gesture = None
            self.on_release()
            self.released.emit()  # type: ignore[call-overload]

    def mouseDoubleClickEvent(self, event: QMouseEvent, /) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.on_double_click(self._read_pointer(event))
        else:
            self.mousePressEvent(event)

    def wheelEvent(self, event: QWheelEvent, /) -> None:
        turn = event.angleDelta()
        swipe = abs(turn.x()) > abs(turn.y())
        shifted = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        self.on_wheel(
            self._read_pointer(event), (turn.x() if swipe else turn.y()) / 120, swipe or shifted
        )

    def leaveEvent(self, _event: QEvent, /) -> None:
        self.on_hover(None)

    def _read_pointer(self, event: QMouseEvent | QWheelEvent) -> Pointer:
        return Pointer(*self.to_data(event.position()), event.position(), event.modifiers())
