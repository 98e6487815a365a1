"""The phases of the partials, as marks to drag."""

import numpy as np

from analysis.arrays import Flags, Floats
from analysis.limits import MAX_PARTIALS
from ui import theme
from ui.widgets.partial_strip import PartialStrip

_PHASE_MARK_DEGREES = 30.0
_PHASE_NUDGE_DEGREES = 5.0


class PhaseStrip(PartialStrip):
    """Phases in degrees, of a cosine."""

    def __init__(self) -> None:
        super().__init__("Harmonic phases", "Drag to set each harmonic's phase", x_axis=False)
        self._degrees, self._sounding = np.zeros(MAX_PARTIALS), np.zeros(MAX_PARTIALS, dtype=bool)
        self._marks = self.add_bars(theme.ACCENT, 0.7)
        self.setYRange(-180 - _PHASE_MARK_DEGREES / 2, 180 + _PHASE_MARK_DEGREES / 2, padding=0)
        self.getAxis("left").setTicks([[(0, "phase")]])

    def show_phases(self, degrees: Floats, sounding: Flags) -> None:
        self._degrees, self._sounding = degrees, sounding
        self.redraw()

    def redraw(self) -> None:
        super().redraw()
        base = self._degrees - _PHASE_MARK_DEGREES / 2
        self.draw_bars(self._marks, self._sounding, base, base + _PHASE_MARK_DEGREES)

    def value_at(self, heights: Floats) -> Floats:
        return heights.clip(-180, 180)

    def nudged(self, steps: float) -> float:
        return float(self._degrees[self.selected - 1] + steps * _PHASE_NUDGE_DEGREES)
