"""All use of PortAudio: listing devices, and streams that call compiled code directly."""

from synth.devices.portaudio.listing import Device as Device
from synth.devices.portaudio.listing import find_device as find_device
from synth.devices.portaudio.listing import list_devices as list_devices
from synth.devices.portaudio.stream import Client as Client
from synth.devices.portaudio.stream import Stream as Stream
