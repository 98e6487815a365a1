"""The status bar: remarks, the progress of slow work, and the state of the audio."""

import time
from collections.abc import Callable

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar

from synth.devices.player import Player
from ui import theme
from ui.jobs import Job
from ui.shell import Shell
from ui.widgets.controls import (
    ChoiceButtons,
    Choices,
    ElidedLabel,
    button,
    described,
    label,
    set_role,
)

_HINT = "Play on the middle row of letter keys, or hold Space. F1 lists all shortcuts."
_REMARK_MS = 15_000
_AUDIO_EVERY_S = 0.25  # figures that change any faster cannot be read
_LONGEST_STATE = 90


class StatusLine(QStatusBar):
    def __init__(self, shell: Shell, player: Player, choose_devices: Callable[[], object]) -> None:
        super().__init__(sizeGripEnabled=False)
        self._shell, self._player = shell, player
        self._remark = _HINT
        self._audio_shown_at = 0.0
        self._last_problem = ""
        self.message = ElidedLabel("dim")
        self.progress = described(QProgressBar(maximum=1000, textVisible=False), "Progress")
        self.progress.setFixedWidth(140)
        self.cancel = button("Cancel", "Stop this work", self._cancel)
        self.audio = label("", "dim")
        self.audio.setMinimumWidth(1)  # its text must not widen the window
        self.devices = button("Devices…", "Choose the audio output and MIDI input", choose_devices)
        self.setContentsMargins(theme.GAP, 0, theme.GAP, theme.HAIR)
        self.choices = ChoiceButtons(lambda: self._say(""))
        self.addWidget(self.message, 1)
        self.addPermanentWidget(self.choices)
        for widget in (self.progress, self.cancel, self.audio, self.devices):
            self.addPermanentWidget(widget)
        self._timer = QTimer(self, interval=_REMARK_MS, singleShot=True)
        self._timer.timeout.connect(lambda: self._say(""))
        shell.said.connect(self._say)
        shell.tick.connect(self._refresh)
        self._refresh()

    def _say(self, text: str, choices: Choices = ()) -> None:
        self._remark = text or _HINT
        self.choices.offer(choices)
        if choices:  # they stay on offer until the next remark
            self._timer.stop()
        else:
            self._timer.start()

    def _shown_jobs(self) -> list[Job]:
        return [job for job in self._shell.jobs.running if job.label and not job.is_cancelled]

    def _cancel(self) -> None:
        for job in self._shown_jobs()[-1:]:
            job.cancel()
            self._say("Cancelled")

    def _refresh(self) -> None:
        jobs = self._shown_jobs()
        self.progress.setVisible(bool(jobs))
        self.cancel.setVisible(bool(jobs))
        self.choices.setVisible(not jobs)
        self.message.setText(f"{jobs[-1].label}…" if jobs else self._remark)
        if jobs:
            self.progress.setValue(round(1000 * jobs[-1].share))
        if time.monotonic() - self._audio_shown_at >= _AUDIO_EVERY_S:
            self._audio_shown_at = time.monotonic()
            self._show_audio()

    def _show_audio(self) -> None:
        output = self._player.output
        stream, problem = output.stream, output.problem
        running = stream is not None and output.state == "running"
        if stream and running:
            engine = stream.client
            text = (
                f"{stream.device.name:.30} · {stream.rate_hz / 1000:g} kHz · load {stream.load:.0%}"
            )
            dropouts = stream.dropouts(engine.dropouts)
            text += f" · {dropouts} dropout{'s' * (dropouts != 1)}"
            if engine.dropped_notes:
                text += f" · {engine.dropped_notes} notes shed"
        else:
            text = f"No sound: {problem}" if output.state == "unavailable" else "Preparing audio…"
        self.audio.setText(text if len(text) <= _LONGEST_STATE else text[:_LONGEST_STATE] + "…")
        set_role(self.audio, "warning" if output.state == "unavailable" else "dim")
        if problem and running and problem != self._last_problem:
            self._shell.warn(f"{problem}; the previous device is back")
        self._last_problem = problem
