"""Keeps one stream running on its own thread: opens it, watches it, and brings it back."""

import logging
import random
import threading
import time
from collections.abc import Callable
from typing import Generic, Literal, TypeVar

from analysis.errors import SinewrightError
from synth.devices.portaudio import Client, Stream
from synth.devices.portaudio.library import has_streams

Choice = TypeVar("Choice")
State = Literal["preparing", "running", "unavailable", "closed"]

_WATCH_S = (0.03, 0.07)  # at random, so that the dropout clock is not in step with the callback
_RETRY_S = 1.0
_RETRY_BESIDE_OTHERS_S = 4.0  # a look for devices probes them all, which is work for their server
# A device has failed when it asks for nothing for this long. Some take as long to wake up.
_STALL_S = 1.0
_WAKE_S = 5.0
_CLOSE_S = 3.0


class Supervisor(Generic[Client, Choice]):
    """`open_stream(choice, rescan)` runs on the supervisor's thread and may take seconds."""

    def __init__(self, open_stream: Callable[[Choice, bool], Stream[Client]], choice: Choice):
        self.choice = choice
        self.stream: Stream[Client] | None = None
        self.state: State = "preparing"
        self.problem = ""  # why there is no stream, or why the last choice was not taken
        self._open_stream = open_stream
        self._wanted = choice
        self._reopen = False
        self._closing = False
        self._wake = threading.Event()
        self._settled = threading.Event()
        self._thread = threading.Thread(target=self._run, name="audio device", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def choose(self, choice: Choice) -> None:
        """Reopen with a new choice; if that fails, the previous one comes back."""
        self._wanted, self._reopen = choice, True
        self._settled.clear()
        self._wake.set()

    def wait(self) -> Stream[Client]:
        """The stream, once the first attempt to open it is over."""
        self._settled.wait()
        if (stream := self.stream) is None:
            raise SinewrightError(self.problem)
        return stream

    def close(self) -> None:
        self._closing = True
        self._wake.set()
        if self._thread.is_alive():
            self._thread.join(_CLOSE_S if self.stream else 0)

    def _run(self) -> None:
        rescan = False
        while not self._closing:
            self._reopen = False
            self._open(rescan)
            if not self._reopen:
                self._settled.set()
            if self.stream:
                self._watch(self.stream)
            if self.state == "unavailable" and not (self._reopen or self._closing):
                self._sleep(_RETRY_BESIDE_OTHERS_S if has_streams() else _RETRY_S)
            rescan = True
        self.state = "closed"
        self._settled.set()

    def _open(self, rescan: bool) -> None:
        problem, wanted = "", self._wanted
        for choice in dict.fromkeys([wanted, self.choice]):
            try:
                self.stream = self._open_stream(choice, rescan)
            except SinewrightError as error:
                problem = problem or str(error)
                continue
            except Exception as error:  # the thread must live on, to bring the sound back
                problem = problem or f"the device cannot be started ({error!r})"
                if problem != self.problem:
                    logging.getLogger(__name__).exception("a device could not be started")
                continue
            self.choice, self.problem, self.state = choice, problem, "running"
            if not self._reopen:
                self._wanted = choice
            return
        self.problem, self.state = problem, "unavailable"

    def _watch(self, stream: Stream[Client]) -> None:
        frames, moved_at = 0, time.monotonic()
        while not (self._closing or self._reopen):
            self._sleep(random.uniform(*_WATCH_S))
            now = time.monotonic()
            if (done := stream.watch()) != frames:
                frames, moved_at = done, now
            elif stream.has_lost_server or now - moved_at > (_STALL_S if frames else _WAKE_S):
                self.problem = f"{stream.device.name} has stopped answering"
                self.state = "unavailable"
                break
        if self.state == "running":
            self.state = "preparing"
        stream.close()
        self.stream = None

    def _sleep(self, seconds: float) -> None:
        self._wake.wait(seconds)
        self._wake.clear()
