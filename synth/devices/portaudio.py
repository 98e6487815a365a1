"""All use of sounddevice: listing devices, and streams that call compiled code directly."""

import ctypes
import threading
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Generic, Literal, NamedTuple, Protocol, TypeVar

from analysis.errors import SinewrightError
from synth.devices.quiet import quiet_stderr

Direction = Literal["input", "output"]

# PortAudio's own calls are not thread-safe.
_lock = threading.RLock()
_open_streams: set["Stream[Any]"] = set()
# Output is queued briefly, to feel immediate. Input can afford a long queue.
_OUTPUT_BUFFERS = 3
_INPUT_QUEUE_S = 0.2


class Device(NamedTuple):
    name: str
    number: int
    channels: int
    rate_hz: int
    is_default: bool


class Compiled(Protocol):
    """A compiled callback and the memory it works on."""

    callback: Any
    address: int

    @property
    def frames_done(self) -> int: ...


Client = TypeVar("Client", bound=Compiled)


def list_devices(direction: Direction, *, rescan: bool = False) -> list[Device]:
    """PortAudio lists devices only when it starts, and can restart only with no stream open."""
    with _lock:
        library = _library()
        try:
            if rescan and not _open_streams:
                with quiet_stderr():
                    while library._initialized:
                        library._terminate()
                    library._initialize()
            found = [each for each in library.query_devices() if each[f"max_{direction}_channels"]]
            hosts = library.query_hostapis()
            default = library.default.device[direction]
        except library.PortAudioError as error:
            raise SinewrightError(f"the audio system cannot be reached ({error})") from error
    repeats = Counter(each["name"] for each in found)
    return [
        Device(
            each["name"] + f" ({hosts[each['hostapi']]['name']})" * (repeats[each["name"]] > 1),
            each["index"],
            each[f"max_{direction}_channels"],
            round(each["default_samplerate"]),
            each["index"] == default,
        )
        for each in found
    ]


def find_device(direction: Direction, name: str | None, *, rescan: bool = False) -> Device:
    """By name, or by a part of it that only one device has. No name: the system's default."""
    devices = list_devices(direction, rescan=rescan)
    if not devices:
        raise SinewrightError(f"no audio {direction} device was found")
    if not name:
        return next((device for device in devices if device.is_default), devices[0])
    matches = [device for device in devices if device.name == name] or [
        device for device in devices if name.casefold() in device.name.casefold()
    ]
    if len(matches) != 1:
        names = ", ".join(device.name for device in matches or devices)
        problem = "fits several" if matches else "is not among the"
        raise SinewrightError(f"{name!r} {problem} audio {direction} devices: {names}")
    return matches[0]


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
        self.device = device
        with _lock:
            library = _library()
            self.rate_hz, self.channels = _agree(library, direction, device, rate_hz, channels)
        self.client = make_client(self.rate_hz, self.channels)
        output_latency_s = _OUTPUT_BUFFERS * buffer_frames / self.rate_hz or "high"
        with _lock, quiet_stderr():
            self._stream = None
            try:
                self._stream = library._StreamBase(
                    direction,
                    device=device.number,
                    samplerate=self.rate_hz,
                    channels=self.channels,
                    dtype="float32",
                    blocksize=buffer_frames,
                    latency=output_latency_s if direction == "output" else _INPUT_QUEUE_S,
                    callback=self.client.callback.address,
                    userdata=library._ffi.cast("void *", self.client.address),
                )
                _open_streams.add(self)
                _ask_for_real_time(library, device, self._stream)
                self._stream.start()
            except library.PortAudioError as error:
                self.close()
                raise SinewrightError(f"{device.name} cannot be opened: {error.args[0]}") from error
            self.latency_s = float(self._stream.latency)

    @property
    def load(self) -> float:
        """The share of real time spent in the callback."""
        if not _lock.acquire(blocking=False):  # the window must not wait for a device to open
            return 0.0
        try:
            return float(self._stream.cpu_load) if self._stream else 0.0
        finally:
            _lock.release()

    def close(self) -> None:
        with _lock, quiet_stderr():
            stream, self._stream = self._stream, None
            if stream is not None:
                with suppress(_library().PortAudioError):  # a dead device fails to stop, too
                    stream.abort()
                stream.close()
            _open_streams.discard(self)


def _ask_for_real_time(library: Any, device: Device, stream: Any) -> None:
    """Only ALSA's callback runs at normal priority. Without the permission, it stays there."""
    if library.query_hostapis(library.query_devices(device.number)["hostapi"])["name"] == "ALSA":
        with suppress(OSError, AttributeError):
            enable = ctypes.CDLL(library._libname).PaAlsa_EnableRealtimeScheduling
            enable(ctypes.c_void_p(int(library._ffi.cast("uintptr_t", stream._ptr))), 1)


def _agree(
    library: Any, direction: Direction, device: Device, rate_hz: int | None, channels: int
) -> tuple[int, int]:
    """The rate and channel count asked for, or else the device's own."""
    check = getattr(library, f"check_{direction}_settings")
    cause = ""
    for rate in dict.fromkeys([rate_hz or device.rate_hz, device.rate_hz]):
        for count in dict.fromkeys([min(channels, device.channels), device.channels]):
            try:
                with quiet_stderr():
                    check(device.number, channels=count, dtype="float32", samplerate=rate)
                return rate, count
            except library.PortAudioError as error:
                cause = error.args[0]
    raise SinewrightError(f"{device.name} cannot be opened: {cause}")


def _library() -> Any:
    try:
        with quiet_stderr():
            import sounddevice
    except OSError as error:
        advice = "on Debian or Ubuntu, install libportaudio2"
        raise SinewrightError(f"the PortAudio library was not found ({advice})") from error
    except Exception as error:  # its own error type cannot be named when the import fails
        raise SinewrightError(f"the audio system cannot be reached ({error})") from error
    return sounddevice
