"""What the waveform and the spectrogram share: the region, the cursor, and how they are moved."""

import pyqtgraph as pg
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QKeyEvent, QPainter

from ui import theme
from ui.panels.record.session import Session
from ui.panels.record.viewport import Viewport
from ui.widgets.drawing.gestures import Pointer
from ui.widgets.plot import Editor

HELP = (
    "Click to place the cursor or choose a note; drag to select a region; wheel to zoom.\n"
    "Left and Right move the cursor, with Ctrl the region's start, with Shift its end.\n"
    "Up and Down choose a note. + and − zoom; Home shows all."
)
_GRIP_PX = 5
_ZOOM_STEP = 1.4
_PAN_STEP = 0.15  # of the view's width, as is the next
_KEY_STEP = 0.01
_Key = Qt.Key


class TimeView(Editor):
    def __init__(self, name: str, session: Session, shown: Viewport, *, x_axis: bool) -> None:
        self.session, self.shown = session, shown
        super().__init__(name, HELP, x_axis=x_axis)
        self._pressed: Pointer | None = None
        self._anchor_s: float | None = None  # the region's end that stays; None drags the cursor
        self._has_moved = False
        shown.moved.connect(lambda: self.view.setXRange(*shown.span, padding=0))
        shown.marked.connect(self.viewport().update)
        shown.played.connect(self._redraw_at)
        session.changed.connect(self.viewport().update)

    def curve(self, shade: str, opacity: float = 1.0, **options: object) -> pg.PlotCurveItem:
        made = pg.PlotCurveItem(pen=theme.pen(shade, opacity), **options)
        self.addItem(made)
        return made

    def on_press(self, at: Pointer) -> None:
        start_s, end_s = self.session.region
        self._pressed, self._has_moved = at, False
        grips = {"start": end_s, "end": start_s, "cursor": None, "": at.x}
        self._anchor_s = grips[self._grip(at)]

    def on_drag(self, _before: Pointer, at: Pointer) -> None:
        if not (self._pressed and self.session.sound):
            return
        self._has_moved |= abs(at.pixels.x() - self._pressed.pixels.x()) > _GRIP_PX / 2
        time_s = min(max(at.x, self.shown.span[0]), self.shown.span[1])
        if self._has_moved and self._anchor_s is None:
            self.session.move_cursor(time_s)
        elif self._has_moved and self._anchor_s is not None:
            self.shown.set_dragged((min(self._anchor_s, time_s), max(self._anchor_s, time_s)))

    def on_release(self) -> None:
        if region := self.shown.dragged:
            self.shown.set_dragged(None)
            self.session.select(*region)
        elif self._pressed and not self._has_moved:
            time_s, (start_s, end_s) = self._pressed.x, self.session.region
            if not start_s <= time_s <= end_s:
                self._choose_note_at(time_s)
            self.session.move_cursor(time_s)

    def on_double_click(self, at: Pointer) -> None:
        self._choose_note_at(self.session.cursor_s)  # the first click may have moved the view

    def on_hover(self, at: Pointer | None) -> None:
        grips = at is not None and self._grip(at)
        shape = Qt.CursorShape.SizeHorCursor if grips else Qt.CursorShape.CrossCursor
        self.viewport().setCursor(shape)

    def on_wheel(self, at: Pointer, notches: float, sideways: bool) -> None:
        if sideways:
            self.shown.pan(-notches * _PAN_STEP)
        else:
            self.shown.zoom(_ZOOM_STEP**notches, at.x)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, session = event.key(), self.session
        if key in (_Key.Key_Left, _Key.Key_Right):
            step_s = _KEY_STEP * self.shown.width_s * (1 if key == _Key.Key_Right else -1)
            self._nudge(step_s, event.modifiers())
        elif key in (_Key.Key_Up, _Key.Key_Down):
            session.step_note(1 if key == _Key.Key_Down else -1)
        elif key in (_Key.Key_Plus, _Key.Key_Equal, _Key.Key_Minus):
            self.shown.reveal(session.cursor_s)
            self.shown.zoom(_ZOOM_STEP ** (-1 if key == _Key.Key_Minus else 1), session.cursor_s)
        elif key == _Key.Key_Home:
            self.shown.show_all()
        else:
            event.ignore()

    def drawForeground(self, painter: QPainter, exposed: QRectF) -> None:
        if self.session.sound:
            area = self.view.sceneBoundingRect()
            start_s, end_s = self.shown.dragged or self.session.region
            start, end = (min(max(self._x(s), area.left()), area.right()) for s in (start_s, end_s))
            veil = theme.colour(theme.WINDOW, 0.6)
            painter.fillRect(area.adjusted(0, 0, start - area.right(), 0), veil)
            painter.fillRect(area.adjusted(end - area.left(), 0, 0, 0), veil)
            for time_s, pen in (
                (start_s, theme.pen(theme.ACCENT, 0.7)),
                (end_s, theme.pen(theme.ACCENT, 0.7)),
                (self.session.cursor_s, theme.pen(theme.TEXT, dashed=True)),
                (self.shown.playhead_s, theme.pen(theme.TEXT)),
            ):
                if time_s is not None and area.left() <= (x := self._x(time_s)) <= area.right():
                    painter.setPen(pen)
                    painter.drawLine(QLineF(x, area.top(), x, area.bottom()))
        super().drawForeground(painter, exposed)

    def _x(self, time_s: float) -> float:
        return self.to_pixels(time_s, 0).x()

    def _redraw_at(self, time_s: float) -> None:
        """Only a strip, which keeps the moving playhead cheap."""
        if self.shown.span[0] <= time_s <= self.shown.span[1]:
            self.viewport().update(round(self._x(time_s)) - 2, 0, 5, self.height())

    def _grip(self, at: Pointer) -> str:
        """What lies under the pointer to be dragged, if anything."""
        start_s, end_s = self.session.region
        places = {"start": start_s, "end": end_s, "cursor": self.session.cursor_s}
        nearest = min(places, key=lambda grip: abs(places[grip] - at.x))
        is_near = abs(self._x(places[nearest]) - at.pixels.x()) <= _GRIP_PX
        return nearest if is_near and self.session.sound else ""

    def _choose_note_at(self, time_s: float) -> None:
        for note in self.session.notes:
            if note[0] <= time_s < note[1] and note != self.session.region:
                self.session.choose_note(note)

    def _nudge(self, step_s: float, modifiers: Qt.KeyboardModifier) -> None:
        session = self.session
        start = bool(modifiers & Qt.KeyboardModifier.ControlModifier)
        end = bool(modifiers & Qt.KeyboardModifier.ShiftModifier)
        if start or end:
            session.select(session.region[0] + start * step_s, session.region[1] + end * step_s)
            self.shown.reveal(session.region[0 if start else 1])
        else:
            session.move_cursor(session.cursor_s + step_s)
            self.shown.reveal(session.cursor_s)
