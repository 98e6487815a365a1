"""Plots as PNG or SVG."""

from collections.abc import Sequence

from PySide6.QtCore import QBuffer, QRect, QRectF, QSize
from PySide6.QtGui import QImage, QPaintDevice, QPainter
from PySide6.QtSvg import QSvgGenerator

from ui import theme
from ui.panels.transients.plots.graph import Graph

_MARGIN_PX = 6


def picture(graphs: Sequence[Graph], *, as_svg: bool, scale: int = 2) -> bytes:
    """The graphs side by side. A PNG has `scale` pixels to each of the screen's."""
    size = QSize(
        sum(graph.width() + _MARGIN_PX for graph in graphs) + _MARGIN_PX,
        max(graph.height() for graph in graphs) + 2 * _MARGIN_PX,
    )
    file = QBuffer()
    file.open(QBuffer.OpenModeFlag.WriteOnly)
    if as_svg:
        drawing = QSvgGenerator()
        drawing.setOutputDevice(file)
        drawing.setResolution(graphs[0].logicalDpiX())
        drawing.setSize(size)
        drawing.setViewBox(QRect(0, 0, size.width(), size.height()))
        drawing.setTitle(graphs[0].accessibleName())
        drawing.setDescription("")
        _paint(graphs, drawing, size)
    else:
        image = QImage(size * scale, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(scale)
        _paint(graphs, image, size)
        image.save(file, "PNG")  # type: ignore[call-overload]
    return bytes(file.data().data())


def _paint(graphs: Sequence[Graph], device: QPaintDevice, size: QSize) -> None:
    with QPainter(device) as painter:
        painter.fillRect(0, 0, size.width(), size.height(), theme.colour(theme.WINDOW))
        left = _MARGIN_PX
        for graph in graphs:
            graph.look_at(graph.span, None)
            target = QRectF(left, _MARGIN_PX, graph.width(), graph.height())
            graph.render(painter, target, graph.viewport().rect())
            left += graph.width() + _MARGIN_PX
