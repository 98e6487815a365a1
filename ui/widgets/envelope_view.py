"""The ADSR envelope, with corners to drag."""

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPainter

from synth.engine.layout import ENVELOPE_CURVE
from synth.voicing import SETTINGS, Voicing
from ui import theme
from ui.widgets.drawing.canvas import EditableCanvas
from ui.widgets.drawing.gestures import Pointer
from ui.widgets.drawing.strokes import draw_curve, draw_dots, fill_under

_STAGES = ("attack_s", "decay_s", "release_s")
# Each stage has up to 1 unit of width, by the cube root of its time, so short ones can be gripped.
_BEND = 3
_SUSTAIN_WIDTH = 0.3
_GRIP_PX = 16


class EnvelopeView(EditableCanvas):
    changed = Signal(object, object)  # the settings that changed, gesture

    def __init__(self, prefix: str = "", shade: str = theme.ACCENT) -> None:
        """`prefix` stands before the names of its four settings."""
        tip = "Drag the corners; the sliders below do the same"
        super().__init__("Envelope", tip, x_axis=False, y_axis=False)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFixedHeight(72)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.y_range = (-0.12, 1.12)
        self._prefix, self._shade = prefix, shade
        self._gripped: int | None = None
        self.show_voicing(Voicing())

    def show_voicing(self, voicing: Voicing) -> None:
        names = [self._prefix + stage for stage in _STAGES]
        attack, decay, release = (
            (getattr(voicing, name) / SETTINGS[name].high) ** (1 / _BEND) for name in names
        )
        sustain = getattr(voicing, f"{self._prefix}sustain")
        self._starts = (0.0, attack, attack + decay + _SUSTAIN_WIDTH)
        self.corners = [
            (attack, 1.0),
            (attack + decay, sustain),
            (self._starts[2] + release, 0.0),
        ]
        along = np.linspace(0, 1, 24)
        fall = (np.exp(-ENVELOPE_CURVE * along) - np.exp(-ENVELOPE_CURVE)) / (
            1 - np.exp(-ENVELOPE_CURVE)
        )
        x = np.concatenate([[0], attack + decay * along, self._starts[2] + release * along])
        y = np.concatenate([[0], sustain + (1 - sustain) * fall, sustain * fall])
        self._curve = x, y
        if self.gesture is None:
            self.on_release()
        self.update()

    def draw(self, painter: QPainter) -> None:
        x, y = self.x_pixels(self._curve[0]), self.y_pixels(self._curve[1])
        fill_under(painter, x, y, float(self.y_pixels(0)), theme.colour(self._shade, 0.15))
        draw_curve(painter, x, y, theme.colour(self._shade))
        x, y = np.transpose(self.corners)
        draw_dots(painter, self.x_pixels(x), self.y_pixels(y), theme.colour(theme.TEXT), 4)

    def on_press(self, at: Pointer) -> None:
        distances = [
            (self.to_pixels(*corner) - at.pixels).manhattanLength() for corner in self.corners
        ]
        self._gripped = int(np.argmin(distances)) if min(distances) <= _GRIP_PX else None

    def on_drag(self, _before: Pointer, at: Pointer) -> None:
        if self._gripped is not None:
            name = self._prefix + _STAGES[self._gripped]
            width = min(max(at.x - self._starts[self._gripped], 0.0), 1.0)
            settings = {name: float(f"{SETTINGS[name].high * width**_BEND:.3g}")}
            if name.endswith("decay_s"):
                settings[f"{self._prefix}sustain"] = round(min(max(at.y, 0.0), 1.0), 2)
            self.changed.emit(settings, self.gesture)

    def on_release(self) -> None:
        self.x_range = (-0.06, max(self.corners[2][0] + 0.4, 1.6))
        self.update()
