"""A slider with a line for each route that moves it, and a mark at its live value."""

from typing import Any

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QWidget

from synth.routes import SOURCES, Route
from synth.voicing import SETTINGS
from ui import theme
from ui.panels.modulation.routing import amount_reaching, amount_setting, moved_value
from ui.widgets.number_field import NumberField

_LINE_PX = 7
_INSET_PX = 5.5  # half the slider's handle
_BELOW_GROOVE_PX = 6


class LiveField(NumberField):
    routed = Signal(str, float, object)  # source, amount, gesture

    def __init__(self, name: str, **options: Any) -> None:
        super().__init__(SETTINGS[name], **options)
        self.lines = _RangeLines(self)
        self._offered, self._is_aimed_at = "", False

    def show_routes(self, routes: list[Route]) -> None:
        self.lines.show_routes(routes)
        self.setContentsMargins(0, 0, 0, max(len(routes) * _LINE_PX - theme.TIGHT, 0))
        self._place_lines()

    def offer(self, source: str, *, is_aimed_at: bool = False) -> None:
        """Marks this as a place to drop that source; an empty name clears the mark."""
        self._offered, self._is_aimed_at = source, is_aimed_at
        self.update()

    def resizeEvent(self, _event: QResizeEvent) -> None:
        self._place_lines()

    def paintEvent(self, _event: QPaintEvent) -> None:
        if self._offered:
            shade = theme.SOURCE_COLOURS[self._offered]
            with QPainter(self) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(theme.colour(shade, 0.4 if self._is_aimed_at else 0.1))
                painter.drawRoundedRect(self.rect(), 4, 4)

    def _place_lines(self) -> None:
        slider, height = self.slider.geometry(), len(self.lines.routes) * _LINE_PX
        top = slider.center().y() + _BELOW_GROOVE_PX
        self.lines.setGeometry(slider.x(), top, slider.width(), height)


class _RangeLines(QWidget):
    """Dragging a line moves its dot, which is where the source at its top takes the setting."""

    def __init__(self, field: LiveField) -> None:
        super().__init__(field)
        self._field = field
        self.routes: list[Route] = []
        self.live_value: float | None = None
        self._held: Route | None = None
        self._gesture = object()
        self.setCursor(Qt.CursorShape.SizeHorCursor)

    def show_routes(self, routes: list[Route]) -> None:
        self.routes = routes
        amounts = [
            f"{SOURCES[source].label}: {amount:+.3g} {amount_setting(source, target).unit}"
            for source, target, amount in routes
        ]
        self.setToolTip("\n".join([*amounts, "Drag a line to change its reach"]))
        self.update()

    def show_live(self, value: float | None) -> None:
        if value != self.live_value:
            self.live_value = value
            self.update()

    def x_of(self, value: float) -> float:
        return _INSET_PX + (self.width() - 2 * _INSET_PX) * self._field.share_of(value)

    def paintEvent(self, _event: QPaintEvent) -> None:
        shades = [theme.SOURCE_COLOURS[route.source] for route in self.routes]
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setOpacity(1 if self.isEnabled() else 0.35)
            for number, (route, shade) in enumerate(zip(self.routes, shades, strict=True)):
                y, source = (number + 0.5) * _LINE_PX, SOURCES[route.source]
                start, end = (
                    QPointF(self.x_of(moved_value(route, self._field.value, swing)), y)
                    for swing in (source.low, source.high)
                )
                painter.setPen(QPen(theme.colour(shade, 0.6), 2))
                painter.drawLine(start, end)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(theme.colour(shade))
                painter.drawEllipse(end, 2.5, 2.5)
            if self.live_value is not None:
                for number, shade in enumerate(shades):
                    mark = QRectF(self.x_of(self.live_value) - 1.5, number * _LINE_PX, 3, _LINE_PX)
                    painter.fillRect(mark, theme.colour(shade).lighter(125))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self.routes:
            self._held = self.routes[
                min(int(event.position().y()) // _LINE_PX, len(self.routes) - 1)
            ]
            self._gesture = object()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if route := self._held:
            share = (event.position().x() - _INSET_PX) / (self.width() - 2 * _INSET_PX)
            amount = amount_reaching(route, self._field.value, self._field.value_at(share))
            if amount:  # 0 would take the line from under the pointer
                self._field.routed.emit(route.source, amount, self._gesture)

    def mouseReleaseEvent(self, _event: QMouseEvent) -> None:
        self._held = None
