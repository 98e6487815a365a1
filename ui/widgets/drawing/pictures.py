"""Any plot as a picture: pixels for PNG and the clipboard, or lines for SVG."""

from PySide6.QtCore import QBuffer, QRectF, QSize
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QGraphicsView, QWidget

from ui import theme
from ui.widgets.drawing.canvas import Canvas

Plot = Canvas | QGraphicsView
_PNG_SCALE = 2  # sharp on a slide or a page


def plots_in(window: QWidget) -> list[Plot]:
    """Those on the screen, from the top down."""
    found = [each for each in window.findChildren(QWidget) if isinstance(each, Plot)]
    shown = [each for each in found if not each.viewport().visibleRegion().isEmpty()]
    return sorted(shown, key=lambda each: each.mapTo(window, each.rect().topLeft()).y())


def image_of(plot: Plot) -> QImage:
    image = QImage(plot.size() * _PNG_SCALE, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_PNG_SCALE)
    with QPainter(image) as painter:
        _paint(plot, painter)
    return image


def png_of(plot: Plot) -> bytes:
    buffer = QBuffer()
    image_of(plot).save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def svg_of(plot: Plot) -> bytes:
    from PySide6.QtSvg import QSvgGenerator

    buffer, drawing = QBuffer(), QSvgGenerator()
    drawing.setOutputDevice(buffer)
    drawing.setSize(QSize(plot.size()))
    drawing.setViewBox(plot.rect())
    drawing.setResolution(plot.logicalDpiY())
    drawing.setTitle(plot.accessibleName())
    drawing.setDescription("")
    with QPainter(drawing) as painter:
        _paint(plot, painter)
    return bytes(buffer.data().data())


def _paint(plot: Plot, painter: QPainter) -> None:
    if isinstance(plot, Canvas):
        plot.paint(painter)
    else:
        painter.fillRect(plot.rect(), theme.colour(theme.WINDOW))
        QGraphicsView.render(plot, painter, QRectF(plot.rect()), plot.viewport().rect())
