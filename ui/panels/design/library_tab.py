"""The preset browser. The arrow keys step through the sounds and play each."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QIcon, QPainter, QPen, QPixmap
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QWidget

from analysis.arrays import Floats
from analysis.errors import SinewrightError
from analysis.progress import Progress
from presets.library import USER_CATEGORY, Preset, list_presets, preset_path, save_preset
from synth.edits.waveform import series_at
from synth.frames import loudest_moment_s
from synth.instrument import Instrument
from ui import theme
from ui.dialogs.questions import ask_text, confirm
from ui.document import Document
from ui.playback import Playback
from ui.shell import Shell
from ui.widgets.controls import ElidedLabel, button, column, combo, described, row

_THUMBNAIL = QSize(52, 22)
_THUMBNAIL_SCALE = 2  # sharp on dense screens too
_ALL = "All"


class _Entry(NamedTuple):
    preset: Preset
    period: Floats


class LibraryTab(QWidget):
    def __init__(self, shell: Shell, document: Document, playback: Playback) -> None:
        super().__init__()
        self._shell, self._document, self._playback = shell, document, playback
        self._entries: list[_Entry] = []
        self._picked: Instrument | None = None
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        described(self.search, "Search sounds", "By name or category")
        self.category = combo(
            "Category", "Show one kind of sound", [_ALL], lambda _: self._filter()
        )
        self.category.setMinimumWidth(96)
        self.list = described(QListWidget(), "Sounds")
        self.list.setIconSize(_THUMBNAIL)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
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
        self.search.returnPressed.connect(self.list.setFocus)
        # Not the current row: Qt moves that when the list merely gains the focus.
        self.list.itemSelectionChanged.connect(self._pick)
        document.listen(self._follow_document)

    def showEvent(self, _event: object) -> None:
        if not self._entries:
            self._reload()

    def _reload(self) -> None:
        self._shell.jobs.run("", _read_library, self._fill, key="library")

    def _fill(self, library: tuple[list[_Entry], list[str]]) -> None:
        with QSignalBlocker(self.list):  # the selection moves as rows vanish, and would pick each
            self.list.clear()
        self.delete.setEnabled(False)
        self._entries, warnings = library
        self._shell.warn(warnings)
        for entry in self._entries:
            self.list.addItem(QListWidgetItem(_thumbnail(entry.period), entry.preset.name))
        chosen = self.category.currentText()
        self.category.clear()
        self.category.addItems(
            [_ALL, *dict.fromkeys(each.preset.category for each in self._entries)]
        )
        self.category.setCurrentText(chosen)
        self._filter()

    def _filter(self) -> None:
        words, category, shown = (
            self.search.text().casefold().split(),
            self.category.currentText(),
            0,
        )
        for place, (preset, _) in enumerate(self._entries):
            text = f"{preset.name} {preset.category}".casefold()
            fits = category in (_ALL, preset.category) and all(word in text for word in words)
            self.list.setRowHidden(place, not fits)
            shown += fits
        self.hint.setText("↑ and ↓ play each sound" if shown else "No sound fits; clear the search")

    def _selected(self) -> Preset | None:
        items = self.list.selectedItems()
        return self._entries[self.list.row(items[0])].preset if items else None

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


def _read_library(progress: Progress) -> tuple[list[_Entry], list[str]]:
    presets, warnings = list_presets()
    entries: list[_Entry] = []
    for preset in presets:
        progress(len(entries) / len(presets))
        try:
            timbre = preset.load()
        except SinewrightError as error:
            warnings.append(str(error))
            continue
        period = series_at(timbre, loudest_moment_s(timbre)).samples(
            _THUMBNAIL_SCALE * _THUMBNAIL.width()
        )
        entries.append(_Entry(preset, period / (np.abs(period).max() or 1)))
    return entries, warnings


def _thumbnail(period: Floats) -> QIcon:
    picture = QPixmap(_THUMBNAIL * _THUMBNAIL_SCALE)
    picture.fill(Qt.GlobalColor.transparent)
    heights = picture.height() * (0.5 - 0.38 * period)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(theme.colour(theme.ACCENT), _THUMBNAIL_SCALE))
        painter.drawPolyline([QPointF(x, y) for x, y in enumerate(heights)])
    return QIcon(picture)
