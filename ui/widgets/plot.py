"""The plots' common look, and the one gesture handler that serves every editor."""

from typing import NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent, QPainter, QTransform, QWheelEvent
from PySide6.QtWidgets import QGraphicsScene, QWidget

from ui import theme
from ui.widgets.controls import described

AXIS_PX = 46
_DENSE_SCREEN = 1.5  # device pixels to one of Qt's


class Trace(pg.PlotCurveItem):  # type: ignore[misc]
    """On a dense screen the hairline is drawn again a pixel aside, as a wide pen is too slow."""

    def paint(self, painter: QPainter, option: object, widget: object) -> None:
        ratio, placed = painter.device().devicePixelRatioF(), painter.transform()
        for right, down in ((1, 0), (0, 1)) if ratio >= _DENSE_SCREEN else ():
            painter.setTransform(placed * QTransform.fromTranslate(right / ratio, down / ratio))
            super().paint(painter, option, widget)
        painter.setTransform(placed)
        super().paint(painter, option, widget)


class Plot(pg.PlotWidget):  # type: ignore[misc]
    """A themed plot without pyqtgraph's menu and buttons. The wheel zooms and a drag pans."""

    def __init__(self, name: str, tip: str = "", *, x_axis: bool = True, y_axis: bool = True):
        super().__init__(enableMenu=False)
        described(self, name)
        self.setAccessibleDescription(tip)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(60, 24)
        self.plotItem.hideButtons()
        self.plotItem.layout.setContentsMargins(0, 0, 0, 0)
        self.view = self.plotItem.getViewBox()
        self.view.setBackgroundColor(theme.PLOT)
        font = self.font()
        font.setPixelSize(theme.FONT_PX - 1)
        for side, shown in (("bottom", x_axis), ("left", y_axis)):
            axis = self.getAxis(side)
            axis.setPen(theme.pen(theme.LINE))
            axis.setTextPen(theme.pen(theme.DIM))
            axis.setStyle(tickFont=font, maxTickLevel=1, maxTextLevel=1, tickLength=-3)
            self.showAxis(side, shown)
        self.getAxis("left").setWidth(AXIS_PX if y_axis else 0)
        self._empty_text = self._corner_text = ""

    def ask_repaint(self) -> None:
        """Through the scene, which joins it with its items' changes into one painting."""
        self.scene().update()

    def set_empty_text(self, text: str) -> None:
        """What to do next, shown in the middle while there is nothing to plot."""
        if text != self._empty_text:
            self._empty_text = text
            self.ask_repaint()

    def set_corner_text(self, text: str) -> None:
        """A readout in the top right corner. Plain text."""
        if text != self._corner_text:
            self._corner_text = text
            self.ask_repaint()

    def to_data(self, position: QPointF) -> tuple[float, float]:
        point = self.view.mapSceneToView(self.viewportTransform().inverted()[0].map(position))
        return point.x(), point.y()

    def to_pixels(self, x: float, y: float) -> QPointF:
        return QPointF(self.viewportTransform().map(self.view.mapViewToScene(QPointF(x, y))))

    def drawForeground(self, painter: QPainter, _exposed: QRectF) -> None:
        area = self.view.sceneBoundingRect()
        painter.setPen(theme.colour(theme.DIM))
        painter.setFont(self.font())
        if self._empty_text:
            centred = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(area.adjusted(24, 0, -24, 0), centred, self._empty_text)
        if self._corner_text:
            corner = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignTop
            box = painter.boundingRect(area.adjusted(0, 3, -7, 0), corner, self._corner_text)
            painter.fillRect(box.adjusted(-4, -1, 4, 1), theme.colour(theme.PLOT, 0.8))
            painter.drawText(box, corner, self._corner_text)
        if self.hasFocus():
            painter.setPen(theme.pen(theme.ACCENT, 0.35))
            painter.drawRect(area.adjusted(0.5, 0.5, -1, -1))

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self.ask_repaint()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.ask_repaint()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event.ignore()


class Pointer(NamedTuple):
    """The mouse, in the plot's own units."""

    x: float
    y: float
    pixels: QPointF
    modifiers: Qt.KeyboardModifier


class Editor(Plot):
    """A plot on which the mouse edits instead of panning. Override the `on_` methods."""

    released = Signal()

    def __init__(self, name: str, tip: str = "", *, x_axis: bool = True, y_axis: bool = True):
        # Qt may send events while the base class is being built.
        self.gesture: object = None  # one object for the length of a drag, for one undo step
        self.last_gesture: object = None  # lets a double-click replace its own first click
        super().__init__(name, tip, x_axis=x_axis, y_axis=y_axis)
        self.view.setMouseEnabled(False, False)
        self.view.disableAutoRange()
        # An edit changes most of the picture, and finding the rest costs more than painting it.
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.scene().setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self.viewport().setCursor(Qt.CursorShape.CrossCursor)

    def on_press(self, at: Pointer) -> None: ...

    def on_drag(self, before: Pointer, at: Pointer) -> None: ...

    def on_release(self) -> None: ...

    def on_double_click(self, at: Pointer) -> None: ...

    def on_right_click(self, at: Pointer) -> None: ...

    def on_hover(self, at: Pointer | None) -> None: ...

    def on_wheel(self, at: Pointer, notches: float, sideways: bool) -> None: ...

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.pointer = self._read_pointer(event)
        if event.button() == Qt.MouseButton.RightButton and self.gesture is None:
            self.on_right_click(self.pointer)
        inside = self.view.sceneBoundingRect().adjusted(-4, -4, 4, 4).contains(event.position())
        if event.button() == Qt.MouseButton.LeftButton and inside:
            self.gesture = self.last_gesture = object()
            self.on_press(self.pointer)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = self._read_pointer(event)
        if self.gesture is not None:
            before, self.pointer = self.pointer, at
            self.on_drag(before, at)
        self.on_hover(at)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self.gesture is not None:
            self.gesture = None
            self.on_release()
            self.released.emit()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.on_double_click(self._read_pointer(event))
        else:
            self.mousePressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        swipe = abs(turn.x()) > abs(turn.y())
        shifted = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        self.on_wheel(
            self._read_pointer(event), (turn.x() if swipe else turn.y()) / 120, swipe or shifted
        )

    def leaveEvent(self, event: QEvent) -> None:
        QWidget.leaveEvent(self, event)
        self.on_hover(None)

    def _read_pointer(self, event: QMouseEvent | QWheelEvent) -> Pointer:
        return Pointer(*self.to_data(event.position()), event.position(), event.modifiers())
