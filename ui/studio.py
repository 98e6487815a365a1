"""What every workspace is handed: the document, the sound, and ways to speak to the user."""

import time
from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from analysis.arrays import Floats
from analysis.errors import SinewrightError
from synth.devices.midi_input import ALL_PORTS, MidiInput
from synth.devices.player import OutputChoice, Player
from synth.edits.scope import Edit
from synth.sources.shapes import shape
from synth.timbre import Timbre
from ui.dialogs.questions import confirm
from ui.document import Document
from ui.jobs import Jobs
from ui.recovery import Recovery
from ui.settings import Settings
from ui.widgets.controls import Choices
from ui.wording import capitalised

BUFFER_SIZES = (64, 128, 256, 512, 1024, 2048)
MIDI_FILTERS = "MIDI files (*.mid *.midi *.MID);;All files (*)"
_TICK_MS = 33
_SETTINGS_EVERY_S = 2.0
_AUDITION_MS = 700
# An edit is heard before it is drawn: a redraw would hold the GIL and double the delay.
_SOUND_FIRST_S = 0.004


class Studio(QObject):
    tick = Signal()  # 30 times a second, for meters and playheads
    closing = Signal()
    # The main window answers these.
    said = Signal(str, object)
    warned = Signal(str, object)
    design_wanted = Signal(object)
    transients_wanted = Signal(object, int, str)

    def __init__(self) -> None:
        super().__init__()
        self.settings = Settings()
        self.document = Document(shape("saw"))
        self.jobs = Jobs(self.warn)
        self.recovery = Recovery(self.document, self.jobs, self.warn)
        buffer_frames = self.settings.get("buffer_frames", OutputChoice().buffer_frames)
        if buffer_frames not in BUFFER_SIZES:
            buffer_frames = OutputChoice().buffer_frames
        output = OutputChoice(self.settings.get("output_device", ""), buffer_frames, True)
        self.player = Player(self.document.timbre, output)
        self.midi = MidiInput(self.player.performer, self.settings.get("midi_port", ALL_PORTS))
        self.last_note = 60  # what Space plays, and what readouts in Hz refer to
        self._remembered_output, self._settings_due_at = output, 0.0
        self._sounding = self.document.timbre
        self._auditioned: int | None = None
        self.document.listen(self._hand_over)
        self._ticker = QTimer(self, interval=_TICK_MS)
        self._ticker.timeout.connect(self.tick)
        self._ticker.timeout.connect(self._keep_settings)
        self._ticker.start()
        self._audition_timer = QTimer(self, interval=_AUDITION_MS, singleShot=True)
        self._audition_timer.timeout.connect(self._end_audition)

    def start_devices(self) -> None:
        self.player.output.start()
        self.midi.start()

    def close(self) -> None:
        self._ticker.stop()
        self.closing.emit()
        self.midi.close()
        self.player.close()
        self.jobs.close()
        self.recovery.close()
        if self.settings.is_changed:
            self.settings.save()

    def edit(self, label: str, edit: Edit, gesture: object = None) -> None:
        """Apply an edit to the document; one that is refused leaves it untouched and says why."""
        try:
            self.document.apply(label, edit, gesture)
        except SinewrightError as error:
            self.warn(str(error))

    def audition(self) -> None:
        """Play a short note of the document's sound, unless one is being held."""
        held = self.player.performer.held_notes() - {self._auditioned}
        self._end_audition()
        if not held:
            self._auditioned = note = self.last_note
            self.player.once_ready(lambda: self.player.performer.press(note, 0.8))
            self._audition_timer.start()

    def say(self, text: str, choices: Choices = ()) -> None:
        """A passing remark in the status bar, with a button for each choice."""
        self.said.emit(text, choices)

    def warn(self, warnings: str | Iterable[str], choices: Choices = ()) -> None:
        """An error or warnings, shown until dismissed. Does nothing if there are none."""
        lines = [warnings] if isinstance(warnings, str) else list(warnings)
        if any(lines):
            self.warned.emit("\n".join(map(capitalised, filter(None, lines))), choices)

    def open_in_design(self, timbre: Timbre) -> None:
        """Make a new sound the document, after asking about unsaved edits, and show it."""
        self.design_wanted.emit(timbre)

    def open_in_transients(self, samples: Floats, rate_hz: int, name: str) -> None:
        self.transients_wanted.emit(samples, rate_hz, name)

    def ask_open_path(self, parent: QWidget, title: str, filters: str = "") -> Path | None:
        chosen, _ = QFileDialog.getOpenFileName(parent, title, self._folder(), filters)
        return self._remember_folder(chosen)

    def ask_save_path(self, parent: QWidget, title: str, name: str, filters: str) -> Path | None:
        """`name` is the suggestion; its extension is added to an answer that lacks it.

        So no answer can land on a file of another kind, such as the recording a sound came from.
        """
        suggestion = str(Path(self._folder()) / name)
        chosen, _ = QFileDialog.getSaveFileName(parent, title, suggestion, filters)
        path = self._remember_folder(chosen)
        if path and path.suffix.lower() != Path(name).suffix:
            path = path.with_name(path.name + Path(name).suffix)
            if path.exists() and not confirm(parent, f"{path.name} exists.", "Replace"):
                return None
        return path

    def _folder(self) -> str:
        return self.settings.get("folder", str(Path.home()))

    def _remember_folder(self, chosen: str) -> Path | None:
        if not chosen:
            return None
        self.settings.set("folder", str(Path(chosen).parent))
        return Path(chosen)

    def _keep_settings(self) -> None:
        # A device is remembered only once it has opened.
        if (output := self.player.output.choice) != self._remembered_output:
            self._remembered_output = output
            self.settings.set("output_device", output.device)
            self.settings.set("buffer_frames", output.buffer_frames)
        if self.settings.is_changed and time.monotonic() > self._settings_due_at:
            self._settings_due_at = time.monotonic() + _SETTINGS_EVERY_S
            self.jobs.run("", lambda _: self.settings.save(), key=self.settings, interrupts=False)

    def _hand_over(self) -> None:
        if self.document.timbre is not self._sounding:
            self._sounding = self.document.timbre
            self.player.set_timbre(self._sounding, head_start_s=_SOUND_FIRST_S)

    def _end_audition(self) -> None:
        if (note := self._auditioned) is not None:
            self._auditioned = None
            self.player.once_ready(lambda: self.player.performer.lift(note))
