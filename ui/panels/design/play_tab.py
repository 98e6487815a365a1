"""How notes are played: envelope, brightness, pitch, unison and the room."""

from PySide6.QtWidgets import QWidget

from synth.voicing import Voicing
from ui.document import Document
from ui.panels.design.voicing_controls import VoicingControls
from ui.widgets.controls import column, label, scrolling
from ui.widgets.envelope_view import EnvelopeView

_FOOT = 3.0  # gives short times and small depths most of the slider


class PlayTab(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._shown: Voicing | None = None
        controls = VoicingControls(document, self)
        field = controls.field
        self.envelope = EnvelopeView()
        self.envelope.changed.connect(controls.change)
        groups: dict[str, list[QWidget]] = {
            "Envelope": [
                self.envelope,
                *(field(name, bend=_FOOT) for name in ("attack_s", "decay_s")),
                field("sustain"),
                field("release_s", bend=_FOOT),
                field("level_db", span=(-40, 40)),
            ],
            "Brightness": [field("sweep_octaves"), field("sweep_s"), field("velocity_brightness")],
            "Unison": [field("unison"), field("detune_cents"), field("spread")],
            "Room": [field("reverb"), field("reverb_s")],
        }
        items: list[QWidget | int] = []
        for title, members in groups.items():
            items += [4, label(title, "heading"), *members]
        self.setLayout(column(scrolling(column(*items, None, spacing=2))))
        self._document.listen(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        if (voicing := self._document.timbre.voicing) is not self._shown:
            self._shown = voicing
            self.envelope.show_voicing(voicing)
