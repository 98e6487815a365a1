"""The amplitudes of the partials, as bars to paint on."""

import numpy as np
from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter

from analysis.arrays import Floats, from_db, to_db
from analysis.limits import MAX_PARTIALS
from ui import theme
from ui.widgets.drawing.gestures import Pointer
from ui.widgets.partial_strip import PartialStrip

_RANGE_DB = 78.0
_HEADROOM_DB = 6.0


class AmplitudeBars(PartialStrip):
    mute_wanted = Signal(int)
    solo_wanted = Signal(int)

    def __init__(self) -> None:
        self.outside = (0, 0)  # sounding partials left and right of the view
        tip = "Drag to paint, double-click to zero, wheel to zoom; arrow keys select and nudge"
        super().__init__("Harmonic amplitudes", tip, x_axis=True)
        self.in_db, self._top = True, 1.0
        self.amplitudes = self._heard = np.zeros(MAX_PARTIALS)
        self._silenced, self._bars = self.add_bars(theme.FAINT), self.add_bars(theme.ACCENT, 0.85)
        self._heard_marks = self.add_bars(theme.TEXT)
        self.set_db(True)

    def set_db(self, in_db: bool) -> None:
        self.in_db = in_db
        if in_db:
            top_db = round(float(to_db(self._top))) + _HEADROOM_DB
            self.setYRange(top_db - _RANGE_DB, top_db, padding=0)
            marks = range(int(top_db - 4) // 20 * 20, int(top_db - _RANGE_DB) + 4, -20)
            ticks = [(float(level_db), f"{level_db} dB") for level_db in marks]
        else:
            self.setYRange(0, 1.3 * self._top, padding=0)
            ticks = [(share * self._top, f"{share * self._top:.3g}") for share in (0.5, 1)]
        self.getAxis("left").setTicks([ticks])
        self.redraw()

    def fit(self, peak: float) -> None:
        """Rescale for a strongest partial of this size, unless the present scale suits it."""
        if peak > 0 and not 0.15 * self._top <= peak <= 1.3 * self._top:
            self._top = float(2 ** np.ceil(np.log2(peak / 1.3)))
            self.set_db(self.in_db)

    def show_amplitudes(self, amplitudes: Floats, heard: Floats) -> None:
        """Both (MAX_PARTIALS,). Where what is heard differs, a bar is grey or carries a mark."""
        self.amplitudes, self._heard = amplitudes, heard
        self.redraw()

    def redraw(self) -> None:
        super().redraw()
        low, high = self.view.viewRange()[1]
        own, heard = (self._height(each) for each in (self.amplitudes, self._heard))
        floor, mark = np.full(MAX_PARTIALS, low), 1.5 * (high - low) / max(self.view.height(), 1)
        self.draw_bars(self._bars, (own > low) & (self._heard > 0), floor, own)
        self.draw_bars(self._silenced, (own > low) & (self._heard == 0), floor, own)
        differs = (heard > low) & (np.abs(heard - own) > mark)
        self.draw_bars(self._heard_marks, differs, heard - mark, heard)
        sounding = self._heard > self._top * from_db(_HEADROOM_DB - _RANGE_DB)
        self.outside = (int(sounding[: self.first - 1].sum()), int(sounding[self.last :].sum()))
        self.set_corner_text(f"{self.outside[1]} more sounding ›" if self.outside[1] else "")

    def drawForeground(self, painter: QPainter, exposed: QRectF) -> None:
        super().drawForeground(painter, exposed)
        if self.outside[0]:
            painter.setPen(theme.colour(theme.DIM))
            area = self.view.sceneBoundingRect().adjusted(7, 3, 0, 0)
            painter.drawText(area, f"‹ {self.outside[0]} more sounding")

    def value_at(self, heights: Floats) -> Floats:
        low, high = self.view.viewRange()[1]
        silent = heights <= low + 0.01 * (high - low)
        return np.where(silent, 0.0, from_db(heights) if self.in_db else heights)

    def nudged(self, steps: float) -> float:
        amplitude = self.amplitudes[self.selected - 1]
        if amplitude == 0 and steps > 0:  # a silent partial comes in just above the floor
            return float(self._top * from_db(2 * _HEADROOM_DB - _RANGE_DB))
        return float(amplitude * from_db(steps))

    def on_right_click(self, at: Pointer) -> None:
        solo = at.modifiers & Qt.KeyboardModifier.ShiftModifier
        (self.solo_wanted if solo else self.mute_wanted).emit(self._number(at))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() != Qt.Key.Key_M:
            super().keyPressEvent(event)
        elif not event.isAutoRepeat():
            solo = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            (self.solo_wanted if solo else self.mute_wanted).emit(self.selected)

    def _height(self, amplitudes: Floats) -> Floats:
        return to_db(amplitudes, floor_db=-400) if self.in_db else amplitudes
