"""A second program on the same sound server, with our queue and no work: it plays silence.

What it drops, the machine or the server has lost. It prints the moment of each dropout,
counted as ours are.
"""

import os
import sys
import time
from contextlib import suppress

from synth.devices.dropouts import DropoutClock
from tests.benchmarks.stalls import printed_by
from tests.sound_server import DEVICE

_READ_EVERY_S = 0.05  # as often as the supervisor reads our clock


def beside(stream, buffer_frames):
    """Yields a list that afterwards holds the moment of each of the peer's dropouts."""
    settings = map(str, (stream.rate_hz, buffer_frames, stream.latency_s))
    return printed_by([[sys.executable, "-m", __name__, *settings]])


def play(rate_hz, buffer_frames, latency_s):
    import sounddevice

    with suppress(PermissionError):  # before the stream opens, so that all its threads inherit it
        os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(1))
    parent, silence = os.getppid(), bytes(8 * buffer_frames)
    clock, frames, flagged, told, read_at_s = DropoutClock(rate_hz, latency_s), 0, 0, 0, 0.0
    with sounddevice.RawOutputStream(
        rate_hz, buffer_frames, DEVICE, 2, "float32", latency_s
    ) as out:
        if abs(out.latency - latency_s) > 0.001:
            sys.exit(f"the peer was given a queue of {out.latency} s, not {latency_s}")
        while os.getppid() == parent:
            flagged += out.write(silence)
            frames, now_s = frames + buffer_frames, time.monotonic()
            if now_s - read_at_s > _READ_EVERY_S:
                clock.read(frames, read_at_s := now_s)
            if max(flagged, clock.count) > told:
                told += 1
                print(now_s, flush=True)


if __name__ == "__main__":
    play(int(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3]))
