"""The one window: a header, the current workspace, the keyboard and the status bar."""

import importlib
from functools import partial
from typing import Any, ClassVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QDialog, QLineEdit, QMainWindow, QStackedWidget, QTabBar

from analysis.arrays import Floats
from synth.sources.shapes import shape
from synth.timbre import Timbre
from ui.dialogs.questions import confirm, may_discard
from ui.menus import Menus
from ui.opening import Opening
from ui.panels.design.workspace import DesignWorkspace
from ui.panels.keyboard_bar import KeyboardBar
from ui.panels.status_line import StatusLine
from ui.saving import Saving
from ui.studio import Studio
from ui.widgets.controls import ElidedLabel, boxed, column, described, row
from ui.widgets.notice import Notice


class MainWindow(QMainWindow):
    WORKSPACES: ClassVar = ("Design", "Record", "Transients")

    def __init__(self, studio: Studio) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.studio = studio
        self.saving, self.opening = Saving(studio, self), Opening(self)
        self._given_up: Timbre | None = None  # the sound that need not be saved on closing
        self.tabs = described(QTabBar(drawBase=False), "Workspace")
        self.tabs.setObjectName("workspaces")
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.tabs.setUsesScrollButtons(False)
        for name in self.WORKSPACES:
            self.tabs.addTab(name)
        self.name = ElidedLabel()
        self.name.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.design = DesignWorkspace(studio, self.saving.when_replaceable)
        self._workspaces: dict[str, Any] = {"Design": self.design}
        self._stack = QStackedWidget()
        self._stack.addWidget(self.design)
        self.keyboard = KeyboardBar(studio)
        header = row(self.tabs, (self.name, 1), self.keyboard.output_level, spacing=12)
        layout = column(header, (self._stack, 1), self.keyboard, spacing=6)
        layout.setContentsMargins(10, 0, 10, 2)
        self.setCentralWidget(boxed(layout))
        self.notice = Notice(self._stack)
        self.status = StatusLine(studio, self.choose_devices)
        self.setStatusBar(self.status)
        self.menus = Menus(self)
        self.resize(1280, 720)
        self.design.harmonics.bars.setFocus()

        self.tabs.currentChanged.connect(lambda index: self.show_workspace(self.WORKSPACES[index]))
        studio.warned.connect(self.notice.tell)
        studio.design_wanted.connect(self._take_into_design)
        studio.transients_wanted.connect(self._take_into_transients)
        studio.document.listen(self._show_title)
        self._show_title()
        studio.warn(studio.settings.problem)

    @property
    def workspace_name(self) -> str:
        return str(self.WORKSPACES[self.tabs.currentIndex()])

    def show_workspace(self, name: str) -> Any:
        """Record and Transients are built when first wanted, which keeps the start quick."""
        if name not in self._workspaces:
            module = importlib.import_module(f"ui.panels.{name.lower()}.workspace")
            self._workspaces[name] = getattr(module, f"{name}Workspace")(self.studio)
            self._stack.addWidget(self._workspaces[name])
        self._stack.setCurrentWidget(self._workspaces[name])
        self.tabs.setCurrentIndex(self.WORKSPACES.index(name))
        self.notice.raise_()
        self.menus.refresh()
        return self._workspaces[name]

    def new_sound(self) -> None:
        self._take_into_design(shape("sine"), unsaved=False)

    def save(self) -> None:
        """Saves what is in front of the user: a new take in Record, and otherwise the sound."""
        shown = self._workspaces[self.workspace_name]
        if self.workspace_name == "Record" and shown.has_unsaved_take:
            shown.save_take(lambda: None)
        else:
            self.saving.save()

    def export(self) -> None:
        from ui.dialogs.export_dialog import ExportDialog

        self._show_dialog(ExportDialog(self.studio, self))

    def choose_devices(self) -> None:
        from ui.dialogs.devices_dialog import DevicesDialog

        self._show_dialog(DevicesDialog(self.studio, self))

    def panic(self) -> None:
        """Silence everything, close the notice, and give the letter keys back to the piano."""
        self.keyboard.panic()
        self.notice.hide()
        if isinstance(focus := QApplication.focusWidget(), QLineEdit):
            focus.setModified(False)  # or a half-typed value would be taken
            focus.clearFocus()

    def showEvent(self, _event: QShowEvent) -> None:
        self.windowHandle().installEventFilter(self.keyboard.keys)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        files = [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]
        for path in files[:1]:
            self.opening.open(path)
            event.acceptProposedAction()

    def closeEvent(self, event: QCloseEvent) -> None:
        """Saving happens in the background, and closes the window again when it is done."""
        document, record = self.studio.document, self._workspaces.get("Record")
        event.ignore()
        if document.is_unsaved and document.timbre is not self._given_up:
            if not may_discard(self, self.saving.question, lambda: self.saving.save(self.close)):
                return
            self._given_up = document.timbre
        if record and record.has_unsaved_take:
            save = partial(record.save_take, self.close)
            if not may_discard(self, "Save the recorded take?", save):
                return
        transients = self._workspaces.get("Transients")
        question = "The points placed in Transients are not saved. Exporting the nodes keeps them."
        if transients and transients.has_unsaved_points and not confirm(self, question, "Quit"):
            return
        event.accept()

    def _show_dialog(self, dialog: QDialog) -> None:
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _take_into_design(self, timbre: Timbre, unsaved: bool = True) -> None:
        def load() -> None:
            self.studio.document.load(timbre, unsaved=unsaved)
            self.notice.hide()
            self.show_workspace("Design")

        self.saving.when_replaceable(load)

    def _take_into_transients(self, samples: Floats, rate_hz: int, name: str) -> None:
        self.show_workspace("Transients").open_samples(samples, rate_hz, name)

    def _show_title(self) -> None:
        title = " ".join(self.saving.title.split())[:200] + " •" * self.studio.document.is_unsaved
        if title != self.name.text():
            self.name.setText(title)
            self.setWindowTitle(f"{title.replace('[*]', '[*][*]')} – Sinewright")
