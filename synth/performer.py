"""Turns keys, pedals and wheels into the engine's events. Live input and files share it."""

import itertools
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from synth.engine import event
from synth.engine.event import OWN_CHANNEL, Event
from synth.engine.layout import CHANNELS
from synth.voicing import Voicing

NOTE_OFF, NOTE_ON, _CONTROL, _BEND = 0x80, 0x90, 0xB0, 0xE0
_WHEEL, _DATA, _DATA_FINE, _PEDAL = 1, 6, 38, 64
_UNREGISTERED_FINE, _UNREGISTERED, _REGISTERED_FINE, _REGISTERED = 98, 99, 100, 101
_ALL_SOUND_OFF, _RESET_CONTROLLERS, _ALL_NOTES_OFF = 120, 121, 123
_BEND_CENTRE = 8192
_NO_PARAMETER, _BEND_RANGE = (127, 127), (0, 0)

# Unique across performers, so that a file's note-off never ends a live note.
_keys = itertools.count(1)


@dataclass
class _Channel:
    down: list[int] = field(default_factory=list)  # notes under a finger, the latest last
    sounding: dict[int, Event] = field(default_factory=dict)  # the note-on of each note
    pedal: bool = False
    bend: float = 0.0  # -1 to 1
    bend_semitones: float | None = None  # set over MIDI; otherwise the timbre's
    parameter: tuple[int, int] = _NO_PARAMETER


class Performer:
    """Safe to call from the window's thread and MIDI threads at once."""

    def __init__(
        self, send: Callable[[Event], None], wheel: Callable[[float], None], voicing: Voicing
    ) -> None:
        self.voicing = voicing
        self._send, self._wheel = send, wheel
        self._channels = [_Channel() for _ in range(CHANNELS)]
        self._lock = threading.RLock()

    def connect(self, send: Callable[[Event], None]) -> None:
        """Play another engine from now on, starting with the notes that are being held."""
        with self._lock:
            self._send = send
            for state in self._channels:
                for started in state.sounding.values():
                    send(started)

    def held_notes(self) -> set[int]:
        with self._lock:
            return {note for channel in self._channels for note in channel.down}

    def press(self, note: int, velocity: float, channel: int = OWN_CHANNEL) -> None:
        with self._lock:
            state = self._channels[channel]
            legato = self.voicing.mono and state.down and state.sounding
            state.down = [*(other for other in state.down if other != note), note]
            if legato:
                self._glide(state, note)
                return
            self._stop(state, list(state.sounding) if self.voicing.mono else [note])
            state.sounding[note] = event.note_on(next(_keys), note, velocity, channel)
            self._send(state.sounding[note])

    def lift(self, note: int, channel: int = OWN_CHANNEL) -> None:
        with self._lock:
            state = self._channels[channel]
            state.down = [other for other in state.down if other != note]
            if self.voicing.mono and state.down and note in state.sounding:
                self._glide(state, state.down[-1])
            elif not state.pedal:
                self._stop(state, [note])

    def let_go(
        self, channels: Sequence[int] = range(CHANNELS), *, lowers_wheel: bool = False
    ) -> None:
        """Lift every key and pedal and centre the bend, as when a keyboard is unplugged."""
        with self._lock:
            for channel in channels:
                self._channels[channel].down.clear()
                self._control(channel, _RESET_CONTROLLERS, 0, resets_wheel=lowers_wheel)

    def receive(self, message: Sequence[int]) -> None:
        """Act on one MIDI message. Anything malformed or of no use here is ignored."""
        if len(message) != 3 or not all(0 <= byte < 128 for byte in message[1:]):
            return
        status, first, second = message
        kind, channel = status & 0xF0, status & 0x0F
        with self._lock:
            if kind == NOTE_ON and second:
                self.press(first, second / 127, channel)
            elif kind in (NOTE_ON, NOTE_OFF):
                self.lift(first, channel)
            elif kind == _CONTROL:
                self._control(channel, first, second)
            elif kind == _BEND:
                self._bend(channel, (first + 128 * second) / _BEND_CENTRE - 1)

    def _control(self, channel: int, number: int, value: int, resets_wheel: bool = True) -> None:
        state = self._channels[channel]
        if number == _WHEEL:
            self._wheel(value / 127)
        elif number == _PEDAL:
            state.pedal = value >= 64
        elif number == _REGISTERED:
            state.parameter = (value, state.parameter[1])
        elif number == _REGISTERED_FINE:
            state.parameter = (state.parameter[0], value)
        elif number in (_UNREGISTERED, _UNREGISTERED_FINE):
            state.parameter = _NO_PARAMETER
        elif number in (_DATA, _DATA_FINE) and state.parameter == _BEND_RANGE:
            whole = int(self._bend_semitones(state))
            state.bend_semitones = value if number == _DATA else whole + value / 100
            self._bend(channel, state.bend)
        elif number == _RESET_CONTROLLERS:
            state.pedal, state.parameter = False, _NO_PARAMETER
            if state.bend:
                self._bend(channel, 0.0)
            if resets_wheel:
                self._wheel(0.0)
        elif number == _ALL_SOUND_OFF or number >= _ALL_NOTES_OFF:
            state.down.clear()
            self._stop(state, list(state.sounding))
        if not state.pedal:
            self._stop(state, [note for note in state.sounding if note not in state.down])

    def _bend(self, channel: int, bend: float) -> None:
        state = self._channels[channel]
        state.bend = bend
        self._send(event.bend(channel, bend * self._bend_semitones(state)))

    def _bend_semitones(self, state: _Channel) -> float:
        return self.voicing.bend_semitones if state.bend_semitones is None else state.bend_semitones

    def _glide(self, state: _Channel, note: int) -> None:
        started = state.sounding.popitem()[1]
        self._stop(state, list(state.sounding))
        state.sounding[note] = started._replace(value=note)
        self._send(event.glide(started.key, note))

    def _stop(self, state: _Channel, notes: list[int]) -> None:
        for note in notes:
            if note in state.sounding:
                self._send(event.note_off(state.sounding.pop(note).key))
