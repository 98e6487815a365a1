"""Python's side of the event rings."""

import threading

import numpy as np

from synth.engine.event import Event
from synth.engine.layout import RING_EVENTS, Kind
from synth.engine.ordering import SharedInteger


class EventRing:
    """Any Python thread may write; they share a lock that the callback never sees."""

    def __init__(self, ring: np.ndarray) -> None:
        self._events = ring["events"][0]
        self._written = SharedInteger(ring["written"])
        self._read = SharedInteger(ring["read"])
        self._lock = threading.RLock()

    @property
    def written(self) -> int:
        return self._written.acquire()

    @property
    def pending(self) -> int:
        return self.written - self._read.acquire()

    def put(self, event: Event, frame: int = 0) -> bool:
        """False if the ring is full."""
        with self._lock:
            if self.pending >= RING_EVENTS:
                return False
            position = self.written
            self._events[position % RING_EVENTS] = (frame, *event)
            self._written.release(position + 1)
            return True

    def put_or_release_all(self, event: Event) -> None:
        """For events that cannot wait. If one must be lost, no note is left hanging."""
        with self._lock:
            last_slot = self.pending >= RING_EVENTS - 1
            self.put(Event(Kind.RELEASE_ALL) if last_slot else event)
