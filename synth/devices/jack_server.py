"""Knows when a JACK server has stopped, which neither PortAudio nor RtMidi will tell.

After that, libjack frees every client in the process as soon as anyone opens a new one. So whoever
holds a client of a stopped server must never use it again, not even to close it.
"""

import ctypes
import errno
import secrets
import time
from collections.abc import Callable
from functools import cache
from itertools import takewhile
from pathlib import Path
from typing import Any

from synth.devices.caller import Caller, Unanswered
from synth.devices.names import decoded

_NO_START_SERVER = 1
_OPEN_S, _ANSWER_S, _CYCLE_S = 5.0, 2.0, 0.5
_servers: list["JackServer"] = []  # libjack holds a pointer into each


class JackServer:
    """One run of a server, seen through a client without ports."""

    def __init__(self, client: int, name: str) -> None:
        self._client, self._name = ctypes.c_void_p(client), name.encode()
        # One failed attempt to connect makes libjack free its clients too, and it calls no
        # handler. Then only the loss of the client's semaphore shows it.
        self._files = list(Path("/dev/shm").glob(f"jack_sem.*{name}"))
        self._stopped_at = ctypes.c_int64()
        # C's time() as the handler stores the moment, and keeps Python off JACK's thread.
        handler = ctypes.CDLL(None).time
        _libjack().jack_on_shutdown(self._client, handler, ctypes.byref(self._stopped_at))
        _libjack().jack_activate(self._client)
        # The server before this one may be this one, on its way down.
        self._shows_cycles: bool = any(each._shows_cycles for each in _servers) or self._cycles()

    @property
    def has_stopped(self) -> bool:
        return bool(self._stopped_at.value) or not all(file.exists() for file in self._files)

    def answers(self) -> bool:
        """Ask before opening or closing anything: a call into a frozen server does not return.

        One that is shutting down takes new clients for some seconds after its last cycle, and
        PortAudio ends the process if the end comes while it opens a stream.
        """
        return _says_yes(self._ask)

    def link(self, source: str, ending: str) -> bool:
        """Connect `source` to the port whose name has that ending. True if they are linked."""
        return _says_yes(lambda: self._link(source, ending))

    def _link(self, source: str, ending: str) -> bool:
        if self.has_stopped:
            return False
        listing = _libjack().jack_get_ports(self._client, None, None, ctypes.c_ulong(0))
        names = {decoded(name): name for name in takewhile(bool, listing or ())}
        _libjack().jack_free(listing)
        target = next((name for name in names if name.endswith(ending)), None)
        if source not in names or target is None:
            return False
        code = _libjack().jack_connect(self._client, names[source], names[target])
        return code in (0, errno.EEXIST)

    def _cycles(self) -> bool:
        seen: set[int] = set()
        deadline = time.monotonic() + _CYCLE_S
        while len(seen) < 2 and time.monotonic() < deadline and not self.has_stopped:
            seen.add(_libjack().jack_last_frame_time(self._client))
            time.sleep(0.002)
        return len(seen) > 1

    def _ask(self) -> bool:
        if self._shows_cycles and not self._cycles():
            return False
        if not self.has_stopped:
            reply = _libjack().jack_get_uuid_for_client_name(self._client, self._name)
            _libjack().jack_free(ctypes.c_void_p(reply))
        return not self.has_stopped


def has_met_one() -> bool:
    return bool(_servers)


def is_frozen() -> bool:
    """Whether a server that we know has neither stopped nor answers."""
    return any(not server.answers() and not server.has_stopped for server in _servers[-1:])


def running_server() -> JackServer | None:
    if _servers and not _servers[-1].has_stopped:
        return _servers[-1]
    try:
        return _caller().call(_connect, _OPEN_S) if _libjack() else None
    except Unanswered:
        return None


def _connect() -> JackServer | None:
    if not _servers or _servers[-1].has_stopped:
        name = f"Sinewright watch {secrets.token_hex(3)}"
        if not (client := _libjack().jack_client_open(name.encode(), _NO_START_SERVER, None)):
            return None
        _servers.append(JackServer(client, name))
    return _servers[-1]


def _says_yes(question: Callable[[], bool]) -> bool:
    """No answer in time counts as no."""
    try:
        return _caller().call(question, _ANSWER_S)
    except Unanswered:
        return False


@cache
def _caller() -> Caller:
    return Caller("JACK")


@cache
def _libjack() -> Any:
    try:
        # RtMidi's wheel brings a libjack too old for current servers. Loaded first, this one wins.
        library = ctypes.CDLL("libjack.so.0", ctypes.RTLD_GLOBAL)
        library.jack_client_open.restype = ctypes.c_void_p
        library.jack_get_uuid_for_client_name.restype = ctypes.c_void_p
        library.jack_get_ports.restype = ctypes.POINTER(ctypes.c_char_p)
    except (OSError, AttributeError):
        return None
    library.jack_set_error_function(ctypes.CDLL(None).strlen)  # which prints nothing
    return library
