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
    source_digest,
    store_release,
)
from synth.engine.ordering import SharedInteger

RING_FRAMES = 1 << 21  # 43 s at 48 kHz: how long the reader may be held up
ALL_CHANNELS = -1
_INPUT_OVERFLOW = 2  # paInputOverflow

_CAPTURE = np.dtype(
    [
        ("channels", np.int64),  # Python's, before the start
        ("channel", np.int64),  # likewise
        ("overflows", np.int64),
        ("frames_in", np.int64),  # stored with release ordering, after `samples`
        ("samples", np.float32, RING_FRAMES),
    ],
    align=True,
)


@cache
def _input_callback() -> Any:
    digest = source_digest()

    def callback(source: int, _output: int, frames: int, _time: int, flags: int, state: int) -> int:
        ring = array_at(state, 1, _CAPTURE)[0]
        if flags & _INPUT_OVERFLOW:
            ring.overflows += 1
        if source and digest:  # using the digest makes it part of the cache key
            count: Any = np.int64(frames)
            samples = array_at(source, (count, ring.channels), np.float32)
            for frame in range(count):
                total = 0.0
                for channel in range(ring.channels):
                    total += samples[frame, channel]
                mixed = ring.channel == ALL_CHANNELS
                sample = total / ring.channels if mixed else samples[frame, ring.channel]
                ring.samples[(ring.frames_in + frame) % RING_FRAMES] = sample
            store_release(field_address(ring, "frames_in"), ring.frames_in + count)
        return 0

    return entry_point(STREAM_CALLBACK, callback)


class CaptureRing:
    """The latest input, in mono: one channel counted from 0, or the mean of all."""

    def __init__(self, rate_hz: int, channels: int, channel: int) -> None:
        self.rate_hz = rate_hz
        self.callback = _input_callback()
        self._memory = np.zeros(1, _CAPTURE)
        self._memory["samples"] = 0  # maps the pages before a real-time thread can fault on one
        self._memory["channels"], self._memory["channel"] = channels, min(channel, channels - 1)
        self.address: int = self._memory.ctypes.data
        self._frames_in = SharedInteger(self._memory["frames_in"])

    @property
    def frames_done(self) -> int:
        return self._frames_in.acquire()

    @property
    def overflows(self) -> int:
        return int(self._memory["overflows"][0])

    def read(self, start: int, end: int) -> Floats32:
        samples = self._memory["samples"][0][np.arange(start, end) % RING_FRAMES]
        return np.asarray(np.nan_to_num(samples, posinf=1.0, neginf=-1.0))
