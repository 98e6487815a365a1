"""Plays a score live, by keeping the engine's timed ring filled ahead of it."""

import threading
from collections import deque
from collections.abc import Callable
from typing import TYPE_CHECKING

from synth.engine import event
from synth.engine.layout import CHANNELS, Kind
from synth.score import Score

if TYPE_CHECKING:
    from synth.engine.handle import Engine

_LEAD_IN_S = 0.1
_STEP_S = 0.01


class Sequencer:
    """Thousands of events wait in the ring, so a busy Python cannot disturb their timing."""

    def __init__(self, engine: "Engine", score: Score, wheel: Callable[[float], None]) -> None:
        self.score = score
        self._engine, self._wheel = engine, wheel
        self._start = engine.frames_done + round(_LEAD_IN_S * engine.rate_hz)
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="sequencer", daemon=True)
        self._thread.start()

    @property
    def position_s(self) -> float:
        return max(self._engine.frames_done - self._start, 0) / self._engine.rate_hz

    @property
    def is_playing(self) -> bool:
        return self._thread.is_alive()

    def stop(self) -> None:
        if not self.is_playing:
            return
        self._stopping.set()
        self._thread.join()
        live = self._engine.live
        live.put_or_release_all(event.Event(Kind.DROP_TIMED, self._engine.timed.written))
        for channel in range(CHANNELS):
            live.put_or_release_all(event.bend(channel, 0))

    def _run(self) -> None:
        engine = self._engine
        events, wheel = deque(self.score.events), deque(self.score.wheel)
        while events or engine.timed.pending or self.position_s < self.score.length_s:
            while events:
                time_s, sent = events[0]
                if not engine.timed.put(sent, self._start + round(time_s * engine.rate_hz)):
                    break
                events.popleft()
            while wheel and wheel[0][0] <= self.position_s:
                self._wheel(wheel.popleft()[1])
            if self._stopping.wait(_STEP_S):
                break
        if self.score.wheel:
            self._wheel(0.0)
