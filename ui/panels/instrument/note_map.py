"""The map of keys by velocity, and its gestures."""

import math

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter

from analysis.notes import note_name
from synth.instrument import KEYS, TOP_VELOCITY, Note
from ui.panels.instrument import map_painting
from ui.panels.instrument.gaps import Spot, widest_gap
from ui.widgets.drawing.canvas import EditableCanvas
from ui.widgets.drawing.gestures import Pointer

_GRIP_PX = 10
_SNAP_PX = 7
_MARGIN_KEYS, _FEWEST_KEYS = 5, 48
_DYNAMICS = {16: "pp", 48: "p", 80: "mf", 112: "ff"}
_STEPS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Down: (0, -1),
    Qt.Key.Key_Up: (0, 1),
}
_VELOCITY_STEP = 4


class NoteMap(EditableCanvas):
    chosen = Signal(int)  # a note's place
    pointed = Signal(object)  # an empty spot
    moved = Signal(object, object)  # the chosen note's new spot, gesture
    copy_wanted = Signal(object)  # at this spot
    delete_wanted = Signal()

    def __init__(self) -> None:
        tip = "Arrows choose a note, Shift with them moves it, and Delete removes it"
        super().__init__("Map of the notes", tip)
        self.notes: tuple[Note, ...] = ()
        self.place, self._reached = 0, [0]
        self.gap: Spot | None = None
        self.spot: Spot | None = None  # the empty one that was clicked last
        self._held: set[int] = set()
        self._gripped: tuple[Pointer, Spot] | None = None
        self._has_moved = False
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.y_range, self.y_ticks = (-8, TOP_VELOCITY + 12), list(_DYNAMICS.items())

    def show_notes(self, notes: tuple[Note, ...], places: list[int]) -> None:
        """`places` are the notes that edits reach, the chosen one first."""
        if notes != self.notes:
            self.notes, self.gap = notes, widest_gap(notes)
            if self.gesture is None:
                self.spot = None
                self._fit()
        self.place, self._reached = places[0], places
        self.update()

    def show_held(self, keys: set[int]) -> None:
        if keys != self._held:
            self._held = keys
            self.update()

    def draw(self, painter: QPainter) -> None:
        if self.notes:
            map_painting.paint_keys(painter, self.to_pixels, self.area, self._held)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self.gap:
                map_painting.paint_gap(painter, self.to_pixels, self.gap)
            map_painting.paint_notes(painter, self.to_pixels, self.notes)
            map_painting.paint_rings(
                painter, self.to_pixels, list(map(self._spot_of, self._reached))
            )
            if self.spot:
                map_painting.paint_cross(painter, self.to_pixels(*self.spot))

    def on_press(self, at: Pointer) -> None:
        places, self._has_moved = self._places_under(at), False
        self.spot = None if places else self._spot_at(at.x, at.y)
        self.update()
        if not places:
            self.pointed.emit(self.spot)
            return
        # Of takes at one spot, each click brings the next.
        place = next((each for each in places if each > self.place), places[0])
        place = place if self.place in places else places[0]
        self._gripped = (at, self._spot_of(place))
        self.chosen.emit(place)

    def on_drag(self, _before: Pointer, at: Pointer) -> None:
        if self._gripped:
            start, origin = self._gripped
            self._has_moved |= (at.pixels - start.pixels).manhattanLength() > _SNAP_PX
            if self._has_moved:
                key, velocity = origin.key + at.x - start.x, origin.velocity + at.y - start.y
                self.moved.emit(self._spot_at(key, velocity, origin.velocity), self.gesture)

    def on_release(self) -> None:
        if self._gripped and self._has_moved:
            self._fit()
            self.chosen.emit(self.place)
        self._gripped = None

    def on_double_click(self, at: Pointer) -> None:
        if not self._places_under(at):
            self.copy_wanted.emit(self._spot_at(at.x, at.y))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        spot = self._spot_of(self.place)
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.delete_wanted.emit()
        elif event.key() not in _STEPS:
            super().keyPressEvent(event)
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            keys, steps = _STEPS[Qt.Key(event.key())]
            self.moved.emit(_within(spot.key + keys, spot.velocity + steps * _VELOCITY_STEP), None)
        else:
            order = sorted(range(len(self.notes)), key=self._spot_of)
            step = sum(_STEPS[Qt.Key(event.key())])
            self.chosen.emit(order[(order.index(self.place) + step) % len(order)])

    def _spot_of(self, place: int) -> Spot:
        return Spot(self.notes[place].key, self.notes[place].velocity)

    def _places_under(self, at: Pointer) -> list[int]:
        def distance_px(spot: Spot) -> float:
            offset = self.to_pixels(*spot) - at.pixels
            return math.hypot(offset.x(), offset.y())

        spots = [self._spot_of(place) for place in range(len(self.notes))]
        nearest = min(spots, key=distance_px)
        is_near = distance_px(nearest) <= _GRIP_PX
        return [place for place, spot in enumerate(spots) if is_near and spot == nearest]

    def _spot_at(self, key: float, velocity: float, own: int | None = None) -> Spot:
        """An unsteady hand must not make a new layer, so velocities in use attract it."""
        reach = _SNAP_PX * (self.y_range[1] - self.y_range[0]) / self.area.height()
        others = (n.velocity for p, n in enumerate(self.notes) if own is None or p != self.place)
        layers = [own] if own and abs(own - velocity) <= reach else list(others)
        layer = min(layers, key=lambda each: abs(each - velocity), default=velocity)
        return _within(key, layer if abs(layer - velocity) <= reach else velocity)

    def _fit(self) -> None:
        keys = [note.key for note in self.notes] + ([self.gap.key] if self.gap else [])
        width = min(max(max(keys) - min(keys) + 2 * _MARGIN_KEYS, _FEWEST_KEYS), KEYS + 1)
        left = min(max((max(keys) + min(keys) - width) / 2, -1), KEYS - width)
        self.x_range = (left, left + width)
        self.x_ticks = [
            (key, note_name(key)) for key in range(0, KEYS, 12) if 0 < key - left < width
        ]
        self.update()


def _within(key: float, velocity: float) -> Spot:
    return Spot(min(max(round(key), 0), KEYS - 1), min(max(round(velocity), 1), TOP_VELOCITY))
