"""Plays a score live, by keeping the engine's timed ring filled ahead of it."""

import threading
from collections import deque
from typing import TYPE_CHECKING

from synth.engine import event
from synth.score import Score, timed_events

if TYPE_CHECKING:
    from synth.engine.handle import Engine

_LEAD_IN_S = 0.1
_STEP_S = 0.01


class Sequencer:
    """Thousands of events wait in the ring, so a busy Python cannot disturb their timing."""

    def __init__(self, engine: "Engine", score: Score) -> None:
        self.score = score
        self._engine = engine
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

    def _run(self) -> None:
        engine, events = self._engine, deque(timed_events(self.score))
        while events or engine.has_timed_events or self.position_s < self.score.length_s:
            while events:
                time_s, sent = events[0]
                if not engine.send_at(self._start + round(time_s * engine.rate_hz), sent):
                    break
                events.popleft()
            if self._stopping.wait(_STEP_S):
                engine.drop_timed()
                break
        engine.send(event.tempo(0))
        if self.score.wheel:
            engine.send(event.wheel(0.0))
