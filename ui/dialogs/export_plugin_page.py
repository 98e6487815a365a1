"""The export dialog's choice of a VST3 instrument."""

from pathlib import Path

from PySide6.QtWidgets import QLineEdit

from analysis.errors import SinewrightError
from analysis.progress import Progress
from presets.exchange.export import SUFFIXES, ExportOptions, export_sound
from presets.exchange.names import safe_file_name
from presets.exchange.plugin.systems import SYSTEMS, plugin_folder, this_system
from ui.dialogs.export_page import ExportPage, Work
from ui.dialogs.questions import confirm
from ui.document import Document
from ui.panels.modulation.midi.tuning_choice import remembered
from ui.shell import Shell
from ui.widgets.controls import label

_ABOUT = (
    "The whole sound with Sinewright's engine and your tuning, for a DAW. Its settings and"
    " macros become parameters. The first export takes up to a minute."
)
_PLACES = {"This computer's plug-in folder": True, "Another folder…": False}


class PluginPage(ExportPage):
    def __init__(self, shell: Shell, document: Document) -> None:
        super().__init__(document, "Plug-in (VST3)", SUFFIXES["vst3"], "DAWs", _ABOUT)
        self._tuning = remembered(shell.settings).tuning()
        tip = "Of the bundle. Keep it, and projects that use an earlier export play this one"
        self._name = self.add("Name", tip, QLineEdit(safe_file_name(document.instrument.name)))
        systems = {system.title: key for key, system in SYSTEMS.items()}
        self._system = self.add_menu("System", "Where the DAW runs", systems, this_system())
        self._tried = label(role="dim", wrap=True)
        self.form.addRow("", self._tried)
        self._place = self.add_menu("Put it in", "DAWs search the plug-in folder", _PLACES, True)
        self._folder = label(role="dim", wrap=True)
        self.form.addRow("", self._folder)
        self._system.currentIndexChanged.connect(self._follow_system)
        self._place.currentIndexChanged.connect(self._describe)
        self._describe()

    def work(self) -> Work:
        options = ExportOptions(systems=(self._system.currentData(),), tuning=self._tuning)
        instrument = self.document.instrument

        def write(path: Path, progress: Progress) -> tuple[str, ...]:
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise SinewrightError(f"cannot make {path.parent}: {error.strerror}") from error
            return export_sound(instrument, path, "vst3", options, progress=progress)

        return write

    def ask_path(self, shell: Shell) -> Path | None:
        """By its folder, since a file dialog would walk into a bundle instead of choosing it."""
        is_installed = self._place.currentData()
        folder = (
            plugin_folder() if is_installed else shell.ask_folder(self, f"Export: {self.title}")
        )
        if folder is None:
            return None
        path = folder / (safe_file_name(self._name.text().removesuffix(self.suffix)) + self.suffix)
        text = f"{path.name} exists. Projects that use it will play this sound."
        return path if not path.exists() or confirm(self, text, "Replace") else None

    def _follow_system(self) -> None:
        is_here = self._system.currentData() == this_system()
        self._place.setCurrentIndex(self._place.findData(is_here))
        self._describe()

    def _describe(self) -> None:
        self._tried.setText(
            f"Plug-ins for it have been {SYSTEMS[self._system.currentData()].tried}."
        )
        self._folder.setText(str(plugin_folder()) if self._place.currentData() else "")
