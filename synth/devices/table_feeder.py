"""Prepares sounds for the engine on a thread of its own. Only the latest one counts."""

import logging
import threading
from collections.abc import Callable

from synth.engine.handle import Engine
from synth.engine.preparing.patch import Patch, playing_patch
from synth.instrument import Sound
from synth.tuning import Tuning


class TableFeeder:
    def __init__(self, sound: Sound, engine: Callable[[], Engine | None]) -> None:
        self._sound, self._tuning, self._engine = sound, Tuning(), engine
        self._patch: Patch | None = None
        self._afterwards: list[Callable[[], None]] = []
        self._stale = self._closing = False
        self._changed = threading.Condition()
        self._thread = threading.Thread(target=self._run, name="table feeder", daemon=True)
        self._thread.start()

    def set_sound(self, sound: Sound) -> None:
        self._sound = sound
        self.refresh()

    def set_tuning(self, tuning: Tuning) -> None:
        self._tuning = tuning
        self.refresh()

    def refresh(self) -> None:
        with self._changed:
            self._stale = True
            self._changed.notify()

    def patch(self) -> Patch:
        """For the latest sound. Only tables whose notes have changed are made anew."""
        self._patch = patch = playing_patch(self._sound, tuning=self._tuning, before=self._patch)
        return patch

    def then(self, action: Callable[[], None]) -> None:
        """Run `action` once the engine has the latest sound, as before playing a note of it."""
        with self._changed:
            self._afterwards.append(action)
            self._changed.notify()

    def wait(self, seconds: float) -> None:
        """Until the engine has the latest sound, but no longer than this."""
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
                stale, self._stale = self._stale, False
                actions, self._afterwards = self._afterwards, []
            try:
                if stale and (engine := self._engine()):
                    engine.set(self.patch())
                for action in actions:
                    action()
            except Exception:  # the thread must outlive one bad sound, or no edit is heard again
                logging.getLogger(__name__).exception("a sound could not be made ready to play")
