"""The look of the plots that pyqtgraph draws: those that pan and zoom over long data."""

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QPainter, QTransform
from PySide6.QtWidgets import QGraphicsScene

from ui import theme
from ui.widgets.controls import described
from ui.widgets.drawing.canvas import AXIS_PX
from ui.widgets.drawing.gestures import Gestures

_DENSE_SCREEN = 1.5  # device pixels to one of Qt's

pg.setConfigOptions(
    background=theme.WINDOW, foreground=theme.DIM, antialias=True, imageAxisOrder="row-major"
)


class Trace(pg.PlotCurveItem):  # type: ignore[misc]
    """The hairline is drawn again a pixel aside to thicken it, as a wide pen is too slow."""

    def paint(self, painter: QPainter, option: object, widget: object) -> None:
        ratio, placed = painter.device().devicePixelRatioF(), painter.transform()
        offsets = [(1, 0), (0, 1)] * (ratio >= _DENSE_SCREEN or theme.magnification() > 1)
        offsets += [(-1, 0), (0, -1)] * (theme.magnification() > 1)
        fill_level, self.opts["fillLevel"] = self.opts["fillLevel"], None  # or it would darken
        for right, down in offsets:
            painter.setTransform(placed * QTransform.fromTranslate(right / ratio, down / ratio))
            super().paint(painter, option, widget)
        self.opts["fillLevel"] = fill_level
        painter.setTransform(placed)
        super().paint(painter, option, widget)


class Plot(pg.PlotWidget):  # type: ignore[misc]
    """A themed plot without pyqtgraph's menu and buttons. The wheel zooms and a drag pans."""

    def __init__(self, name: str, tip: str = "", *, x_axis: bool = True, y_axis: bool = True):
        super().__init__(enableMenu=False)
        described(self, name)
        self.setAccessibleDescription(tip)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(60, 110 if x_axis else 24)  # below that, the workspace scrolls
        self.plotItem.hideButtons()
        self.plotItem.layout.setContentsMargins(0, 0, 0, 0)
        self.view = self.plotItem.getViewBox()
        self.view.setBackgroundColor(theme.PLOT)
        for side, shown in (("bottom", x_axis), ("left", y_axis)):
            axis = self.getAxis(side)
            axis.setPen(theme.pen(theme.LINE))
            axis.setTextPen(theme.pen(theme.DIM))
            axis.setStyle(maxTickLevel=1, maxTextLevel=1, tickLength=-3)
            self.showAxis(side, shown)
        self._magnification = 1.0
        self.getAxis("left").setWidth(AXIS_PX if y_axis else 0)
        self._magnify()
        self._empty_text = self._corner_text = ""

    def customEvent(self, event: QEvent) -> None:
        if event.type() == theme.MAGNIFIED:
            self._magnify()

    def _magnify(self) -> None:
        factor, font, left = theme.magnification(), self.font(), self.getAxis("left")
        font.setPixelSize(round((theme.FONT_PX - 1) * factor))
        self.setFont(font)
        for side in ("bottom", "left"):
            self.getAxis(side).setTickFont(font)
        left.setWidth(left.fixedWidth * factor / self._magnification)
        self._magnification = factor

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


class Editor(Gestures, Plot):
    """A plot on which the mouse edits instead of panning. Override the `on_` methods."""

    def __init__(self, name: str, tip: str = "", *, x_axis: bool = True, y_axis: bool = True):
        super().__init__(name, tip, x_axis=x_axis, y_axis=y_axis)
        self.view.setMouseEnabled(False, False)
        self.view.disableAutoRange()
        # An edit changes most of the picture, and finding the rest costs more than painting it.
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.scene().setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
        self.viewport().setCursor(Qt.CursorShape.CrossCursor)

    @property
    def area(self) -> QRectF:
        return QRectF(self.view.sceneBoundingRect())
