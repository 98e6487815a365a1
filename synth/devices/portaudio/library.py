"""Running copies of the PortAudio library, through sounddevice's bindings.

A copy lists devices only when it starts, cannot restart while one of its streams is open, and is
lost for good if a call into it hangs. So in those cases the library's file is loaded once more.
"""

import atexit
import os
import shutil
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from analysis.errors import SinewrightError
from synth.devices import jack_server
from synth.devices.caller import Caller, Result, Unanswered
from synth.devices.names import decoded
from synth.devices.quiet import quiet_stderr

OPEN_S, CLOSE_S = 10.0, 2.0  # the longest waits
_START_S = 20.0
_MOST_STUCK = 3

_lock = threading.RLock()  # held only over waits that have a limit
_copies: list["Library"] = []  # the one that was started last comes last


class Library:
    """PortAudio is not thread-safe, so each copy is called from one thread of its own."""

    def __init__(self) -> None:
        self.api: Any = None
        self.ffi: Any = None
        self.path = ""
        self.streams: set[object] = set()
        self.starts = 0  # a device's number holds until the next start
        self.caller = Caller("the audio system")
        self.is_running = False
        self._uses_jack = False
        self._jack: jack_server.JackServer | None = None

    @property
    def has_lost_jack(self) -> bool:
        return self._uses_jack and (self._jack is None or self._jack.has_stopped)

    @property
    def is_usable(self) -> bool:
        return not (self.caller.is_stuck or self.has_lost_jack)

    def call(self, action: Callable[[], Result], limit_s: float = OPEN_S) -> Result:
        with quiet_stderr():
            return self.caller.call(action, limit_s)

    def text(self, pointer: Any) -> str:
        return decoded(self.ffi.string(pointer))

    def cause(self, code: int) -> str:
        return self.text(self.api.Pa_GetErrorText(code))

    def start(self) -> None:
        self.stop()
        self.starts += 1
        if self.api is None:
            self.is_running = self._load()
        if not self.is_running and (code := self.api.Pa_Initialize()):
            raise SinewrightError(f"the audio system cannot be reached ({self.cause(code)})")
        self.is_running = True
        if self.api.Pa_HostApiTypeIdToHostApiIndex(self.api.paJACK) >= 0:
            self._jack, self._uses_jack = jack_server.running_server(), True

    def stop(self) -> None:
        if self.is_running and not self.has_lost_jack:
            self.is_running = self._uses_jack = False
            self.api.Pa_Terminate()

    def _load(self) -> bool:
        """Whether that has started it too."""
        bindings = _bindings()
        self.ffi = bindings._ffi
        if all(copy.api is not bindings._lib for copy in _copies):
            self.api, self.path = bindings._lib, bindings._libname
            return True
        try:
            original = Path(_file_of(bindings._libname))
            self.path = str(shutil.copy(original, _folder() / f"{id(self)}-{original.name}"))
            self.api = self.ffi.dlopen(self.path)
        except OSError as error:
            raise SinewrightError("the audio system is lost; start Sinewright again") from error
        return False


def current(*, rescan: bool = False) -> Library:
    """The copy to open streams with. rescan: one that has just looked for devices."""
    with _lock:
        newest = _copies[-1] if _copies else None
        if newest and newest.is_usable and newest.is_running and not rescan:
            return newest
        if jack_server.is_frozen():  # every start asks it for its devices
            raise Unanswered("the JACK server does not answer")
        if sum(copy.caller.is_stuck for copy in _copies) >= _MOST_STUCK:
            raise Unanswered("the audio system does not answer")
        idle = [copy for copy in _copies if copy.is_usable and not copy.streams]
        library = idle.pop() if idle else Library()
        _copies[:] = [*(copy for copy in _copies if copy is not library), library]
        for copy in idle:
            copy.call(copy.stop)
        library.call(library.start, _START_S)
        return library


def has_streams() -> bool:
    return any(copy.streams for copy in _copies)


def claim(library: Library, start: int, stream: object) -> bool:
    """Keep a copy from restarting under a stream; false if it has since that start."""
    with _lock:
        if unchanged := library.is_running and library.starts == start:
            library.streams.add(stream)
        return unchanged


@cache
def _bindings() -> Any:
    try:
        import sounddevice
    except OSError as error:
        advice = "on Debian or Ubuntu, install libportaudio2"
        raise SinewrightError(f"the PortAudio library was not found ({advice})") from error
    except Exception as error:  # its own error type cannot be named when the import fails
        raise SinewrightError(f"the audio system cannot be reached ({error})") from error
    atexit.unregister(sounddevice._exit_handler)  # it would wait without limit
    return sounddevice


def _file_of(name: str) -> str:
    """On Linux a library is known by a bare name, and the process's map says where it lies."""
    if Path(name).is_absolute():
        return name
    lines = Path("/proc/self/maps").read_bytes().splitlines()
    files = (os.fsdecode(line.split(maxsplit=5)[-1]) for line in lines)
    return next((file for file in files if Path(file).name.startswith(name)), name)


@cache
def _folder() -> Path:
    folder = tempfile.mkdtemp(prefix="sinewright-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


@atexit.register
def _stop_all() -> None:
    for copy in _copies:
        with suppress(SinewrightError):
            copy.call(copy.stop, CLOSE_S)
