"""The engine through real PortAudio streams into a PulseAudio null sink."""

import ctypes
import subprocess
import sys
import threading
import time
from contextlib import closing, contextmanager

import numpy as np
import pytest
import soundfile

from analysis.errors import SinewrightError
from synth.devices import portaudio
from synth.devices.player import OutputChoice, Player
from synth.devices.tape import Tape
from synth.score import note_score
from tests.measure import cents_off, db, tone
from tests.sound_server import DEVICE, RATE_HZ, wait_until
from tests.sounds import engine_for, harmonics

# Roomy, since a shared test machine also holds up threads that never touch Python. The whole
# queue is still under half as long as the GIL is held.
BUFFER_FRAMES = 1024


@contextmanager
def playing(timbre=None):
    player = Player(timbre or harmonics(1), OutputChoice(DEVICE, BUFFER_FRAMES))
    with closing(player):
        player.output.start()
        player.output.wait()
        yield player


def hear(room, seconds=0.5):
    with room.listening() as so_far:
        wait_until(lambda: np.count_nonzero(so_far()[:, 0]) > (seconds + 0.2) * RATE_HZ)
        return so_far()[-round(seconds * RATE_HZ) :, 0]


def worst_break(samples, frequency_hz):
    """How far any sample is from where a sine through the two before it must go."""
    expected = 2 * np.cos(2 * np.pi * frequency_hz / RATE_HZ) * samples[1:-1] - samples[:-2]
    return np.abs(samples[2:] - expected).max() / np.abs(samples).max()


def test_no_break_while_python_holds_the_gil(room):
    hold_gil = ctypes.PyDLL(None).usleep  # a PyDLL call does not release it
    with playing() as player, room.listening() as so_far:
        player.performer.press(69, 1.0)
        wait_until(lambda: np.count_nonzero(so_far()[:, 0]) > RATE_HZ // 2)
        start, dropouts = len(so_far()), player.engine.state["dropouts"]
        for _ in range(15):
            hold_gil(200_000)
        heard = so_far()[start:, 0]
        assert player.engine.state["dropouts"] == dropouts
    assert len(heard) > 2.8 * RATE_HZ
    assert db(worst_break(heard, 440)) < -60
    assert db(worst_break(np.delete(heard, np.s_[9000:9256]), 440)) > -30  # a lost buffer shows
    assert abs(cents_off(heard, 440)) < 0.01


def test_an_edit_reaches_a_held_note(room):
    with playing(harmonics(1, 0)) as player:
        player.performer.press(69, 1.0)
        before = hear(room)
        player.set_timbre(harmonics(1, 0.5))
        after = hear(room)
    assert db(tone(before, 880) / tone(before, 440)) < -80
    assert db(tone(after, 880) / tone(after, 440)) == pytest.approx(-6.02, abs=0.05)


def test_sound_returns_with_the_server_and_the_held_note_with_it(room):
    with playing() as player:
        player.performer.press(69, 1.0)
        room.stop()
        wait_until(lambda: player.output.state == "unavailable")
        assert player.output.problem
        player.set_timbre(harmonics(0, 1))
        player.play(note_score(100, 1))
        room.start()
        wait_until(lambda: player.output.state == "running")
        assert db(tone(hear(room), 880)) > -12


def test_a_failed_switch_restores_the_previous_device(room):
    with playing() as player:
        player.output.choose(OutputChoice("no such card"))
        assert player.output.wait().device.name == player.output.choice.device == DEVICE
        assert "no such card" in player.output.problem


def test_an_absent_remembered_device_gives_way_to_the_default_but_stays_remembered(room):
    with closing(Player(harmonics(1), OutputChoice("unplugged", or_default=True))) as player:
        player.output.start()
        assert player.output.wait().device.is_default
        assert player.output.choice.device == "unplugged"


def test_a_refused_rate_or_channel_count_falls_back_to_the_devices_own(room):
    device = portaudio.find_device("output", DEVICE)

    def make(rate_hz, channels):
        return engine_for(harmonics(1), rate_hz, channels=channels)

    with closing(
        portaudio.Stream("output", device, make, rate_hz=9_000_000, channels=500)
    ) as stream:
        assert (stream.rate_hz, stream.channels) == (device.rate_hz, device.channels)
        wait_until(lambda: stream.client.frames_done)


def test_a_stopped_score_leaves_nothing_behind_and_the_tape_has_what_was_played(room, tmp_path):
    with playing() as player:
        tape = Tape(player, player.engine)
        writer = threading.Thread(target=tape.write, args=[tmp_path / "live.wav"])
        writer.start()
        player.play(note_score(330, 3600))
        wait_until(lambda: player.sequencer.position_s > 0.5)
        player.stop_score()
        wait_until(lambda: player.engine.is_silent)
        time.sleep(0.1)
        tape.stop()
        writer.join()
    samples, rate_hz = soundfile.read(tmp_path / "live.wav")
    held = samples[np.flatnonzero(samples[:, 0])[0] + 2000 :, 0][: rate_hz // 3]
    assert abs(cents_off(held, 330, rate_hz)) < 0.01
    assert not samples[-100:].any()


def test_stopping_a_score_leaves_the_players_own_note(room):
    with playing() as player:
        player.performer.press(69, 1.0)
        player.play(note_score(330, 3600))
        wait_until(lambda: player.engine.state["sounding_voices"] == 2)
        player.stop_score()
        wait_until(lambda: player.engine.state["sounding_voices"] == 1)
        assert db(tone(hear(room), 440)) > -12


def test_a_full_disk_keeps_the_old_file_and_what_was_played(room, tmp_path):
    import resource

    (path := tmp_path / "live.wav").write_text("old")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    with playing() as player:
        player.performer.press(69, 1.0)
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, limits[1]))
        try:
            with pytest.raises(SinewrightError, match=r"is in live \(new\)\.wav"):
                Tape(player, player.engine).write(path)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert path.read_text() == "old"
    samples, rate_hz = soundfile.read(tmp_path / "live (new).wav")
    assert db(tone(samples[-9600:, 0], 440, rate_hz)) > -20


