"""Prepares timbres for the engine on a thread of its own. Only the latest one counts."""

import logging
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING

from synth.score import with_wheel
from synth.timbre import Timbre

if TYPE_CHECKING:
    from synth.engine.handle import Engine


class TableFeeder:
    def __init__(self, timbre: Timbre, engine: Callable[[], "Engine | None"]) -> None:
        self.timbre = timbre
        self.wheel = 0.0
        self._engine = engine
        self._afterwards: list[Callable[[], None]] = []
        self._stale = self._closing = False
        self._changed = threading.Condition()
        self._thread = threading.Thread(target=self._run, name="table feeder", daemon=True)
        self._thread.start()

    def set_timbre(self, timbre: Timbre) -> None:
        with self._changed:
            self.timbre, self._stale = timbre, True
            self._changed.notify()

    def set_wheel(self, position: float) -> None:
        with self._changed:
            if position != self.wheel:
                self.wheel = position
                self.refresh()

    def refresh(self) -> None:
        with self._changed:
            self.set_timbre(self.timbre)

    def then(self, action: Callable[[], None]) -> None:
        """Run `action` once the engine has the latest timbre, as before playing a note of it."""
        with self._changed:
            self._afterwards.append(action)
            self._changed.notify()

    def wait(self, seconds: float) -> None:
        """Until the engine has the latest timbre, but no longer than this."""
        done = threading.Event()
        self.then(done.set)
        done.wait(seconds)

    def close(self) -> None:
        with self._changed:
            self._closing = True
            self._changed.notify()
        self._thread.join()

    def _run(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._stale or self._afterwards or self._closing)
                if self._closing:
                    return
                timbre, stale, self._stale = self.timbre, self._stale, False
                actions, self._afterwards = self._afterwards, []
            try:
                if stale and (engine := self._engine()):
                    engine.play_timbre(with_wheel(timbre, self.wheel))
                for action in actions:
                    action()
            except Exception:  # the thread must outlive one bad timbre, or no edit is heard again
                logging.getLogger(__name__).exception("a timbre could not be made ready to play")
