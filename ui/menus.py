"""The main window's menus and their shortcuts."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from ui.dialogs.shortcuts_dialog import ShortcutsDialog

if TYPE_CHECKING:
    from ui.main_window import MainWindow


class Menus:
    def __init__(self, window: "MainWindow") -> None:
        self._window, self._document = window, window.studio.document
        self.actions: dict[str, QAction] = {}
        bar, transport = window.menuBar(), window.keyboard.transport

        menu = bar.addMenu("&File")
        self._add(menu, "&New", "Ctrl+N", window.new_sound)
        self._add(menu, "&Open…", "Ctrl+O", window.opening.choose)
        self.recent = menu.addMenu("Open &recent")
        self.recent.aboutToShow.connect(self._list_recent)
        menu.addSeparator()
        self._add(menu, "&Save", "Ctrl+S", window.save)
        self._add(menu, "Save &as…", "Ctrl+Shift+S", window.saving.save_as)
        self._add(menu, "&Export…", "Ctrl+E", window.export)
        menu.addSeparator()
        self._add(menu, "&Quit", "Ctrl+Q", window.close)

        menu = bar.addMenu("&Edit")
        self._add(menu, "&Undo", "Ctrl+Z", self._document.undo)
        redo = self._add(menu, "&Redo", "", self._document.redo)
        redo.setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])

        menu = bar.addMenu("&View")
        for number, name in enumerate(window.WORKSPACES, 1):
            self._add(menu, f"&{name}", f"Ctrl+{number}", partial(window.show_workspace, name))

        menu = bar.addMenu("&Sound")
        self._add(menu, "&Hold the keys", "Ctrl+L", window.keyboard.hold.click)
        self._add(menu, "&Panic", "Esc", window.panic)
        self._add(menu, "Play a &MIDI file…", "Ctrl+P", transport.toggle_midi)
        self._add(menu, "&Record what you play…", "Ctrl+R", transport.toggle_tape)
        self._add(menu, "&Audio and MIDI…", "Ctrl+,", window.choose_devices)

        self._add(bar.addMenu("&Help"), "&Shortcuts", "F1", self._show_shortcuts)
        self._document.listen(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        """Undo acts on the sound, so it is off while another workspace hides the sound."""
        in_design = self._window.workspace_name == "Design"
        steps = {"Undo": self._document.undo_label, "Redo": self._document.redo_label}
        for name, step in steps.items():
            self.actions[name].setEnabled(in_design and step is not None)
            self.actions[name].setText(f"&{name} {(step or '').lower()}".strip())

    def _add(self, menu: QMenu, text: str, keys: str, run: Callable[[], object]) -> QAction:
        action = self.actions[text.replace("&", "").rstrip("…")] = menu.addAction(text)
        action.setShortcut(QKeySequence(keys))
        action.triggered.connect(lambda: run())
        return action

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in self._window.saving.recent():
            self.recent.addAction(path.replace("&", "&&"), partial(self._window.opening.open, path))
        if self.recent.isEmpty():
            self.recent.addAction("Nothing yet").setEnabled(False)

    def _show_shortcuts(self) -> None:
        dialog = ShortcutsDialog(self._window, self.actions)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.show()
