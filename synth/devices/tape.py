"""Follows what the engine plays, to record a performance."""

import threading
from collections.abc import Iterator
from typing import TYPE_CHECKING

from analysis.arrays import Floats32
from synth.engine.layout import HISTORY_FRAMES

if TYPE_CHECKING:
    from synth.devices.player import Player
    from synth.engine.handle import Engine

_STEP_S = 0.1


class Tape:
    """The output from now until `stop`, or until the device fails."""

    def __init__(self, player: "Player", engine: "Engine") -> None:
        self.rate_hz = engine.rate_hz
        self.warnings: list[str] = []
        self._player, self._engine = player, engine
        self._start = engine.frames_done
        self._stopping = threading.Event()

    @property
    def length_s(self) -> float:
        return (self._engine.frames_done - self._start) / self.rate_hz

    def stop(self) -> None:
        self._stopping.set()

    def blocks(self) -> Iterator[Floats32]:
        """Stereo blocks as they are played. Waits for them, so read it on a thread."""
        position, stopped = self._start, False
        while not stopped:
            stopped = self._stopping.wait(_STEP_S)
            if self._player.engine is not self._engine and not stopped:
                self.warnings.append("the output device stopped; the recording ends there")
                stopped = True
            end = self._engine.frames_done
            if end - position > HISTORY_FRAMES - self.rate_hz:
                self.warnings.append("the disk could not keep up; part of the recording is missing")
                position = end - HISTORY_FRAMES // 2
            yield self._engine.history(position, end)
            position = end
