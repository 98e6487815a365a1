"""Curves and bars from arrays of pixels, drawn in the ways that Qt is quick at."""

from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPaintEngine, QPainter, QPen, QPolygonF
from shiboken6 import VoidPtr

from analysis.arrays import Floats
from ui import theme

_FARTHEST_PX = 1e5  # Qt's rasteriser counts in fixed point


def draw_curve(painter: QPainter, x: Floats, y: Floats, colour: QColor, width: float = 1.5) -> None:
    """`x` rises. A width of 1 is a hairline, the quickest, and the only one fit for a tint."""
    x, y = _extremes(x, y)
    width *= theme.magnification()
    on_screen = painter.paintEngine().type() == QPaintEngine.Type.Raster
    thin = width * painter.device().devicePixelRatioF() <= 1
    pen = QPen(colour, width)
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    painter.setPen(pen)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    if thin or not on_screen:
        painter.drawPolyline(polygon(x, y))
    else:  # the joins of a wide pen cost a hundred times its lines
        pen.setCapStyle(Qt.PenCapStyle.SquareCap)
        painter.setPen(pen)
        painter.drawLines(polygon(np.repeat(x, 2)[1:-1], np.repeat(y, 2)[1:-1]).toList())
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)


def fill_under(painter: QPainter, x: Floats, y: Floats, base: float, colour: QColor) -> None:
    every = max(int(len(x) / (x[-1] - x[0] + 1)), 1)  # a point a pixel
    x, y = np.append(x[::every], [x[-1], x[-1], x[0]]), np.append(y[::every], [y[-1], base, base])
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawPolygon(polygon(x, y))
    painter.setBrush(Qt.BrushStyle.NoBrush)


def draw_bars(
    painter: QPainter, centres: Floats, width: float, tops: Floats, bottoms: Floats, colour: QColor
) -> None:
    """On whole pixels of the screen, so that all are equally wide."""
    ratio = painter.device().devicePixelRatioF()
    width = max(round(width * ratio), 1) / ratio
    lefts = np.round((centres - width / 2) * ratio) / ratio
    tops = np.clip(tops, -_FARTHEST_PX, _FARTHEST_PX)
    boxes = zip(lefts.tolist(), tops.tolist(), (bottoms - tops).tolist(), strict=True)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawRects([QRectF(left, top, width, height) for left, top, height in boxes])
    painter.setBrush(Qt.BrushStyle.NoBrush)


def draw_dots(painter: QPainter, x: Floats, y: Floats, colour: QColor, radius: float) -> None:
    radius *= theme.magnification()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    for centre in zip(x.tolist(), y.tolist(), strict=True):
        painter.drawEllipse(QPointF(*centre), radius, radius)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)


def polygon(x: Floats, y: Floats) -> QPolygonF:
    """Written straight into Qt's memory, where a point is two doubles."""
    made = QPolygonF()
    made.resize(len(x))
    if len(x):
        memory: Any = VoidPtr(made.data(), 16 * len(x), True)  # type: ignore[call-arg, arg-type]
        points = np.frombuffer(memory)
        points[0::2], points[1::2] = x, y
        points.clip(-_FARTHEST_PX, _FARTHEST_PX, out=points)
    return made


def _extremes(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Of many points to a pixel, the lowest and the highest, in their order."""
    each = int(len(x) / (x[-1] - x[0] + 1)) if len(x) else 0
    if each < 3:
        return x, y
    groups = y[: len(y) // each * each].reshape(-1, each)
    starts = each * np.arange(len(groups))
    kept = np.union1d(starts + groups.argmin(axis=1), starts + groups.argmax(axis=1))
    kept = np.concatenate([[0], kept, np.arange(groups.size - 1, len(y))])
    return x[kept], y[kept]
