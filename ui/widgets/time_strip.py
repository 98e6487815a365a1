"""The harmonics over time, with the playhead, the selected stretch, keyframes and the loop."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter

from analysis.arrays import to_db
from synth.frames import interpolate
from synth.timbre import Timbre
from ui import theme
from ui.widgets.drawing.gestures import Pointer
from ui.widgets.plot import Editor

_COLUMNS = 400
_PICTURED_PARTIALS = 32
_RANGE_DB = 60.0
_DIMMED_DB = 20.0  # keeps the picture darker than the marks drawn on it
_MOST_MARKED_KEYFRAMES = 64
_SHORTEST_AXIS_S = 2.0
_LANE_PX = 12  # keyframes are gripped along the top, the loop along the bottom
_GRIP_PX = 7


class TimeStrip(Editor):
    cursor_moved = Signal(float)
    stretch_selected = Signal(float, float)
    keyframe_chosen = Signal(float)
    keyframe_moved = Signal(int, float, object)
    keyframe_added = Signal(float)
    keyframe_deleted = Signal()
    loop_moved = Signal(float, float, object)

    def __init__(self) -> None:
        self._timbre: Timbre | None = None
        tip = "Click to move the cursor, drag to select a stretch, double-click to add a keyframe"
        super().__init__("Time strip", tip)
        self._cursor_s = 0.0
        self._span_s: tuple[float, float] | None = None
        self._on_keyframe = False
        self._grip: tuple[str, int] = ("", 0)
        self._picture = pg.ImageItem(lut=theme.heat_colours(), levels=(-_RANGE_DB, _DIMMED_DB))
        self.addItem(self._picture)
        self.setYRange(0, 1, padding=0)
        self.getAxis("left").setTicks([[]])

    def show_timbre(self, timbre: Timbre) -> None:
        before, self._timbre = self._timbre, timbre
        moves = timbre.frames > 1
        self.set_empty_text(
            "" if moves else "Double-click to add a keyframe, and the sound can move"
        )
        self._picture.setVisible(moves)
        if self.gesture is None:
            room_s = max(1.2 * timbre.duration_s, _SHORTEST_AXIS_S)
            self._set_axis(timbre.duration_s if moves and not self._keyframes_s().size else room_s)
        if moves and not (before and before.a is timbre.a and before.times_s is timbre.times_s):
            amplitudes = np.hypot(
                timbre.a[:, :_PICTURED_PARTIALS], timbre.b[:, :_PICTURED_PARTIALS]
            )
            at_s = (np.arange(_COLUMNS) + 0.5) * timbre.duration_s / _COLUMNS
            levels_db = to_db(
                interpolate(timbre.times_s, amplitudes, at_s).T / (amplitudes.max() or 1)
            )
            self._picture.setImage(levels_db, autoLevels=False)
            self._picture.setRect(0, 0, timbre.duration_s, 1)
        self.ask_repaint()

    def show_cursor(self, time_s: float, span_s: tuple[float, float] | None, on_key: bool) -> None:
        self._cursor_s, self._span_s, self._on_keyframe = time_s, span_s, on_key
        self.ask_repaint()

    def drawForeground(self, painter: QPainter, exposed: QRectF) -> None:
        super().drawForeground(painter, exposed)
        if self._timbre is None or self._timbre.frames == 1:
            return
        area = self.view.sceneBoundingRect()
        if self._span_s:
            painter.fillRect(self._band(self._span_s, area), theme.colour(theme.TEXT, 0.2))
        if self._timbre.loop_s:
            lane = self._band(self._timbre.loop_s, area.adjusted(0, area.height() - _LANE_PX, 0, 0))
            painter.fillRect(lane, theme.colour(theme.PLOT, 0.8))
            painter.setPen(theme.pen(theme.TEXT))
            painter.drawText(lane, Qt.AlignmentFlag.AlignCenter, "loop")
            for edge in (lane.left(), lane.right() - 3):
                painter.fillRect(QRectF(edge, lane.top(), 3, _LANE_PX), theme.colour(theme.TEXT))
        x = self._x(self._cursor_s)
        painter.setPen(theme.pen(theme.TEXT))
        painter.drawLine(QPointF(x, area.top()), QPointF(x, area.bottom()))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for time_s in self._keyframes_s():
            chosen = self._on_keyframe and time_s == self._cursor_s
            painter.setBrush(theme.colour(theme.TEXT if chosen else theme.PLOT))
            centre = QPointF(self._x(time_s), area.top() + _LANE_PX / 2)
            painter.drawPolygon([centre + QPointF(*d) for d in ((-5, 0), (0, 5), (5, 0), (0, -5))])

    def on_press(self, at: Pointer) -> None:
        self._anchor, self._grip = at, self._grip_at(at)
        self._loop_at_press = self._timbre.loop_s if self._timbre else None
        if self._grip[0] == "keyframe":
            self.keyframe_chosen.emit(self._keyframes_s()[self._grip[1]])
        elif not self._grip[0]:
            self.cursor_moved.emit(at.x)

    def on_drag(self, _before: Pointer, at: Pointer) -> None:
        kind, index = self._grip
        if self._timbre is None or abs(at.pixels.x() - self._anchor.pixels.x()) < 3:
            return
        end_s = self._timbre.duration_s
        if kind == "keyframe":
            self.keyframe_moved.emit(index, min(at.x, self.view.viewRange()[0][1]), self.gesture)
        elif kind and self._loop_at_press:
            loop_s = np.array(self._loop_at_press)
            if kind == "edge":
                loop_s[index] = at.x
            else:
                loop_s += np.clip(at.x - self._anchor.x, -loop_s[0], end_s - loop_s[1])
            self.loop_moved.emit(*loop_s, self.gesture)
        elif np.ptp(span_s := np.clip(sorted([self._anchor.x, at.x]), 0, end_s)):
            self.stretch_selected.emit(*span_s)

    def on_release(self) -> None:
        if self._timbre:
            self.show_timbre(self._timbre)

    def on_double_click(self, at: Pointer) -> None:
        self.keyframe_added.emit(max(at.x, 0.0))

    def on_hover(self, at: Pointer | None) -> None:
        grips = at is not None and self._grip_at(at)[0]
        shapes = Qt.CursorShape
        self.viewport().setCursor(shapes.SizeHorCursor if grips else shapes.IBeamCursor)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        direction = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}.get(Qt.Key(event.key()))
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.keyframe_deleted.emit()
        elif direction and self._timbre:
            self._step(self._timbre, direction, event.modifiers())
        else:
            event.ignore()

    def _step(self, timbre: Timbre, direction: int, modifiers: Qt.KeyboardModifier) -> None:
        step_s = direction * timbre.duration_s / 100
        frame = int(np.abs(timbre.times_s - self._cursor_s).argmin())
        if modifiers & Qt.KeyboardModifier.ShiftModifier:
            start_s, end_s = self._span_s or (self._cursor_s, self._cursor_s)
            span_s = np.clip(
                [start_s + min(step_s, 0), end_s + max(step_s, 0)], 0, timbre.duration_s
            )
            self.stretch_selected.emit(*span_s)
        elif modifiers & Qt.KeyboardModifier.ControlModifier and self._on_keyframe:
            self.keyframe_moved.emit(frame, self._cursor_s + step_s, object())
        elif self._on_keyframe:
            self.keyframe_chosen.emit(
                timbre.times_s[np.clip(frame + direction, 0, timbre.frames - 1)]
            )
        else:
            self.cursor_moved.emit(self._cursor_s + step_s)

    def _keyframes_s(self) -> np.ndarray:
        timbre = self._timbre
        marked = timbre and timbre.frames <= _MOST_MARKED_KEYFRAMES and timbre.holds
        return timbre.times_s if timbre and marked and not timbre.recording else np.zeros(0)

    def _grip_at(self, at: Pointer) -> tuple[str, int]:
        area, x = self.view.sceneBoundingRect(), at.pixels.x()
        if at.pixels.y() < area.top() + _LANE_PX + 2:
            distances = [abs(self._x(time_s) - x) for time_s in self._keyframes_s()]
            if distances and min(distances) <= _GRIP_PX:
                return "keyframe", int(np.argmin(distances))
        if at.pixels.y() > area.bottom() - _LANE_PX and self._timbre and self._timbre.loop_s:
            left, right = map(self._x, self._timbre.loop_s)
            if min(abs(x - left), abs(x - right)) <= _GRIP_PX:
                return "edge", int(abs(x - right) < abs(x - left))
            if left < x < right:
                return "loop", 0
        return "", 0

    def _set_axis(self, end_s: float) -> None:
        if end_s != self.view.viewRange()[0][1]:
            self.setXRange(0, end_s, padding=0)
            decade = 10 ** np.floor(np.log10(end_s / 10))
            step_s = next(s * decade for s in (1, 2, 5, 10) if s * decade >= end_s / 10)
            marks_s = np.arange(step_s, end_s, step_s)
            self.getAxis("bottom").setTicks([[(time_s, f"{time_s:.4g} s") for time_s in marks_s]])

    def _x(self, time_s: float) -> float:
        return self.to_pixels(time_s, 0).x()

    def _band(self, span_s: tuple[float, float], area: QRectF) -> QRectF:
        left, right = map(self._x, span_s)
        return QRectF(left, area.top(), right - left, area.height())
