"""Chooses the note of the instrument that the editors show."""

from PySide6.QtWidgets import QListWidget

from analysis.notes import note_name
from ui.document import Document
from ui.playback import Playback
from ui.shell import Shell
from ui.widgets.controls import column, described
from ui.widgets.pane import Toolbar, View


class KeysView(View):
    def __init__(self, shell: Shell, document: Document, playback: Playback) -> None:
        super().__init__()
        self._document = document
        self.tools = Toolbar()
        self.notes = described(QListWidget(), "Notes")
        self.notes.clicked.connect(lambda index: document.choose_place(index.row()))
        self.setLayout(column(self.notes))
        document.listen(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        self.notes.clear()
        notes = self._document.instrument.notes
        self.notes.addItems([f"{note_name(note.key)}, velocity {note.velocity}" for note in notes])
        self.notes.setCurrentRow(self._document.place)
