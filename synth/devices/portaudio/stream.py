"""A PortAudio stream that calls compiled code directly. No wait on it is without a limit."""

import ctypes
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Generic, Protocol, TypeVar

from analysis.errors import SinewrightError
from synth.devices import jack_server
from synth.devices.caller import Unanswered
from synth.devices.dropouts import DropoutClock
from synth.devices.portaudio.library import CLOSE_S, claim
from synth.devices.portaudio.listing import Device, Direction, find_device
from synth.devices.quiet import quiet_stderr

# Output is queued briefly, to feel immediate. Input can afford a long queue.
_OUTPUT_BUFFERS = 3
_LONG_QUEUE_S = 0.2
# The upper end of what PortAudio calls workable for Windows' older hosts.
_SHORTEST_QUEUE_S = {"MME": 0.08, "Windows DirectSound": 0.08}
_JACK = "JACK Audio Connection Kit"


class Compiled(Protocol):
    """A compiled callback and the memory it works on."""

    callback: Any
    address: int

    @property
    def frames_done(self) -> int: ...


Client = TypeVar("Client", bound=Compiled)


class Stream(Generic[Client]):
    """A running stream. `make_client(rate_hz, channels)` is called once the device has agreed."""

    def __init__(
        self,
        direction: Direction,
        device: Device,
        make_client: Callable[[int, int], Client],
        *,
        channels: int = 2,
        rate_hz: int | None = None,
        buffer_frames: int = 0,
    ) -> None:
        while not claim(*device.listed_by, self):  # another thread has looked for devices since
            device = find_device(direction, device.name)
        self.device, self._library = device, device.listed_by[0]
        self.load = 0.0  # the share of real time spent in the callback
        self._direction = direction
        self._pointer: Any = None
        try:
            self.rate_hz, self.channels = self._library.call(lambda: self._agree(rate_hz, channels))
            self.client = make_client(self.rate_hz, self.channels)
            self.latency_s = self._library.call(lambda: self._start(buffer_frames))
        except BaseException:
            self.close()
            raise
        self._clock = DropoutClock(self.rate_hz, self.latency_s)

    @property
    def has_lost_server(self) -> bool:
        on_jack = self.device.host == _JACK or self.device.name == "jack"  # ALSA's way to it
        return on_jack and self._library.has_lost_jack

    def dropouts(self, flagged: int) -> int:
        """The total, given those that the device flagged to the callback."""
        return max(int(flagged), self._clock.count)

    def watch(self) -> int:
        """Take a reading, on the thread that will close the stream. Returns the frames done."""
        frames = self.client.frames_done
        self._clock.read(frames, time.perf_counter())
        if self._pointer:  # this only reads a number, so it cannot hang
            self.load = self._library.api.Pa_GetStreamCpuLoad(self._pointer)
        return frames

    def close(self) -> None:
        # A call that hangs keeps this stream, and so the memory that the callback may still use.
        with suppress(Unanswered), quiet_stderr():
            self._library.caller.call(self._close, CLOSE_S, even_late=True)

    def _close(self) -> None:
        pointer, self._pointer = self._pointer, None
        if pointer and not self.has_lost_server:  # PortAudio would wait ten minutes for that one
            self._library.api.Pa_AbortStream(pointer)
            if not self.has_lost_server:
                self._library.api.Pa_CloseStream(pointer)
        self._library.streams.discard(self)

    def _agree(self, rate_hz: int | None, channels: int) -> tuple[int, int]:
        """The rate and channel count asked for, or else the device's own."""
        device, code = self.device, 0
        for rate in dict.fromkeys([rate_hz or device.rate_hz, device.rate_hz]):
            for count in dict.fromkeys([min(channels, device.channels), device.channels]):
                sides = self._sides(count, _LONG_QUEUE_S)
                if not (code := self._library.api.Pa_IsFormatSupported(*sides, rate)):
                    return rate, count
        raise self._refusal(code)

    def _start(self, buffer_frames: int) -> float:
        """Returns the latency in seconds."""
        api, ffi = self._library.api, self._library.ffi
        queue_s = _OUTPUT_BUFFERS * buffer_frames / self.rate_hz * (self._direction == "output")
        queue_s = max(queue_s or _LONG_QUEUE_S, _SHORTEST_QUEUE_S.get(self.device.host, 0))
        if self.device.host == _JACK and jack_server.is_frozen():
            raise Unanswered("the JACK server does not answer")
        opened = ffi.new("PaStream **")
        callback = ffi.cast("PaStreamCallback *", self.client.callback.address)
        settings = (*self._sides(self.channels, queue_s), self.rate_hz, buffer_frames, api.paNoFlag)
        memory = ffi.cast("void *", self.client.address)
        if code := api.Pa_OpenStream(opened, *settings, callback, memory):
            raise self._refusal(code)
        self._pointer = opened[0]
        if self.device.host == "ALSA":  # the only host whose callback runs at normal priority
            with suppress(OSError, AttributeError):
                ask_for_real_time = ctypes.CDLL(self._library.path).PaAlsa_EnableRealtimeScheduling
                ask_for_real_time(ctypes.c_void_p(int(ffi.cast("uintptr_t", self._pointer))), 1)
        if code := api.Pa_StartStream(self._pointer):
            raise self._refusal(code)
        return float(getattr(api.Pa_GetStreamInfo(self._pointer), f"{self._direction}Latency"))

    def _sides(self, channels: int, queue_s: float) -> tuple[Any, Any]:
        """PortAudio's parameters for input and for output."""
        api, ffi = self._library.api, self._library.ffi
        if self.has_lost_server:
            raise SinewrightError("the JACK server has stopped")
        fields = (self.device.number, channels, api.paFloat32, queue_s, ffi.NULL)
        side = ffi.new("PaStreamParameters *", fields)
        return (side, ffi.NULL) if self._direction == "input" else (ffi.NULL, side)

    def _refusal(self, code: int) -> SinewrightError:
        return SinewrightError(f"{self.device.name} cannot be opened: {self._library.cause(code)}")
