"""`sinewright devices`"""

import argparse

from analysis.errors import SinewrightError
from synth.devices.midi_input import list_ports
from synth.devices.portaudio import Device, list_devices
from ui.cli.console import print_json, warn


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true")


def run(arguments: argparse.Namespace) -> None:
    try:
        audio = {"outputs": list_devices("output"), "inputs": list_devices("input")}
    except SinewrightError as error:
        warn([str(error)])
        audio = {"outputs": [], "inputs": []}
    ports = list_ports()
    if arguments.json:
        names = {kind: [device.name for device in found] for kind, found in audio.items()}
        print_json({**names, "midi_inputs": ports})
        return
    sections = {f"Audio {kind}": list(map(_describe, found)) for kind, found in audio.items()}
    for title, lines in {**sections, "MIDI inputs": ports}.items():
        print(f"{title}:", *(f"  {line}" for line in lines or ["none"]), sep="\n")


def _describe(device: Device) -> str:
    default = ", default" * device.is_default
    return f"{device.name}  ({device.channels} channels, {device.rate_hz} Hz{default})"
