"""Listens to an audio input, and cuts takes out of it."""

import threading
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from analysis.arrays import Floats32
from analysis.limits import MAX_AUDIO_SAMPLES
from synth.devices.portaudio import Stream, find_device
from synth.devices.supervisor import Supervisor

if TYPE_CHECKING:
    from synth.engine.capture import CaptureRing

# A take that starts by sound reaches back this far, which keeps the whole attack.
PRE_ROLL_S = 0.25
CLIP_LEVEL = 0.999
_STEP_S = 0.02


class InputChoice(NamedTuple):
    device: str = ""  # by name; empty for the system's default
    channel: int = 0  # from 1; 0 for the mean of the first two
    rate_hz: int | None = None  # default, or if refused: the device's own


class Take(NamedTuple):
    samples: Floats32  # (N,)
    rate_hz: int
    warnings: tuple[str, ...]


class Recorder:
    """Samples are gathered on a thread of its own, so a busy window loses none."""

    def __init__(self, choice: InputChoice) -> None:
        self.input: Supervisor[CaptureRing, InputChoice] = Supervisor(_open_stream, choice)
        self.state: Literal["idle", "armed", "recording", "ended"] = "idle"
        self._ring: CaptureRing | None = None
        self._pieces: list[Floats32] = []
        self._warnings: list[str] = []
        self._stopping = threading.Event()
        self._thread: threading.Thread | None = None

    @property
    def ring(self) -> "CaptureRing | None":
        stream = self.input.stream
        return stream.client if stream and self.input.state == "running" else None

    def latest(self, seconds: float) -> Floats32:
        """The newest input, for a meter or a tuner; empty without a device."""
        if ring := self.ring:
            end = ring.frames_done
            return ring.read(end - round(seconds * ring.rate_hz), end)
        return np.zeros(0, dtype=np.float32)

    def begin(self, *, threshold: float | None = None, length_s: float | None = None) -> bool:
        """Start a take now, or when the input passes `threshold`. False without a device."""
        self.finish()
        if (ring := self.ring) is None:
            return False
        self._ring, self._pieces, self._warnings = ring, [], []
        self.state = "recording" if threshold is None else "armed"
        self._stopping.clear()
        wanted = MAX_AUDIO_SAMPLES + 1 if length_s is None else round(length_s * ring.rate_hz)
        arguments = (ring, ring.frames_done, threshold or 0.0, wanted)
        self._thread = threading.Thread(target=self._gather, args=arguments, daemon=True)
        self._thread.start()
        return True

    @property
    def length_s(self) -> float:
        return sum(map(len, self._pieces)) / self._ring.rate_hz if self._ring else 0.0

    def take_so_far(self) -> Take | None:
        if not (self._ring and (pieces := list(self._pieces))):
            return None
        samples = np.concatenate(pieces)
        clipped = ["the input clipped; turn it down and record again"]
        warnings = self._warnings + clipped * bool(np.abs(samples).max() >= CLIP_LEVEL)
        return Take(samples, self._ring.rate_hz, tuple(warnings))

    def finish(self) -> Take | None:
        """End the take and hand it over. None if no sound ever started it."""
        if self._thread:
            self._stopping.set()
            self._thread.join()
        take = self.take_so_far()
        self._thread, self._pieces, self.state = None, [], "idle"
        return take

    def close(self) -> None:
        self.finish()
        self.input.close()

    def _gather(self, ring: "CaptureRing", position: int, threshold: float, wanted: int) -> None:
        from synth.engine.capture import RING_FRAMES

        overflows, room, stopped = ring.overflows, min(wanted, MAX_AUDIO_SAMPLES), False
        while room and not stopped:
            stopped = self._stopping.wait(_STEP_S)
            if self.ring is not ring:
                self._warnings.append("the input device stopped; the take so far is kept")
                stopped = True
            end = ring.frames_done
            if end - position > RING_FRAMES - ring.rate_hz:
                position, overflows = end - RING_FRAMES // 2, overflows - 1
            if self.state == "armed":
                loud = np.flatnonzero(np.abs(ring.read(position, end)) >= threshold)
                if not loud.size:
                    position, overflows = end, ring.overflows
                    continue
                position = max(position + int(loud[0]) - round(PRE_ROLL_S * ring.rate_hz), 0)
                self.state = "recording"
            if (end := min(end, position + room)) > position:
                self._pieces.append(ring.read(position, end))
            position, room = end, room - (end - position)
        if lost := ring.overflows - overflows:
            self._warnings.append(f"the input overflowed {lost} time(s); samples are missing there")
        if not room and wanted > MAX_AUDIO_SAMPLES:
            self._warnings.append("the take reached the longest that can be opened, and ends there")
        self.state = "ended"


def _open_stream(choice: InputChoice, rescan: bool) -> "Stream[CaptureRing]":
    device = find_device("input", choice.device, rescan=rescan)

    def new_ring(rate_hz: int, channels: int) -> "CaptureRing":
        from synth.engine.capture import CaptureRing

        return CaptureRing(rate_hz, channels, choice.channel - 1)

    return Stream(
        "input", device, new_ring, channels=max(choice.channel, 2), rate_hz=choice.rate_hz
    )
