"""The sources, each showing its present value. They are dragged onto controls."""

from collections.abc import Mapping

from PySide6.QtCore import QPoint, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QSizePolicy, QWidget

from synth.routes import SOURCES
from synth.voicing import Voicing
from ui import theme
from ui.panels.modulation.routing import source_name
from ui.widgets.controls import column, described, row

_ROWS = (
    ("lfo1", "lfo2", "lfo3", "env1", "env2", "random"),
    ("velocity", "key", "wheel", "pressure", "slide", "breath"),
    ("macro1", "macro2", "macro3", "macro4"),
)
_HEIGHT_PX = 19
_METER_PX = 2


class SourceChips(QWidget):
    """Positions are on the screen. A drag of our own leaves the keys free to play meanwhile."""

    clicked = Signal(str)
    carried = Signal(str, QPoint)
    dropped = Signal(str, QPoint)

    def __init__(self) -> None:
        super().__init__()
        self.chips = {source: _Chip(source, self) for line in _ROWS for source in line}
        rows = (
            row(*((self.chips[source], 1) for source in line), spacing=theme.HAIR) for line in _ROWS
        )
        self.setLayout(column(*rows, spacing=theme.HAIR))

    def show_voicing(self, voicing: Voicing) -> None:
        used = {route.source for route in voicing.routes}
        for source, chip in self.chips.items():
            chip.show_state(source_name(source, voicing).replace("Envelope", "Env"), source in used)

    def show_values(self, values: Mapping[str, float]) -> None:
        for source, chip in self.chips.items():
            chip.show_value(values.get(source, 0.0))


class _Chip(QWidget):
    def __init__(self, source: str, chips: SourceChips) -> None:
        super().__init__()
        self._source, self._chips = source, chips
        self.text, self.is_used, self.value = "", False, 0.0
        self._pressed_at: QPoint | None = None
        self._is_carried = False
        name = SOURCES[source].label
        described(self, name, f"Drag onto a slider for {name} to move it")
        self.setCursor(Qt.CursorShape.OpenHandCursor)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        font = self.font()
        font.setPixelSize(theme.FONT_PX - 1)
        self.setFont(font)

    def sizeHint(self) -> QSize:
        return QSize(0, _HEIGHT_PX)

    def show_state(self, text: str, is_used: bool) -> None:
        if (text, is_used) != (self.text, self.is_used):
            self.text, self.is_used = text, is_used
            self.update()

    def show_value(self, value: float) -> None:
        if (value := round(value, 2)) != self.value:
            self.value = value
            if self.is_used:
                self.update()

    def paintEvent(self, _event: QPaintEvent) -> None:
        shade, source = theme.SOURCE_COLOURS[self._source], SOURCES[self._source]
        lit = self.is_used or self._is_carried
        text = self.fontMetrics().elidedText(self.text, Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.colour(shade, 0.2) if lit else theme.colour(theme.RAISED, 0.6))
            painter.drawRoundedRect(self.rect(), 3, 3)
            painter.setPen(theme.colour(shade if lit else theme.DIM))
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, text)
            if self.is_used:
                rest, end = (
                    self.width() * (value - source.low) / (source.high - source.low)
                    for value in (0, self.value)
                )
                meter = QRectF(rest, self.height() - _METER_PX, end - rest, _METER_PX)
                painter.fillRect(meter.normalized(), theme.colour(shade))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._pressed_at = event.position().toPoint()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed_at is None:
            return
        at = event.position().toPoint()
        if (at - self._pressed_at).manhattanLength() >= QApplication.startDragDistance():
            self._carry(True)
        if self._is_carried:
            self._chips.carried.emit(self._source, self.mapToGlobal(at))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton or self._pressed_at is None:
            return
        if self._is_carried:
            self._chips.dropped.emit(self._source, self.mapToGlobal(event.position().toPoint()))
        else:
            self._chips.clicked.emit(self._source)
        self._pressed_at = None
        self._carry(False)

    def _carry(self, is_carried: bool) -> None:
        self._is_carried, shapes = is_carried, Qt.CursorShape
        self.setCursor(shapes.ClosedHandCursor if is_carried else shapes.OpenHandCursor)
        self.update()
