"""Run by test_jack beside a JACK server: plugs a keyboard in, plays it and unplugs it."""

import json
import subprocess
import time

from synth.devices.midi_input import MidiInput, list_ports
from tests.sound_server import wait_until
from tests.synth.devices.wire import Listener

PORT = "Keyboard:out"
PLAYED = ["b0407f", "903c64", "d040", "c005", "a03c10", "e00060", "fa", "f8", "fc", "fb"]


def keyboard_named(name):
    from supriya_midi import MidiOut, RtMidiAPI

    return MidiOut(RtMidiAPI.UNIX_JACK, name).open_virtual_port("out")


def play(keyboard, listener, messages):
    time.sleep(0.2)  # JACK makes a connection in its next cycle
    for message in messages:
        keyboard.send_message(bytes.fromhex(message))
    wait_until(lambda: listener.heard[-1:] == messages[-1:], 30)


def main():
    assert PORT not in list_ports()
    midi = MidiInput(listener := Listener(), PORT)
    midi.start()

    keyboard = keyboard_named("Keyboard")
    wait_until(lambda: midi.connected == [PORT], 30)
    play(keyboard, listener, ["fe", "f110", "f07e7f0601f7", *PLAYED])
    keyboard.delete()
    wait_until(lambda: listener.heard[-1] == [0], 30)

    sequencer = keyboard_named("Sequencer")
    subprocess.run(["jack_connect", "Sequencer:out", "Sinewright:in"], check=True)
    play(sequencer, listener, ["934064"])
    for _ in range(2000):  # closing must not wait for a flood to end
        sequencer.send_message(bytes.fromhex("d301"))
    midi.close()
    sequencer.delete()
    print(json.dumps([each for each in listener.heard if each != "d301"]))


if __name__ == "__main__":
    main()
