"""The function that PortAudio calls. Offline rendering calls the very same one."""

from functools import cache
from typing import Any

import numpy as np

from synth.engine.compiler import (
    STREAM_CALLBACK,
    array_at,
    entry_point,
    field_address,
    inlined,
    source_digest,
    store_release,
)
from synth.engine.layout import BLOCK, ENGINE, HISTORY_FRAMES, Record
from synth.engine.mixer import make_block

_OUTPUT_UNDERFLOW = 4  # paOutputUnderflow
_CONTINUE = 0  # paContinue


@inlined
def _fill(engine: Record, address: int, frames: int) -> None:
    channels = engine.output_channels
    output = array_at(address, (frames, channels), np.float32)
    sent = engine.frames_out
    for frame in range(frames):
        while engine.clock <= sent + BLOCK:
            make_block(engine)
        left, right = engine.mix[0, sent % BLOCK], engine.mix[1, sent % BLOCK]
        engine.history[sent % HISTORY_FRAMES, 0] = left
        engine.history[sent % HISTORY_FRAMES, 1] = right
        if channels == 1:
            output[frame, 0] = (left + right) / 2
        else:
            output[frame, 0], output[frame, 1] = left, right
        for channel in range(2, channels):
            output[frame, channel] = 0
        sent += 1
    store_release(field_address(engine, "frames_out"), sent)


@cache
def output_callback() -> Any:
    """The compiled callback. Takes seconds the first time ever, then comes from the disk."""
    digest = source_digest()

    def callback(_input: int, output: int, frames: int, _time: int, flags: int, state: int) -> int:
        engine = array_at(state, 1, ENGINE)[0]
        if flags & _OUTPUT_UNDERFLOW:
            engine.dropouts += 1
        if digest:  # always true; using it makes it part of the cache key
            _fill(engine, output, np.int64(frames))  # type: ignore[arg-type]
        return _CONTINUE

    return entry_point(STREAM_CALLBACK, callback)
