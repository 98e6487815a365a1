"""One MIDI system through RtMidi, which is not thread-safe: use it from one thread."""

import atexit
import ctypes
import re
import secrets
from contextlib import suppress
from typing import Any

from synth.devices import jack_server
from synth.devices.names import decoded
from synth.devices.quiet import mute_stderr, quiet_stderr

CLIENT_NAME = "Sinewright"
JACK = "UNIX_JACK"
QUEUE_MESSAGES = 16_384
# ALSA and Windows append numbers that change when a keyboard is replugged.
_NUMBERING = {"LINUX_ALSA": r" \d+:\d+$", "WINDOWS_MM": r" \d+$"}


class MidiSystem:
    """Its one lasting client lists the ports, since each new one uses up an ALSA slot."""

    def __init__(self, api: Any, jack: jack_server.JackServer | None) -> None:
        self._api, self._jack = api, jack
        self._unconfirmed: dict[Any, tuple[str, str]] = {}  # by client, the two ends of its link
        self.client = self._new_client(CLIENT_NAME)
        self.client.get_port_count()

    @property
    def is_lost(self) -> bool:
        return self._jack is not None and self._jack.has_stopped

    def ports(self) -> list[tuple[str, str]]:
        """The lasting name and the full name of each input port."""
        numbering = _NUMBERING.get(self._api.name, "$")
        with suppress(*_errors()):
            return [(re.sub(numbering, "", name), name) for name in self._names(self.client)]
        return []

    def offer_port(self) -> bool:
        """Give the lasting client a port that other programs can send to. Windows has none."""
        with suppress(*_errors()), quiet_stderr():
            self.client.open_virtual_port("in")
            return True
        return False

    def connect(self, full_name: str) -> Any:
        """A client that listens to the port; None if that is gone, or another program has it."""
        if not self._answers():
            return None
        with suppress(*_errors(), ValueError), quiet_stderr():
            client = self._new_client(f"{CLIENT_NAME} input")
            # JACK renames a client whose name is taken, so the port's name must tell it apart.
            own_name = f"in {secrets.token_hex(3)}" if self._jack else "in"
            try:
                client.open_port(self._names(client).index(full_name), own_name)
            except BaseException:
                self.release(client)
                raise
            self._unconfirmed[client] = (full_name, own_name)
            return client
        return None

    def confirm(self, client: Any) -> bool:
        """Whether the client is linked to its port; if not, this tries again.

        JACK refuses while the port's program is still starting, and RtMidi does not tell.
        """
        ends = self._unconfirmed.get(client)
        if ends and self._jack and not self._jack.link(*ends):
            return False
        self._unconfirmed.pop(client, None)
        return True

    def release(self, client: Any) -> None:
        self._unconfirmed.pop(client, None)
        if self._answers():
            with quiet_stderr():
                client.delete()
        else:  # its destructor must never run, not even at exit
            ctypes.pythonapi.Py_IncRef(ctypes.py_object(client))
            atexit.register(mute_stderr)  # or its bindings would end with a page on the leak

    def _answers(self) -> bool:
        return self._jack is None or self._jack.answers()

    def _new_client(self, name: str) -> Any:
        from supriya_midi import MidiIn

        client = MidiIn(self._api, name, QUEUE_MESSAGES)
        client.ignore_types(timing=False)
        return client

    def _names(self, client: Any) -> list[str]:
        names = []
        for number in range(0 if self.is_lost else client.get_port_count()):
            try:
                names.append(client.get_port_name(number))
            except UnicodeDecodeError as error:
                names.append(decoded(error.object))
        return names


def open_systems(skip: set[str]) -> dict[str, MidiSystem]:
    """By RtMidi's name, each system that answers."""
    jack = jack_server.running_server()  # before the import, for the sake of its libjack
    try:
        from supriya_midi import get_compiled_apis
    except ImportError:  # its wheel needs the system's ALSA library
        return {}
    systems = {}
    for api in get_compiled_apis():
        is_jack = api.name == JACK
        if api.name not in {*skip, "RTMIDI_DUMMY"} and (not is_jack or (jack and jack.answers())):
            with suppress(*_errors()), quiet_stderr():
                systems[api.name] = MidiSystem(api, jack if is_jack else None)
    return systems


def ports_by_name(systems: dict[str, MidiSystem]) -> dict[str, tuple[MidiSystem, str]]:
    """The system and full name of each port. Of two alike, the second keeps its number."""
    ports: dict[str, tuple[MidiSystem, str]] = {}
    for system in systems.values():
        for name, full_name in system.ports():
            ports[full_name if name in ports else name] = (system, full_name)
    return ports


def _errors() -> tuple[type[Exception], ...]:
    from supriya_midi import RtMidiError

    return RtMidiError, RuntimeError
