"""How notes are played: envelope, pitch, unison and the room."""

from PySide6.QtWidgets import QWidget

from ui.document import Document
from ui.panels.modulation.controls.live_controls import LiveControls
from ui.panels.modulation.pages.envelope import EnvelopeBox
from ui.panels.modulation.pages.layout import groups


class VoicePage(QWidget):
    def __init__(self, document: Document, controls: LiveControls) -> None:
        super().__init__()
        field = controls.field
        self.envelope = EnvelopeBox(document, controls)
        pitch = [field("pitch"), field("vibrato_cents", bend=2), field("vibrato_hz")]
        self.setLayout(
            groups(
                {
                    "Envelope": [self.envelope, field("level_db"), field("pan")],
                    "Pitch": [
                        *(*pitch, field("bend_semitones"), field("glide_s")),
                        controls.switch("mono"),
                    ],
                    "Unison": [field("unison"), field("detune_cents"), field("spread")],
                    "Room": [field("reverb"), field("reverb_s")],
                }
            )
        )
