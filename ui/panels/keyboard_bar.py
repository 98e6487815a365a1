"""The strip under every workspace: the piano, the live monitors, volume and performing."""

import numpy as np
from PySide6.QtCore import QSize
from PySide6.QtWidgets import QApplication, QGridLayout, QWidget

from analysis.arrays import from_db
from synth.engine.layout import DEFAULT_VELOCITY
from synth.setting import Setting
from ui import theme
from ui.panels.transport import Transport
from ui.playback import Playback
from ui.shell import Shell
from ui.widgets.controls import button, column, row, toggle
from ui.widgets.level_meter import LevelMeter
from ui.widgets.monitors import MONITOR_FRAMES, Scope, SpectrumMonitor
from ui.widgets.number_field import NumberField
from ui.widgets.piano import Piano
from ui.widgets.typing_keyboard import TypingKeyboard

_VOLUME = Setting("Volume", 0.0, -60, 12, "dB", "Master level")
_ROOM_FOR_MONITORS_PX, _NARROWEST_PX = 900, 600


class KeyboardBar(QWidget):
    def __init__(self, shell: Shell, playback: Playback) -> None:
        super().__init__()
        self._shell, self._playback, self._player = shell, playback, playback.player
        self._latched: set[int] = set()
        self._was_silent, self._turn = False, 0
        self.keys, self.piano = TypingKeyboard(self), Piano()
        self.scope, self.spectrum = Scope(), SpectrumMonitor()
        self.transport = Transport(shell, playback.player, self)
        self.meter = LevelMeter("Output level", "Output level; the end lights while limiting")
        self.volume = NumberField(_VOLUME, label_px=0, value_px=62)
        self.volume.setFixedWidth(210)
        self.hold = toggle(
            "Hold",
            "Keys stay down until pressed again, to edit a held chord",
            self._set_holding,
        )
        self.stop = button("Panic", "Silence everything (Esc)", self.panic)
        buttons = QGridLayout()
        buttons.setSpacing(theme.TIGHT)
        for place, each in enumerate(
            (self.hold, self.transport.play, self.stop, self.transport.record)
        ):
            buttons.addWidget(each, *divmod(place, 2))
        # The main window shows this in its header.
        self.output_level = row(self.volume, column(None, self.meter, None), spacing=theme.GAP)
        self.meter.setFixedWidth(90)
        self.setLayout(row(buttons, (self.piano, 1), self.scope, self.spectrum, spacing=theme.GAP))
        self.setFixedHeight(56)

        self.keys.pressed.connect(self._press)
        self.piano.pressed.connect(self._press)
        self.keys.lifted.connect(self._lift)
        self.piano.lifted.connect(self._lift)
        self.keys.left.connect(self.piano.let_go)
        self.volume.changed.connect(self._set_volume)
        remembered_db = shell.settings.get("volume_db", _VOLUME.default)
        self.volume.set_value(min(max(remembered_db, _VOLUME.low), _VOLUME.high))
        self._player.set_volume(float(from_db(self.volume.value)))
        shell.tick.connect(lambda: shell.turns.run(self._refresh))

    def resizeEvent(self, _event: object) -> None:
        for monitor in (self.scope, self.spectrum):
            monitor.setVisible(self.width() >= _ROOM_FOR_MONITORS_PX)

    def minimumSizeHint(self) -> QSize:
        return QSize(_NARROWEST_PX, self.height())

    def panic(self) -> None:
        self._latched.clear()
        self._player.panic()

    def _press(self, note: int, velocity: float = DEFAULT_VELOCITY) -> None:
        if note in self._latched:
            self._latched.remove(note)
            self._player.performer.lift(note)
            return
        if self.hold.isChecked():
            self._latched.add(note)
        self._playback.last_note = self.keys.space_note = note
        self._player.performer.press(note, velocity)

    def _lift(self, note: int) -> None:
        if note not in self._latched:
            self._player.performer.lift(note)

    def _set_holding(self, holds: bool) -> None:
        if holds:
            self._latched = self._player.performer.held_notes()
        else:
            while self._latched:
                self._player.performer.lift(self._latched.pop())

    def _set_volume(self, level_db: float, _gesture: object) -> None:
        self._shell.settings.set("volume_db", float(level_db))
        self._player.set_volume(float(from_db(level_db)))

    def _refresh(self) -> None:
        self.piano.show_keys(self._player.performer.held_notes(), self.keys.notes)
        stereo, engine = self._player.latest_output(MONITOR_FRAMES), self._player.engine
        peak = float(np.abs(stereo).max())
        self.meter.show_peak(peak, overloaded=self._player.snapshot().is_limiting)
        if peak or not self._was_silent:
            mono = stereo.mean(axis=1)
            self._turn = 1 - self._turn
            monitors: tuple[Scope | SpectrumMonitor, ...] = (self.scope, self.spectrum)
            if peak and QApplication.mouseButtons():  # they take turns, to leave a drag its time
                monitors = (monitors[self._turn],)
            for monitor in monitors:
                monitor.show_samples(mono, engine.rate_hz if engine else 48_000)
        self._was_silent = not peak
