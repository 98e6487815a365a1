"""Run by test_jack beside a JACK server: a program shows its port well before it is active."""

import ctypes
import json
import subprocess

from synth.devices.midi_input import MidiInput
from tests.sound_server import wait_until
from tests.synth.devices.jack_keyboard import PORT, keyboard_named
from tests.synth.devices.wire import Listener

_NO_START_SERVER, _IS_OUTPUT = 1, 2


def state(midi):
    """What we believe, beside what JACK's own tool finds at the far end of the port."""
    listing = subprocess.run(["jack_lsp", "-c", PORT], capture_output=True, text=True).stdout
    return [PORT in midi.connected, "Sinewright" in listing]


def main():
    midi = MidiInput(Listener())
    midi.start()
    wait_until(lambda: midi.has_own_port, 30)
    other = keyboard_named("Other")  # its connection must not pass for the slow one's
    wait_until(lambda: midi.connected, 30)

    jack = ctypes.CDLL("libjack.so.0")
    jack.jack_client_open.restype = ctypes.c_void_p
    client = ctypes.c_void_p(jack.jack_client_open(b"Keyboard", _NO_START_SERVER, None))
    # JACK waits on the source of a link in each cycle. This returns 0 without touching Python.
    jack.jack_set_process_callback(client, ctypes.CDLL(None).sched_yield, None)
    sizes = ctypes.c_ulong(_IS_OUTPUT), ctypes.c_ulong(0)
    jack.jack_port_register(client, b"out", b"8 bit raw midi", *sizes)
    wait_until(lambda: PORT in midi.available, 30)
    before = state(midi)
    jack.jack_activate(client)
    wait_until(lambda: PORT in midi.connected, 30)
    print(json.dumps([before, state(midi)]))

    midi.close()
    other.delete()
    jack.jack_client_close(client)


if __name__ == "__main__":
    main()
