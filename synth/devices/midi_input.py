"""Live MIDI. One thread does all listing, opening and reading: RtMidi is not thread-safe."""

import ctypes
import re
import threading
import time
from contextlib import suppress
from typing import Any

from synth.devices.quiet import quiet_stderr
from synth.performer import Performer

ALL_PORTS = ""
NO_PORT = "-"
_CLIENT_NAME = "Sinewright"
_LIST_EVERY_S = 0.5
# Reading by turns keeps Python off the MIDI system's own real-time thread.
_READ_EVERY_S = 0.001
_QUEUE_MESSAGES = 16_384


def list_ports() -> list[str]:
    """The names of all input ports, for a program that does not listen to any."""
    return list(_ports(_open_listers()))


class MidiInput:
    """Plays `performer` from the chosen port whenever it is present."""

    def __init__(self, performer: Performer, port: str = ALL_PORTS) -> None:
        self.port = port  # a name, ALL_PORTS or NO_PORT; may be set from any thread
        self.available: list[str] = []
        self.connected: list[str] = []
        self.has_system = True
        self._performer = performer
        self._open: dict[str, tuple[Any, set[int]]] = {}  # client, and the channels it has used
        self._closing = threading.Event()
        self._look_for_systems = True
        self._thread = threading.Thread(target=self._run, name="MIDI input", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def rescan(self) -> None:
        """Look again for a MIDI system, such as a JACK server started since."""
        self._look_for_systems = True

    def close(self) -> None:
        self._closing.set()
        if self._thread.is_alive():
            self._thread.join()

    def _run(self) -> None:
        listers: dict[Any, Any] = {}
        listed_at = -_LIST_EVERY_S
        while not self._closing.wait(_READ_EVERY_S if self._open else _LIST_EVERY_S / 5):
            if self._look_for_systems:
                self._look_for_systems = False
                listers = _open_listers(listers)
                self.has_system = bool(listers)
            if time.monotonic() - listed_at >= _LIST_EVERY_S:
                listed_at = time.monotonic()
                self._follow(_ports(listers))
            for client, channels in self._open.values():
                for _ in range(_QUEUE_MESSAGES):  # bounded, so that a flood cannot block closing
                    if (received := client.get_message()) is None:
                        break
                    channels.add(received[0][0] & 0x0F)
                    self._performer.receive(received[0])
        self._follow({})
        for lister in listers.values():
            lister.delete()

    def _follow(self, ports: dict[str, tuple[Any, str]]) -> None:
        # ALSA's loop-back port would only echo other programs.
        every = {name for name in ports if "midi through" not in name.lower()}
        wanted = every if self.port == ALL_PORTS else ports.keys() & {self.port}
        for name in self._open.keys() - wanted:
            client, channels = self._open.pop(name)
            client.delete()
            self._performer.let_go(sorted(channels), lowers_wheel=True)
        for name in wanted - self._open.keys():
            api, full_name = ports[name]
            with suppress(*_errors(), ValueError), quiet_stderr():  # it may be gone already
                client = _client(api)
                client.open_port(client.get_ports().index(full_name), "in")
                self._open[name] = (client, set())
        self.available, self.connected = list(ports), sorted(self._open)


def _errors() -> tuple[type[Exception], ...]:
    from supriya_midi import RtMidiError

    return RtMidiError, RuntimeError


def _client(api: Any) -> Any:
    from supriya_midi import MidiIn

    return MidiIn(api, _CLIENT_NAME, _QUEUE_MESSAGES)


def _open_listers(present: dict[Any, Any] | None = None) -> dict[Any, Any]:
    """One lasting client for each MIDI system that answers: each new one uses up an ALSA slot."""
    listers = dict(present or {})
    # The wheel's own JACK library is too old for current servers. Loaded first, the system's wins.
    with suppress(OSError):
        ctypes.CDLL("libjack.so.0", ctypes.RTLD_GLOBAL)
    try:
        from supriya_midi import RtMidiAPI, get_compiled_apis
    except ImportError:  # its wheel needs the system's ALSA library
        return listers
    for api in set(get_compiled_apis()) - {RtMidiAPI.RTMIDI_DUMMY} - listers.keys():
        with suppress(*_errors()), quiet_stderr():
            lister = _client(api)
            lister.get_ports()
            listers[api] = lister
    return listers


def _ports(listers: dict[Any, Any]) -> dict[str, tuple[Any, str]]:
    """By lasting name: ALSA and Windows append numbers that change when a keyboard is replugged."""
    ports: dict[str, tuple[Any, str]] = {}
    for api, lister in listers.items():
        numbering = {"LINUX_ALSA": r" \d+:\d+$", "WINDOWS_MM": r" \d+$"}.get(api.name, "$")
        with suppress(*_errors()):
            for full_name in lister.get_ports():
                name = re.sub(numbering, "", full_name)
                ports[full_name if name in ports else name] = (api, full_name)
    return ports
