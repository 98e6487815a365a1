"""What the editors show: the chosen note at the cursor, and the note that is sounding."""

from PySide6.QtCore import QObject, Signal

from synth.audible import audible
from synth.devices.player import Player
from synth.frames import frozen_at
from synth.morph import attack_end_s
from synth.timbre import Timbre
from ui.document import Document
from ui.panels.design.layer import Layer, NoiseLayer
from ui.turns import Turns
from ui.widgets.drawing.canvas import EditableCanvas
from ui.widgets.editors.amplitude_bars import Heard
from ui.widgets.editors.partial_strip import PartialStrip


class Moment(QObject):
    changed = Signal()
    played = Signal()  # `playhead_s` and `live` are new; they never move the cursor

    def __init__(self, document: Document, player: Player, turns: Turns) -> None:
        super().__init__()
        self._document, self._player, self.turns = document, player, turns
        self.partials = Layer(document, self.changed.emit)
        self.noise = NoiseLayer(document, self.changed.emit)
        self.layer = self.partials  # the one whose bars are in front
        self.playhead_s: float | None = None
        self.live: Heard | None = None
        self._loaded = document.loaded
        self._editors: list[EditableCanvas] = []
        self._update()
        document.listen(self._update)

    def show_layer(self, layer: Layer) -> None:
        self.layer = layer
        self._show()

    @property
    def is_dragged(self) -> bool:
        return any(editor.gesture for editor in self._editors)

    def hold_scale_under(self, editor: EditableCanvas) -> None:
        """The scale of levels stays as it is until the mouse lets go of this editor."""
        self._editors.append(editor)
        editor.released.connect(self._show)

    def follow_player(self) -> None:
        snapshot, was_sounding = self._player.snapshot(), self.live is not None
        self.playhead_s = snapshot.position_s if snapshot.sounding else None
        self.live = Heard(snapshot.ratios, snapshot.levels) if snapshot.sounding else None
        if was_sounding or snapshot.sounding:
            self.played.emit()

    def scan_to(self, time_s: float, gesture: object) -> None:
        """Move the cursor, and with it the frame that a frozen sound holds."""
        self._document.move_cursor(time_s)
        if self._document.timbre.voicing.frozen:
            self.freeze(True, gesture)

    def freeze(self, frozen: bool, gesture: object = None) -> None:
        settings = {"frozen": frozen, "frozen_at_s": self._document.cursor_s}
        self._document.apply_to_instrument("Freeze", lambda old: old.voiced(**settings), gesture)

    def _update(self) -> None:
        timbre, time_s = self._document.timbre, self._document.cursor_s
        self.frame = frozen_at(timbre, time_s)
        if self._document.loaded is not self._loaded:
            self._loaded = self._document.loaded
            self.partials.start_afresh()
            self.noise.start_afresh()
        self.partials.read(self.frame)
        self.noise.read(self.frame)
        self.heard = _heard(timbre, self.frame, time_s)
        self._show()

    def _show(self) -> None:
        if not self.is_dragged:
            self.layer.fit_scale()
        if any(isinstance(each, PartialStrip) and each.gesture for each in self._editors):
            self.turns.move()
            self.changed.emit()
            self.turns.take_one()
        else:
            self.turns.catch_up(released=True)
            self.changed.emit()


def _heard(timbre: Timbre, frame: Timbre, time_s: float) -> Timbre:
    """The frame with its mutes, number of terms and morph; without any, that very frame."""
    voicing, partner = timbre.voicing, timbre.partner if timbre.voicing.morph else None
    if partner:
        partner = frozen_at(partner, time_s + attack_end_s(partner) - attack_end_s(timbre))
    elif not (frame.muted or frame.soloed or voicing.lanczos or voicing.terms < frame.partials):
        return frame
    return audible(frame.revised(partner=partner))
