"""A graph with shaded stretches, and with marks on its first curve that can be clicked."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Signal
from PySide6.QtGui import QPainter, QPolygonF

from ui import theme
from ui.panels.transients.plots.curves import value_at
from ui.panels.transients.plots.graph import Graph
from ui.widgets.drawing.gestures import Pointer

_MARK_PX = 4
_REACH_PX = 9
_LEAST_SHADE_PX = 3


class Mark(NamedTuple):
    x: float
    text: str
    lit: bool = False


class Shade(NamedTuple):
    start: float
    end: float
    lit: bool = False  # otherwise it is veiled


class MarkedGraph(Graph):
    mark_clicked = Signal(int)

    marks: Sequence[Mark] = ()  # where labels would touch, the earlier one is written
    shades: Sequence[Shade] = ()

    def annotate(self, marks: Sequence[Mark], shades: Sequence[Shade]) -> None:
        self.marks, self.shades = marks, shades
        self.ask_repaint()

    def tip_of(self, mark: Mark) -> QPointF:
        curve = self.curves[0]
        return self.pixel_of(mark.x, value_at(curve.x, curve.y, mark.x)) - QPointF(0, _MARK_PX)

    def on_press(self, at: Pointer) -> None:
        distances = [QLineF(self.tip_of(mark), at.pixels).length() for mark in self.marks]
        if distances and min(distances) <= _REACH_PX:
            self.mark_clicked.emit(distances.index(min(distances)))

    def draw_over_curves(self, painter: QPainter, area: QRectF) -> None:
        painter.setClipRect(area)
        for shade in self.shades:
            left, right = (self._across(x, area) for x in shade[:2])
            box = QRectF(
                left, area.top(), max(right - left, _LEAST_SHADE_PX * shade.lit), area.height()
            )
            painter.fillRect(
                box,
                theme.colour(theme.TEXT, 0.1) if shade.lit else theme.colour(theme.WINDOW, 0.75),
            )
        painter.setFont(self.font())
        taken: list[QRectF] = []
        tips = [self.tip_of(mark) - QPointF(0, _MARK_PX) for mark in self.marks]
        for mark in sorted(self.marks, key=lambda each: not each.lit):
            tip, colour = self.tip_of(mark), theme.TEXT if mark.lit else theme.DIM
            if not area.left() <= tip.x() <= area.right():
                continue
            corners = [tip, *(tip + QPointF(side, -1.6) * _MARK_PX for side in (-1, 1))]
            painter.setPen(theme.pen(colour))
            painter.setBrush(theme.colour(colour if mark.lit else theme.PLOT))
            painter.drawPolygon(QPolygonF(corners))
            box = QRectF(painter.fontMetrics().boundingRect(mark.text)).adjusted(0, 0, _MARK_PX, 0)
            box.moveBottomLeft(tip + QPointF(2 * _MARK_PX, _MARK_PX))
            if box.right() > area.right() or any(map(box.contains, tips)):
                box.moveRight(tip.x() - _MARK_PX)
            is_free = not (any(map(box.intersects, taken)) or any(map(box.contains, tips)))
            if mark.text and (is_free or mark.lit):
                taken.append(box)
                painter.drawText(box, mark.text)

    def _across(self, x: float, area: QRectF) -> float:
        share = (float(self.x_scale.places(x)) - self.span[0]) / (self.span[1] - self.span[0])
        return area.left() + area.width() * min(max(share, -0.1), 1.1)
