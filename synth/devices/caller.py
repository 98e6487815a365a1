"""Calls into a sound system, which may never return, and waits for them only so long."""

import ctypes
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from queue import SimpleQueue
from typing import Any, TypeVar

from analysis.errors import SinewrightError

Result = TypeVar("Result")

_COINIT_APARTMENTTHREADED = 2  # the model that PortAudio asks for itself


class Unanswered(SinewrightError):
    """The call is still under way, and may be for good."""


class Caller:
    """One thread that makes calls in turn. It never keeps the program from ending."""

    def __init__(self, system: str) -> None:
        self._system = system
        self._calls: SimpleQueue[tuple[Callable[[], Any], Future[Any]] | None] = SimpleQueue()
        self._overdue: Future[Any] | None = None
        threading.Thread(target=self._run, name=system, daemon=True).start()

    @property
    def is_stuck(self) -> bool:
        return self._overdue is not None and not self._overdue.done()

    def call(
        self, action: Callable[[], Result], limit_s: float, *, even_late: bool = False
    ) -> Result:
        """even_late: make the call whenever its turn comes, though nobody waits any more."""
        outcome: Future[Result] = Future()
        if even_late or not self.is_stuck:
            self._calls.put((action, outcome))
        if self.is_stuck or not wait([outcome], limit_s).done:
            if not self.is_stuck and (even_late or not outcome.cancel()):
                self._overdue = outcome
            raise Unanswered(f"{self._system} does not answer")
        return outcome.result()

    def close(self) -> None:
        self._calls.put(None)

    def _run(self) -> None:
        if sys.platform == "win32":  # WASAPI fails on a thread that has not joined COM
            ctypes.windll.ole32.CoInitializeEx(None, _COINIT_APARTMENTTHREADED)
        while call := self._calls.get():
            _settle(*call)
            del call  # it may hold an engine


def _settle(action: Callable[[], Result], outcome: Future[Result]) -> None:
    if outcome.set_running_or_notify_cancel():
        try:
            outcome.set_result(action())
        except Exception as error:
            outcome.set_exception(error)
