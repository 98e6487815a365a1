"""The preset browser. The arrow keys step through the sounds and play each."""

from PySide6.QtWidgets import QLineEdit, QWidget

from presets.library import USER_CATEGORY, Preset, list_presets, preset_path, save_preset
from synth.instrument import Instrument
from ui import theme
from ui.dialogs.questions import ask_text, confirm
from ui.document import Document
from ui.panels.design.tabs.preset_list import PresetList
from ui.playback import Playback
from ui.shell import Shell
from ui.widgets.controls import ElidedLabel, button, column, combo, described, row

_ALL = "All"


class LibraryTab(QWidget):
    def __init__(self, shell: Shell, document: Document, playback: Playback) -> None:
        super().__init__()
        self._shell, self._document, self._playback = shell, document, playback
        self._presets: list[Preset] = []
        self._picked: Instrument | None = None
        self.search = QLineEdit(placeholderText="Search")
        described(self.search, "Search sounds", "By name or category")
        self.category = combo(
            "Category", "Show one kind of sound", [_ALL], lambda _: self._filter()
        )
        self.category.setMinimumWidth(96)
        self.list = PresetList(shell.jobs)
        self.hint = ElidedLabel("dim")
        self.save = button("Add to Mine…", "Keep the present sound in the library", self._save)
        self.delete = button("Delete", "Delete the selected sound of your own", self._delete)
        self.delete.setEnabled(False)
        self.revert = button("Reload", "Drop the edits, as an undo step", document.revert)
        self.revert.setEnabled(False)
        self.setLayout(
            column(
                theme.TIGHT,
                row((self.search, 1), self.category),
                (self.list, 1),
                self.hint,
                row(self.save, self.delete, None, self.revert),
                spacing=theme.TIGHT,
            )
        )
        self.search.textChanged.connect(self._filter)
        # Not before it is needed: its icon makes Qt load every image plug-in.
        self.search.textChanged.connect(lambda: self.search.setClearButtonEnabled(True))
        self.search.returnPressed.connect(self.list.setFocus)
        # Not the current row: Qt moves that when the list merely gains the focus.
        self.list.itemSelectionChanged.connect(self._pick)
        document.listen(self._follow_document)

    def showEvent(self, _event: object) -> None:
        if not self._presets:
            self._reload()

    def _reload(self) -> None:
        self._shell.jobs.run("", lambda _: list_presets(), self._fill, key="library")

    def _fill(self, library: tuple[list[Preset], list[str]]) -> None:
        self.delete.setEnabled(False)
        self._presets, warnings = library
        self._shell.warn(warnings)
        self.list.show_presets(self._presets)
        chosen = self.category.currentText()
        self.category.clear()
        self.category.addItems([_ALL, *dict.fromkeys(each.category for each in self._presets)])
        self.category.setCurrentText(chosen)
        self._filter()

    def _filter(self) -> None:
        words, category = self.search.text().casefold().split(), self.category.currentText()
        shown = 0
        for place, preset in enumerate(self._presets):
            text = f"{preset.name} {preset.category}".casefold()
            fits = category in (_ALL, preset.category) and all(word in text for word in words)
            self.list.setRowHidden(place, not fits)
            shown += fits
        self.hint.setText("↑ and ↓ play each sound" if shown else "No sound fits; clear the search")

    def _selected(self) -> Preset | None:
        items = self.list.selectedItems()
        return self._presets[self.list.row(items[0])] if items else None

    def _pick(self) -> None:
        preset = self._selected()
        self.delete.setEnabled(bool(preset and preset.path))
        if preset:
            self._shell.jobs.run("", lambda _: preset.load_instrument(), self._offer, key="preset")

    def _offer(self, sound: Instrument) -> None:
        """Nothing is asked: Undo brings the sound before it back."""
        kept, self._picked = self._document.is_at_risk, sound
        self._document.load(self._picked)
        self._shell.say("Undo brings your edited sound back" if kept else sound.credit)
        self._playback.audition()

    def _follow_document(self) -> None:
        document = self._document
        self.revert.setEnabled(document.is_unsaved and document.instrument is not document.loaded)
        if self._picked and self._document.loaded is not self._picked:
            self._picked = None
            self.list.clearSelection()

    def _save(self) -> None:
        document, jobs = self._document, self._shell.jobs
        sound, path, mark_saved = document.instrument, document.path, document.saver()
        if not (name := ask_text(self, "Name of the sound", sound.name)):
            return

        def write(is_taken: bool) -> None:
            if not is_taken or confirm(self, f"You have a sound {name}.", "Replace"):
                jobs.run("", lambda _: save_preset(sound, name), saved)

        def saved(_path: object) -> None:
            if path is None:
                mark_saved(None)
            self._shell.say(f"Added {name} to {USER_CATEGORY}")
            self._reload()

        jobs.run("", lambda _: preset_path(name).exists(), write)

    def _delete(self) -> None:
        preset = self._selected()
        if preset and (path := preset.path) and confirm(self, f"Delete {preset.name}?", "Delete"):
            self._shell.jobs.run("", lambda _: path.unlink(), lambda _: self._reload())
