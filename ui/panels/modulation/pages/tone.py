"""The filter, the spectrum, the morph and the way through the frames."""

from PySide6.QtWidgets import QWidget

from synth.engine.snapshot import Snapshot
from synth.voicing import OPEN_HZ
from ui.document import Document
from ui.panels.modulation.controls.filter_curve import FilterCurve
from ui.panels.modulation.controls.live_controls import LiveControls
from ui.panels.modulation.pages.layout import SHORT_TIMES, groups
from ui.panels.modulation.pages.partner import PartnerRow
from ui.shell import Shell
from ui.widgets.controls import label, row

_FILTERS = {
    "lowpass": "Low-pass",
    "highpass": "High-pass",
    "bandpass": "Band-pass",
    "notch": "Notch",
    "comb": "Comb",
    "vowel": "Vowel",
    "off": "Off",
}
_FIRST_CUTOFF_HZ = 800.0


class TonePage(QWidget):
    def __init__(self, shell: Shell, document: Document, controls: LiveControls) -> None:
        super().__init__()
        self._document, self._fields = document, controls.fields
        field = controls.field
        kind = controls.choice("filter_type", _FILTERS, self._audible_cutoff)
        self.steep, self.formants = map(controls.switch, ("filter_steep", "keep_formants"))
        self.curve = FilterCurve()
        self.partner = PartnerRow(shell, document)
        filtering = ("filter_hz", "filter_resonance", "filter_tracking", "filter_vowel")
        spectrum = [field("tilt_db"), field("odd_even"), field("stretch", bend=SHORT_TIMES)]
        self.setLayout(
            groups(
                {
                    "": [
                        row(label("Filter", "heading"), None, self.steep, kind),
                        *(self.curve, *map(field, filtering)),
                    ],
                    "Spectrum": [*spectrum, field("dynamics")],
                    "Morph and frames": [self.partner, *map(field, ("morph", "position", "speed"))],
                    "Brightness": [
                        *map(field, ("velocity_brightness", "sweep_octaves", "sweep_s"))
                    ],
                    "Recordings": [field("noise_level"), field("pitch_depth"), self.formants],
                }
            )
        )
        self.curve.changed.connect(controls.change)
        controls.heard.connect(self._show_heard)
        self._shown: object = None
        document.listen(self._refresh)
        self._refresh()

    def _audible_cutoff(self, kind: str) -> dict[str, float]:
        """At the top a low-pass is off, but a high-pass would leave nothing."""
        is_open = self._document.instrument.voicing.filter_hz == OPEN_HZ
        return {"filter_hz": _FIRST_CUTOFF_HZ} if is_open and kind not in ("lowpass", "off") else {}

    def _show_heard(self, snapshot: Snapshot) -> None:
        if self.isVisible():
            self.curve.show_heard(snapshot)

    def showEvent(self, _event: object) -> None:
        self._refresh()

    def _refresh(self) -> None:
        instrument = self._document.instrument
        if instrument is self._shown or not self.isVisible():
            return
        self._shown, voicing, partner = instrument, instrument.voicing, instrument.partner
        self.curve.show_voicing(voicing)
        self._fields["filter_vowel"].setVisible(voicing.filter_type == "vowel")
        timbres = [note.timbre for note in instrument.notes + (partner.notes if partner else ())]
        usable = {
            "morph": partner is not None,
            **dict.fromkeys(("position", "speed"), any(each.frames > 1 for each in timbres)),
            "noise_level": any(each.noise is not None for each in timbres),
            "pitch_depth": any((each.pitch != 1).any() for each in timbres),
        }
        for name, is_usable in usable.items():
            self._fields[name].setEnabled(is_usable)
        self.steep.setEnabled(voicing.filter_type not in ("comb", "vowel", "off"))
