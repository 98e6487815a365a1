"""Run by test_midi_input beside a JACK server: plugs a keyboard in, plays it and unplugs it."""

import time

from synth.devices.midi_input import MidiInput, list_ports
from synth.performer import Performer
from synth.voicing import Voicing
from tests.sound_server import wait_until

PORT = "Keyboard:out"


def plug_in(midi):
    from supriya_midi import MidiOut, RtMidiAPI

    keyboard = MidiOut(RtMidiAPI.UNIX_JACK, "Keyboard").open_virtual_port("out")
    wait_until(lambda: midi.connected == [PORT], 30)
    time.sleep(0.2)  # JACK makes a connection in its next cycle
    return keyboard


def main():
    heard = []
    performer = Performer(
        lambda sent: heard.append(sent.kind.name), lambda _: heard.append("wheel"), Voicing()
    )
    assert PORT not in list_ports()
    midi = MidiInput(performer, PORT)
    midi.start()

    keyboard = plug_in(midi)
    for message in ("b0 40 7f", "90 3c 64", "90 3c 00", "e0 00 60", "b0 01 40"):
        keyboard.send_message(bytes.fromhex(message))
    wait_until(lambda: len(heard) == 3, 30)
    keyboard.delete()
    wait_until(lambda: len(heard) == 6, 30)
    heard[3:] = sorted(heard[3:])

    keyboard = plug_in(midi)
    keyboard.send_message(bytes.fromhex("90 40 64"))
    wait_until(lambda: len(heard) == 7, 30)
    for _ in range(20_000):  # closing must not wait for a flood to end
        keyboard.send_message(bytes.fromhex("d0 01"))
    midi.close()
    heard[7:] = sorted(heard[7:])
    keyboard.delete()
    print(*heard)


if __name__ == "__main__":
    main()
