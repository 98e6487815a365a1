"""The sound's waves through time, stacked one behind the other."""

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QPainter

from analysis.arrays import Floats
from synth.edits.waveform import series_at
from synth.timbre import Timbre
from ui import theme
from ui.widgets.drawing.canvas import EditableCanvas
from ui.widgets.drawing.gestures import Pointer
from ui.widgets.drawing.strokes import draw_curve, fill_under

_MOST_WAVES, _POINTS = 16, 256
# As shares of the picture. The first wave lies at the front left, the last at the back right.
_WIDTH, _HEIGHT, _EDGE = 0.56, 0.17, 0.03
_RUN, _RISE = 1 - _WIDTH - 2 * _EDGE, 1 - 2 * _HEIGHT - 2 * _EDGE


class WavesView(EditableCanvas):
    cursor_moved = Signal(float, object)  # seconds, gesture

    def __init__(self) -> None:
        super().__init__("Waves", "Drag to move the cursor through the waves", x_axis=False)
        self.setCursor(Qt.CursorShape.SizeBDiagCursor)
        self.waves: dict[float, Floats] = {}  # by their times
        self.cursor_s = 0.0
        self.playhead_s: float | None = None
        self._timbre: Timbre | None = None

    def show_timbre(self, timbre: Timbre, cursor_s: float) -> None:
        if timbre is not self._timbre:
            self._timbre, end_s = timbre, timbre.duration_s
            few = timbre.frames <= _MOST_WAVES
            times_s = timbre.times_s if few else np.linspace(0, end_s, _MOST_WAVES)
            self.waves = {at_s: series_at(timbre, at_s).samples(_POINTS) for at_s in times_s}
            self._peak = max(np.abs(wave).max() for wave in self.waves.values()) or 1.0
            self.y_ticks = [(self._start(at_s)[1], f"{at_s:.3g} s") for at_s in {0, end_s}]
            self.corner_text = "" if end_s else "One wave; each keyframe adds another"
        self.cursor_s = cursor_s
        self.update()

    def show_playhead(self, time_s: float | None) -> None:
        if time_s != self.playhead_s:
            self.playhead_s = time_s
            self.update()

    def draw(self, painter: QPainter) -> None:
        for time_s, wave in reversed(self.waves.items()):
            nearness = 1 - 0.55 * self._depth(time_s)
            shade = theme.colour(theme.ACCENT).darker(round(125 / nearness))
            x, y = self._placed(wave, time_s)
            # Each wave veils those behind it, or the stack is a tangle.
            fill_under(painter, x, y, y.max(), theme.colour(theme.PLOT, 0.6))
            draw_curve(painter, x, y, shade, 1)
        if self.playhead_s is not None:
            self._draw_raised(painter, self.playhead_s, theme.colour(theme.ACCENT))
        resting = self.playhead_s is None
        self._draw_raised(
            painter, self.cursor_s, theme.colour(theme.TEXT if resting else theme.DIM)
        )

    def on_press(self, at: Pointer) -> None:
        self.on_drag(at, at)

    def on_drag(self, _before: Pointer, at: Pointer) -> None:
        depth = (at.y - _EDGE - _HEIGHT) / _RISE
        self.cursor_moved.emit(depth * self._end_s, self.gesture)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        keys = Qt.Key
        steps = {keys.Key_Up: 1, keys.Key_Right: 1, keys.Key_Down: -1, keys.Key_Left: -1}
        if step := steps.get(keys(event.key())):
            time_s = self.cursor_s + step * self._end_s / max(len(self.waves) - 1, 1)
            self.cursor_moved.emit(time_s, None)
        else:
            event.ignore()

    @property
    def _end_s(self) -> float:
        return self._timbre.duration_s if self._timbre else 0.0

    def _depth(self, time_s: float) -> float:
        return min(time_s / self._end_s, 1.0) if self._end_s else 0.5

    def _start(self, time_s: float) -> tuple[float, float]:
        depth = self._depth(time_s)
        return _EDGE + _RUN * depth, _EDGE + _HEIGHT + _RISE * depth

    def _placed(self, wave: Floats, time_s: float) -> tuple[Floats, Floats]:
        x, y = self._start(time_s)
        across = self.x_pixels(x + _WIDTH * np.linspace(0, 1, _POINTS + 1))
        return across, self.y_pixels(y + _HEIGHT * np.append(wave, wave[0]) / self._peak)

    def _draw_raised(self, painter: QPainter, time_s: float, shade: QColor) -> None:
        if self._timbre:
            x, y = self._placed(series_at(self._timbre, time_s).samples(_POINTS), time_s)
            base = float(self.y_pixels(self._start(time_s)[1]))
            fill_under(painter, x, y, base, theme.colour(shade.name(), 0.22))
            draw_curve(painter, x, y, shade, 2)
