"""An envelope's picture over its four sliders."""

from PySide6.QtWidgets import QWidget

from synth.voicing import Voicing
from ui import theme
from ui.document import Document
from ui.panels.modulation.controls.live_controls import LiveControls
from ui.panels.modulation.pages.layout import SHORT_TIMES
from ui.widgets.controls import column
from ui.widgets.envelope_view import EnvelopeView

_STAGES = {"attack_s": "Attack", "decay_s": "Decay", "sustain": "Sustain", "release_s": "Release"}


class EnvelopeBox(QWidget):
    def __init__(self, document: Document, controls: LiveControls, source: str = "") -> None:
        """`source` is `env1` or `env2`; without one it is the envelope of the level."""
        super().__init__()
        self._document = document
        self._shown: Voicing | None = None
        prefix = source and f"{source}_"
        self.view = EnvelopeView(prefix, theme.SOURCE_COLOURS.get(source, theme.ACCENT))
        self.view.changed.connect(controls.change)
        fields = [
            controls.field(prefix + name, title=title, bend=1 if name == "sustain" else SHORT_TIMES)
            for name, title in _STAGES.items()
        ]
        self.setLayout(column(self.view, *fields, spacing=theme.HAIR))
        document.listen(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        if (voicing := self._document.instrument.voicing) is not self._shown:
            self._shown = voicing
            self.view.show_voicing(voicing)
