"""Run by test_jack: plays, listens and records while its JACK server ends in three ways."""

import contextlib
import io
import os
import signal
import subprocess
import sys
import threading
import time

from synth.devices.midi_input import MidiInput
from synth.devices.player import OutputChoice, Player
from synth.devices.portaudio import library
from tests.sound_server import JackServer, wait_until
from tests.sounds import harmonics
from tests.synth.devices.wire import Listener
from ui.cli.dispatch import main as command


def start(server):
    server.start()
    keys = ("jack_midiseq", "Flügel".encode("latin-1"), "9600", "0", "60", "4800")
    with contextlib.suppress(subprocess.TimeoutExpired):
        for _ in range(5):  # on a busy machine a server may turn its first clients away
            server.run(*keys).wait(1)


def expect_sound_and_keys(player, midi, listener):
    wait_until(lambda: player.engine and player.engine.frames_done, what="sound")
    listener.heard.clear()
    wait_until(lambda: "903c40" in listener.heard and midi.has_own_port, what="a key")
    assert midi.connected == ["Flügel:out"]


def outlive(server):
    player = Player(harmonics(1), OutputChoice("system", 1024))
    midi = MidiInput(listener := Listener())
    start(server)
    player.output.start()
    midi.start()
    player.output.wait()
    for ending in (signal.SIGKILL, signal.SIGTERM):
        expect_sound_and_keys(player, midi, listener)
        server.signal(ending)
        wait_until(lambda: player.output.state == "unavailable" and not midi.connected)
        assert [0] in listener.heard  # its keys were let go
        server.close()
        start(server)
    expect_sound_and_keys(player, midi, listener)
    server.signal(signal.SIGSTOP)
    wait_until(lambda: player.output.problem == "the JACK server does not answer", 30)
    server.signal(signal.SIGCONT)
    expect_sound_and_keys(player, midi, listener)
    midi.close()
    player.close()


def cut_short(server, ending, *words):
    def end():
        wait_until(lambda: any(each.load for each in library.current().streams))
        time.sleep(0.3)
        server.signal(ending)

    server.close()
    server.start()
    library.current(rescan=True)
    threading.Thread(target=end, daemon=True).start()
    with contextlib.redirect_stderr(io.StringIO()) as said:
        assert command([*words, "--duration", "300", "--device", "system"]) == 1
    print(said.getvalue().strip())


def main():
    with contextlib.closing(JackServer()) as server:
        os.environ.update(server.environment)
        outlive(server)
        assert command(["devices"]) == 0
        cut_short(server, signal.SIGKILL, "record", "-o", sys.argv[1])
        cut_short(server, signal.SIGTERM, "play", "sine")


if __name__ == "__main__":
    main()
