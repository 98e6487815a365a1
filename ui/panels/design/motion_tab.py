"""Morphing, pitch movement, and how a recorded sound's frames are played."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from presets.library import Preset, list_presets
from presets.opening import open_sound
from synth.audible import audible
from synth.edits.motion import with_partner
from synth.timbre import Timbre
from ui.document import Document
from ui.panels.design.voicing_controls import VoicingControls
from ui.shell import Shell
from ui.widgets.controls import ElidedLabel, button, column, label, menu_button, row, scrolling


class MotionTab(QWidget):
    def __init__(self, shell: Shell, document: Document) -> None:
        super().__init__()
        self._shell, self._document = shell, document
        controls = VoicingControls(document, self)
        field = controls.field
        self.choose = menu_button("Morph to", "Choose the sound to morph towards", QMenu(self))
        self.partner = ElidedLabel()
        self.morph = field("morph")
        self.keep = button(
            "Keep the blend",
            "Make the blend the sound that you edit",
            lambda: document.apply("Keep the blend", audible),
        )
        self.remove = button("Remove", "Drop the partner", lambda: self._pair(None))
        self.noise, self.curve, self.speed = map(field, ("noise_level", "pitch_depth", "speed"))
        self.formants = controls.switch("keep_formants")
        hint = label("The modulation wheel morphs, too.", "dim", wrap=True)
        content = column(
            *(4, label("Morph", "heading"), row(self.choose, (self.partner, 1)), self.morph),
            *(row(self.keep, self.remove, None), hint),
            *(8, label("Frames and recordings", "heading")),
            *(self.speed, self.noise, self.curve, self.formants),
            *(8, label("Pitch", "heading"), field("vibrato_cents", bend=2), field("vibrato_hz")),
            *(field("bend_semitones"), field("glide_s"), controls.switch("mono"), None),
            spacing=4,
        )
        self.setLayout(column(scrolling(content)))
        self._document.listen(self._refresh)
        self._refresh()

    def showEvent(self, _event: object) -> None:
        self._shell.jobs.run("", lambda _: list_presets()[0], self._fill_menu, key="partners")

    def _fill_menu(self, presets: list[Preset]) -> None:
        menu = self.choose.menu()
        menu.clear()
        groups: dict[str, QMenu] = {}
        for preset in presets:
            if preset.category not in groups:
                groups[preset.category] = menu.addMenu(preset.category)
            text = preset.name.replace("&", "&&")
            groups[preset.category].addAction(text, partial(self._load, preset.load))
        menu.addSeparator()
        menu.addAction("A file…", self._choose_file)

    def _choose_file(self) -> None:
        if path := self._shell.ask_open_path(self, "Morph to"):
            self._shell.jobs.run(
                f"Opening {path.name}",
                lambda progress: open_sound(path, progress=progress).timbre,
                self._pair,
                key="partner",
            )

    def _load(self, load: Callable[[], Timbre]) -> None:
        self._shell.jobs.run("", lambda _: load(), self._pair, key="partner")

    def _pair(self, partner: Timbre | None) -> None:
        amount = self._document.timbre.voicing.morph or 0.5
        self._document.apply("Morph partner", lambda timbre: with_partner(timbre, partner, amount))

    def _refresh(self) -> None:
        timbre = self._document.timbre
        self.partner.setText((timbre.partner.name or "Untitled") if timbre.partner else "")
        for control in (self.morph, self.keep, self.remove):
            control.setEnabled(timbre.partner is not None)
        self.speed.setEnabled(timbre.frames > 1 or timbre.partner is not None)
        self.noise.setEnabled(timbre.noise is not None)
        self.curve.setEnabled(bool((timbre.pitch != 1).any()))
        self.formants.setEnabled(timbre.root_hz is not None)
