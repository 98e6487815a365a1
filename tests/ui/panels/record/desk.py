"""The Record workspace with a user in front of it."""

import numpy as np
import soundfile
from PySide6.QtCore import QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication, QFileDialog

from tests.analysis.tone.notes import RATE, note, silence
from ui.panels.record.workspace import RecordWorkspace

LEFT = Qt.MouseButton.LeftButton
PATIENCE_MS = 240_000  # a first run compiles the kernels


def three_notes():
    """220, 330 and 440 Hz, from 0.4, 1.4 and 2.4 s, each 0.6 s long."""
    notes = [[silence(0.4), note(hz, seconds=0.6) / 2] for hz in (220, 330, 440)]
    return np.concatenate([*notes[0], *notes[1], *notes[2], silence(0.4)])


class Desk:
    def __init__(self, studio, qtbot, folder, monkeypatch):
        self.studio, self.qtbot, self.folder = studio, qtbot, folder
        self._monkeypatch = monkeypatch
        self.notices, self.designs = [], []
        studio.shell.warned.connect(lambda text, *_: self.notices.append(text))
        self.workspace = workspace = RecordWorkspace(studio.shell, studio.player, studio.recovery)
        workspace.design_wanted.connect(self.designs.append)
        self.session, self.pane = workspace.session, workspace.note_pane
        self.bar, self.waveform = workspace.timeline.bar, workspace.timeline.waveform
        qtbot.addWidget(workspace)
        workspace.resize(1280, 540)
        workspace.show()

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE_MS)

    def settle(self):
        self.wait(lambda: self.studio.jobs.is_idle)

    def wait_for_input(self):
        microphone = self.workspace.microphone
        self.wait(lambda: microphone.ring and microphone.ring.frames_done and microphone.devices)
        self.wait(self.workspace.record_button.isEnabled)

    def write(self, samples, name="sound.wav", rate_hz=RATE):
        soundfile.write(self.folder / name, samples, rate_hz, "FLOAT")
        return self.folder / name

    def open(self, samples, **options):
        self.workspace.open_file(self.write(samples, **options))
        self.settle()

    def press(self, button):
        self.qtbot.mouseClick(button, LEFT)

    def place(self, time_s):
        return QPoint(round(self.waveform.to_pixels(time_s, 0).x()), self.waveform.height() // 2)

    def click(self, time_s):
        self.qtbot.mouseClick(self.waveform.viewport(), LEFT, pos=self.place(time_s))
        self.settle()

    def drag(self, from_s, to_s):
        surface = self.waveform.viewport()
        self.qtbot.mousePress(surface, LEFT, pos=self.place(from_s))
        self.qtbot.mouseMove(surface, self.place(to_s))
        self.qtbot.mouseRelease(surface, LEFT, pos=self.place(to_s))
        self.settle()

    def wheel(self, time_s, notches, modifiers=Qt.KeyboardModifier.NoModifier):
        at, turn = QPointF(self.place(time_s)), QPoint(0, 120 * notches)
        rest = Qt.MouseButton.NoButton, modifiers, Qt.ScrollPhase.NoScrollPhase, False
        QApplication.sendEvent(self.waveform.viewport(), QWheelEvent(at, at, QPoint(), turn, *rest))

    def type_pitch(self, text):
        self.bar.pitch.selectAll()
        self.qtbot.keyClick(self.bar.pitch, Qt.Key.Key_Delete)
        self.qtbot.keyClicks(self.bar.pitch, text)
        self.qtbot.keyClick(self.bar.pitch, Qt.Key.Key_Return)
        self.settle()

    def will_answer(self, text):
        """Clicks that button in the next question."""

        def click():
            if not (box := QApplication.activeModalWidget()):
                QTimer.singleShot(10, self.workspace, click)
                return
            self.press(next(each for each in box.buttons() if each.text() == text))

        QTimer.singleShot(0, self.workspace, click)

    def will_save_as(self, path):
        self._monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
