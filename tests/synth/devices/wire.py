"""Inputs without devices: the test calls the compiled callback, as PortAudio would."""

import ctypes
from types import SimpleNamespace

import numpy as np

from synth.engine.capture import CaptureRing

RATE_HZ = 48_000
PA_INPUT_OVERFLOW = 2


def deliver(ring, frames, flags=0):
    frames = np.ascontiguousarray(frames, np.float32)
    word, count = ctypes.c_ssize_t, ctypes.c_ulong
    prototype = ctypes.CFUNCTYPE(ctypes.c_int, word, word, count, word, count, word)
    prototype(ring.callback.address)(frames.ctypes.data, 0, len(frames), 0, flags, ring.address)


def wire(recorder, channels=1, channel=0):
    ring = CaptureRing(RATE_HZ, channels, channel)
    recorder.input.stream, recorder.input.state = SimpleNamespace(client=ring), "running"
    return ring


def hold_the_gil(seconds):
    """PyDLL keeps the interpreter's lock for the length of the call."""
    ctypes.PyDLL(None).usleep(round(seconds * 1e6))


class Listener:
    """Stands where the performer does: keeps messages as hex, and the channels that are let go."""

    def __init__(self):
        self.heard = []

    def receive(self, message):
        self.heard.append(message.hex())

    def let_go(self, channels, lowers_wheel):
        self.heard.append(channels)
