"""The recording's waveform, with a bar over each note."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from ui import theme
from ui.panels.record.session import Session
from ui.panels.record.time_view import TimeView
from ui.panels.record.viewport import Viewport

TRACE = theme.colour(theme.ACCENT).darker(140).name()  # a solid shape in the accent would glare
_HEADROOM = 1.2  # leaves space for the notes' bars
_BAR_PX = 3


class WaveformView(TimeView):
    def __init__(self, session: Session, shown: Viewport) -> None:
        super().__init__("Waveform", session, shown, x_axis=False)
        self.trace = self.curve(TRACE, antialias=False)
        self.view.setYRange(-_HEADROOM, _HEADROOM, padding=0)
        shown.moved.connect(self._draw)
        self.view.sigResized.connect(self._draw)

    def drawForeground(self, painter: QPainter, exposed: QRectF) -> None:
        super().drawForeground(painter, exposed)
        area, (first_s, last_s) = self.view.sceneBoundingRect(), self.shown.span
        px_per_s = area.width() / self.shown.width_s
        for note in self.session.notes:
            start_s, end_s = max(note[0], first_s), min(note[1], last_s)
            if start_s < end_s:
                left, width = area.left() + (start_s - first_s) * px_per_s, end_s - start_s
                bar = QRectF(left, area.top(), max(width * px_per_s - 2, 1), _BAR_PX)
                is_chosen = note == self.session.region
                painter.fillRect(bar, theme.colour(theme.ACCENT if is_chosen else theme.FAINT))

    def _draw(self) -> None:
        if sound := self.session.sound:
            columns = max(round(self.view.width() * self.devicePixelRatioF()), 1)
            self.trace.setData(*sound.trace(self.shown.span, columns))
            height = _HEADROOM * (sound.peak or 1.0)
            self.view.setYRange(-height, height, padding=0)
            mark = float(f"{0.8 * height / _HEADROOM:.1g}")
            self.getAxis("left").setTicks([[(y, f"{y:g}") for y in (-mark, 0, mark)]])
