"""Real JACK servers. Each story runs in a process of its own, whose clean exit is part of it."""

import json
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
import soundfile

from tests.sound_server import JackServer, has_jack
from tests.synth.devices.jack_keyboard import PLAYED

pytestmark = pytest.mark.skipif(not has_jack(), reason="needs jackd")


def run(story, *words, environment=None):
    command = [sys.executable, "-m", f"tests.synth.devices.{story}", *words]
    root = Path(__file__).parents[3]
    done = subprocess.run(
        command, env=environment, cwd=root, capture_output=True, text=True, timeout=240
    )
    assert done.returncode == 0, done.stderr
    return done


def test_a_keyboard_and_our_own_port_pass_on_channel_messages_and_the_clock():
    with closing(JackServer()) as server:
        server.start(in_step=True)
        heard = json.loads(run("jack_keyboard", environment=server.environment).stdout)
    assert heard == [*PLAYED, [0], "934064", [3]]


def test_a_port_that_jack_will_not_connect_yet_is_tried_again():
    with closing(JackServer()) as server:
        server.start()
        states = json.loads(run("jack_slow_start", environment=server.environment).stdout)
    assert states == [[False, False], [True, True]]


def test_sound_and_keys_return_with_the_server_and_commands_end_without_it(tmp_path):
    done = run("jack_restart", tmp_path / "take.wav")
    *listed, recorded, played = done.stdout.splitlines()
    assert "  Flügel:out" in listed
    assert recorded.startswith("sinewright: system stopped; the first")
    assert soundfile.info(tmp_path / "take.wav").duration > 0.1
    assert played == "sinewright: system stopped while playing"
    assert done.stderr == ""
