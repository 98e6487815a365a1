"""The compiled input callback: it copies the device's samples into a ring, and nothing else."""

from functools import cache
from typing import Any

import numpy as np

from analysis.arrays import Floats32
from synth.engine.compiler import (
    STREAM_CALLBACK,
    array_at,
    entry_point,
    field_address,
    kernel,
    source_digest,
    store_release,
)
from synth.engine.layout import Record
from synth.engine.ordering import SharedInteger

RING_FRAMES = 1 << 21  # 43 s at 48 kHz: how long the reader may be held up
_CLIP_LEVEL = 0.999
_INPUT_OVERFLOW = 2  # paInputOverflow

_CAPTURE = np.dtype(
    [
        ("channels", np.int64),  # Python's, before the start
        ("first", np.int64),  # likewise: the channels that are mixed
        ("count", np.int64),
        ("clipped", np.int64),  # counted before mixing, which would hide one channel's clipping
        ("overflows", np.int64),
        ("frames_in", np.int64),  # stored with release ordering, after `samples`
        ("samples", np.float32, RING_FRAMES),
    ],
    align=True,
)


# Declaring a kernel also sets numba up. Left to the entry point, that takes two locks in the
# opposite order, and deadlocks with a thread that is declaring its first kernel.
@kernel
def _mix_in(ring: Record, samples: Floats32) -> None:
    for frame in range(len(samples)):
        total = 0.0
        for channel in range(ring.first, ring.first + ring.count):
            total += samples[frame, channel]
            ring.clipped += abs(samples[frame, channel]) >= _CLIP_LEVEL
        ring.samples[(ring.frames_in + frame) % RING_FRAMES] = total / ring.count


@cache
def _input_callback() -> Any:
    digest = source_digest()

    def callback(source: int, _output: int, frames: int, _time: int, flags: int, state: int) -> int:
        ring = array_at(state, 1, _CAPTURE)[0]
        if flags & _INPUT_OVERFLOW:
            ring.overflows += 1
        if source and digest:  # using the digest makes it part of the cache key
            count: Any = np.int64(frames)
            _mix_in(ring, array_at(source, (count, ring.channels), np.float32))
            store_release(field_address(ring, "frames_in"), ring.frames_in + count)
        return 0

    return entry_point(STREAM_CALLBACK, callback)


class CaptureRing:
    """The latest input, in mono: one channel counted from 1, or for 0 the first two mixed."""

    def __init__(self, rate_hz: int, channels: int, channel: int) -> None:
        self.rate_hz = rate_hz
        self.callback = _input_callback()
        self._memory = np.zeros(1, _CAPTURE)
        self._memory["samples"] = 0  # maps the pages before a real-time thread can fault on one
        self._memory["channels"] = channels
        self._memory["first"] = max(min(channel, channels) - 1, 0)
        self._memory["count"] = 1 if channel else min(channels, 2)
        self.address: int = self._memory.ctypes.data
        self._frames_in = SharedInteger(self._memory["frames_in"])

    @property
    def frames_done(self) -> int:
        return self._frames_in.acquire()

    @property
    def overflows(self) -> int:
        return int(self._memory["overflows"][0])

    @property
    def clipped(self) -> int:
        """How many samples have reached full scale."""
        return int(self._memory["clipped"][0])

    def read(self, start: int, end: int) -> Floats32:
        """A copy, valid for the last RING_FRAMES frames. Before the first frame lies silence."""
        ring, first = self._memory["samples"][0], start % RING_FRAMES
        last = first + end - start
        samples = np.concatenate([ring[first:last], ring[: max(last - RING_FRAMES, 0)]])
        return np.asarray(np.nan_to_num(samples, copy=False, posinf=1.0, neginf=-1.0))
