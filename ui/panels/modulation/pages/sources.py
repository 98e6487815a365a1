"""The LFOs, the two free envelopes, the macros and a wheel."""

from fractions import Fraction
from functools import partial

from PySide6.QtWidgets import QLineEdit, QWidget

from synth.devices.player import Player
from synth.engine.snapshot import Snapshot
from synth.routes import SOURCES
from synth.setting import Setting
from synth.voicing import LFO_SHAPES, MACROS, SETTINGS
from ui import theme
from ui.document import Document
from ui.panels.modulation.controls.live_controls import LiveControls
from ui.panels.modulation.pages.envelope import EnvelopeBox
from ui.panels.modulation.pages.layout import groups, scroll_to_end
from ui.widgets.controls import Item, Segments, boxed, column, described, label, row
from ui.widgets.number_field import NumberField

_LFOS = ("lfo1", "lfo2", "lfo3")
_TIMINGS = {"key": "From the key", "free": "Free", "tempo": "In tempo"}
_NOTE_VALUES = (
    {4.0 * bars: f"{bars} bar{'s' * (bars > 1)}" for bars in (16, 8, 4, 2, 1)}
    | {
        float(Fraction(4, part) * length): f"1/{part}{word}"
        for part in (2, 4, 8, 16)
        for length, word in ((Fraction(3, 2), " dotted"), (1, ""), (Fraction(2, 3), " triplet"))
    }
    | {4 / 32: "1/32"}
)
_WHEEL = Setting("Wheel", 0.0, 0, 1, "", "The modulation wheel; not kept with the sound")
_WHEEL_MESSAGE = (0xB0, 1)
_SETTLING_TICKS = 10
_NAME_PX = 84
_LONGEST_NAME = 40


class SourcesPage(QWidget):
    def __init__(self, document: Document, controls: LiveControls, player: Player) -> None:
        super().__init__()
        self._document, self._controls = document, controls
        self._rates = {lfo: controls.field(f"{lfo}_hz", title="") for lfo in _LFOS}
        self._beats = {lfo: controls.choice(f"{lfo}_beats", _NOTE_VALUES) for lfo in _LFOS}
        self.envelopes = {
            f"Envelope {n}": EnvelopeBox(document, controls, f"env{n}") for n in (1, 2)
        }
        tips = dict.fromkeys(self.envelopes, "Starts with each key")
        self.which = Segments(tips, self._show_envelope)
        self.names = [self._macro_name(number) for number in range(MACROS)]
        macros = [
            row(name, (controls.field(f"macro{number}", title=""), 1), spacing=theme.TIGHT)
            for number, name in enumerate(self.names, 1)
        ]
        self.tempo, self.clock = controls.field("tempo_bpm", span=(40, 240)), label("", "dim")
        self.clock.hide()
        self._ticks_followed = 0
        self.tempo.changed.connect(lambda *_: setattr(self, "_ticks_followed", 0))
        self.wheel = NumberField(_WHEEL)
        self.wheel.changed.connect(
            lambda value, _: player.performer.receive([*_WHEEL_MESSAGE, round(127 * value)])
        )
        lfos = [*map(self._lfo, _LFOS), self.tempo, self.clock]
        envelopes: list[Item] = [row(self.which, None), *self.envelopes.values()]
        self.setLayout(
            groups({"Macros": [*macros, self.wheel], "": [*lfos, theme.GAP, *envelopes]})
        )
        self._show_envelope("Envelope 1")
        controls.heard.connect(self._show_heard)
        document.listen(self._refresh)
        self._refresh()

    def show_source(self, source: str) -> None:
        if is_envelope := source.startswith("env"):
            self._show_envelope(SOURCES[source].label)
        scroll_to_end(self, bottom=is_envelope)

    def _show_envelope(self, title: str) -> None:
        self.which.choose(title)
        for each, box in self.envelopes.items():
            box.setVisible(each == title)

    def _lfo(self, lfo: str) -> QWidget:
        title = label(f"LFO {lfo[-1]}", "heading")
        title.setStyleSheet(f"color: {theme.SOURCE_COLOURS[lfo]}")
        title.setFixedWidth(_NAME_PX // 2)
        shape = self._controls.choice(f"{lfo}_shape", {s: s.capitalize() for s in LFO_SHAPES})
        timing = self._controls.choice(f"{lfo}_mode", _TIMINGS)
        heading = row(title, (shape, 1), (timing, 1), spacing=theme.TIGHT)
        pace = row(_NAME_PX // 2 + theme.TIGHT, self._rates[lfo], self._beats[lfo], spacing=0)
        return boxed(column(heading, pace, theme.TIGHT, spacing=theme.HAIR))

    def _macro_name(self, number: int) -> QLineEdit:
        usual = SETTINGS[f"macro{number + 1}"].label
        entry = QLineEdit(placeholderText=usual, maxLength=_LONGEST_NAME)
        entry.setFixedWidth(_NAME_PX)
        entry.editingFinished.connect(partial(self._rename, number))
        entry.returnPressed.connect(entry.focusNextChild)  # the letter keys play again
        return described(entry, f"{usual} name", "Type a name")

    def _rename(self, number: int) -> None:
        entry, names = self.names[number], list(self._document.instrument.voicing.macro_names)
        if entry.isModified() and entry.text().strip() != names[number]:
            names[number] = entry.text().strip()
            self._document.apply_to_instrument("Name", lambda old: old.voiced(macro_names=names))
        entry.setModified(False)

    def _show_heard(self, snapshot: Snapshot) -> None:
        if abs(snapshot.wheel - self.wheel.value) > 0.01 and not self.wheel.entry.hasFocus():
            self.wheel.set_value(round(snapshot.wheel, 2))
        is_followed = abs(snapshot.tempo_bpm - self.tempo.value) > 1 and snapshot.tempo_bpm > 0
        # Just after the field has moved, the engine is still a moment behind it.
        self._ticks_followed = (self._ticks_followed + 1) * is_followed
        self.clock.setVisible(self._ticks_followed > _SETTLING_TICKS)
        self.clock.setText(f"Following {snapshot.tempo_bpm:.0f} BPM from MIDI")

    def _refresh(self) -> None:
        voicing = self._document.instrument.voicing
        for lfo in _LFOS:
            in_tempo = getattr(voicing, f"{lfo}_mode") == "tempo"
            self._rates[lfo].setVisible(not in_tempo)
            self._beats[lfo].setVisible(in_tempo)
        for entry, name in zip(self.names, voicing.macro_names, strict=True):
            if not entry.isModified() and entry.text() != name:
                entry.setText(name)
