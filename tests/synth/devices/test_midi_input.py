import os
import secrets
import shutil
import subprocess
import sys

import pytest

from synth.devices import midi_input
from synth.performer import Performer
from synth.voicing import Voicing
from tests.sound_server import wait_until


@pytest.mark.skipif(not shutil.which("jackd") or sys.platform != "linux", reason="needs jackd")
def test_a_keyboard_on_real_jack_ports():
    environment = {
        **os.environ,
        "JACK_DEFAULT_SERVER": f"test{secrets.token_hex(4)}",
        "JACK_NO_AUDIO_RESERVATION": "1",
    }
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    # In synchronous mode a late client delays the server instead of losing its messages.
    server = subprocess.Popen(["jackd", "-r", "-S", "-d", "dummy"], env=environment, **quiet)
    try:
        subprocess.run(["jack_wait", "-w", "-t", "30"], env=environment, check=True, **quiet)
        command = [sys.executable, "-m", "tests.synth.devices.jack_keyboard"]
        done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120)
    finally:
        server.terminate()
        server.wait()
    assert done.returncode == 0, done.stderr
    played, unplugged, closed = "NOTE_ON BEND wheel", "BEND NOTE_OFF wheel", "NOTE_OFF wheel"
    assert done.stdout.strip() == f"{played} {unplugged} NOTE_ON {closed}"


def test_with_no_midi_system_nothing_is_listed_and_closing_works(monkeypatch):
    monkeypatch.setitem(sys.modules, "supriya_midi", None)
    midi = midi_input.MidiInput(Performer(print, print, Voicing()))
    midi.start()
    wait_until(lambda: not midi.has_system)
    midi.close()
    assert midi.available == midi_input.list_ports() == []
