"""The audio devices that are present, and which of them a name means."""

from collections import Counter
from typing import Literal, NamedTuple

from analysis.errors import SinewrightError
from synth.devices.portaudio.library import Library, current

Direction = Literal["input", "output"]

# Windows lists each device under several hosts. Its default one, MME, needs a long queue.
PREFERRED_HOST = "Windows WASAPI"


class Device(NamedTuple):
    name: str
    number: int
    channels: int
    rate_hz: int
    is_default: bool
    host: str
    listed_by: tuple[Library, int]  # and which start of it


def list_devices(direction: Direction, *, rescan: bool = False) -> list[Device]:
    """rescan: look for devices that came or went since the last look. No stream is disturbed."""
    library = current(rescan=rescan)
    found = library.call(lambda: devices_of(library, direction))
    repeats = Counter(device.name for device in found)
    return [
        device._replace(name=f"{device.name} ({device.host})")
        if repeats[device.name] > 1
        else device
        for device in found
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
    matches = [device for device in matches if device.host == PREFERRED_HOST] or matches
    if len(matches) != 1:
        names = ", ".join(device.name for device in matches or devices)
        problem = "fits several" if matches else "is not among the"
        raise SinewrightError(f"{name!r} {problem} audio {direction} devices: {names}")
    return matches[0]


def devices_of(library: Library, direction: Direction) -> list[Device]:
    """On the library's own thread."""
    api, side = library.api, direction.capitalize()
    default = getattr(api, f"Pa_GetDefault{side}Device")()
    hosts = [api.Pa_GetHostApiInfo(number) for number in range(api.Pa_GetHostApiCount())]
    names = [library.text(host.name) for host in hosts]
    if PREFERRED_HOST in names:
        preferred = getattr(hosts[names.index(PREFERRED_HOST)], f"default{side}Device")
        default = preferred if preferred >= 0 else default
    every = (api.Pa_GetDeviceInfo(number) for number in range(api.Pa_GetDeviceCount()))
    return [
        Device(
            library.text(info.name),
            number,
            channels,
            round(info.defaultSampleRate),
            number == default,
            names[info.hostApi],
            (library, library.starts),
        )
        for number, info in enumerate(every)
        if (channels := getattr(info, f"max{side}Channels"))
    ]