def test_panic_lowers_the_wheel():
    with closing(Player(harmonics(1), OutputChoice())) as player:
        player.performer.receive([0xB0, 1, 127])
        assert player.wheel == 1
        player.panic()
        assert player.wheel == 0


def test_the_play_and_devices_commands(room, cli):
    assert DEVICE in cli("devices", "--json").json["outputs"]
    with room.listening() as so_far:
        assert cli("play", "sine", "--note", "A3", "--duration", 1, "--device", DEVICE).code == 0
        sounding = np.flatnonzero(np.abs(so_far()[:, 0]) > 1e-3)
        heard = so_far()[sounding[0] : sounding[-1], 0]
    assert len(heard) / RATE_HZ == pytest.approx(1.13, abs=0.1)
    assert db(tone(heard[:40_000], 220)) > -20
    refused = cli("play", "sine", "--device", "no such card")
    assert (refused.code, refused.err.count("\n")) == (1, 1)
    assert DEVICE in refused.err


def test_without_portaudio_the_cause_is_named_and_rendering_works(tmp_path):
    script = (
        "import ctypes.util, sys; find = ctypes.util.find_library\n"
        "ctypes.util.find_library = lambda name: None if 'portaudio' in name else find(name)\n"
        "from ui.cli.dispatch import main\n"
        "print(main(['play', 'saw']), main(['render', 'saw', '-o', sys.argv[1]]))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, tmp_path / "a.wav"], capture_output=True, text=True
    )
    if sys.platform == "linux":  # elsewhere the wheel brings its own PortAudio
        assert done.stdout == "1 0\n"
        assert "PortAudio library was not found" in done.stderr


def test_a_name_that_fits_several_devices_is_refused(room):
    with pytest.raises(SinewrightError, match="fits several"):
        portaudio.find_device("output", "ul")


def test_a_pause_of_the_device_is_counted_though_it_flags_none(room):
    with playing() as player:
        stream = player.output.wait()
        wait_until(lambda: stream.client.frames_done > RATE_HZ)
        with room.paused():
            time.sleep(0.4)
        wait_until(lambda: stream.dropouts(flagged=0), 20)
        assert stream.dropouts(flagged=7) == 7
