import mido
import numpy as np
import pytest
import soundfile

from tests.measure import cents_off, db, rms, tone
from tests.sound_server import DEVICE, RATE_HZ
from tests.synth.test_tuning import C4_HZ, JUST, WHITE_KEYS

JUST_KEYS = ("--tuning", "just.scl", "--keymap", "white.kbm")


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    texts = {"just.scl": JUST, "white.kbm": WHITE_KEYS, "bad.scl": JUST.replace("5/4", "5/O")}
    for name, text in texts.items():
        (tmp_path / name).write_text(text, "utf-8")
    tune = mido.MidiFile()
    tune.add_track().extend(mido.Message("note_on", note=key, velocity=100) for key in (67, 68))
    tune.tracks[0].append(mido.Message("note_off", note=67, time=480))
    tune.save("tune.mid")


@pytest.mark.parametrize(
    ("words", "frequency_hz", "warning"),
    [
        (("--note", "E4", "--tuning", "just.scl"), C4_HZ * 3 / 2, ""),
        (("--reference", 415), 415, ""),
        (("--note", "G4", *JUST_KEYS, "--reference", 415), 388.8, "its own reference"),
        (("--midi", "tune.mid", *JUST_KEYS), 388.8, ""),
        (("--freq", 300, *JUST_KEYS), 300, "no effect"),
        (("--midi", "tune.mid", *JUST_KEYS, "--velocity", 9), 388.8, "--velocity has no effect"),
    ],
)
def test_render_plays_the_tuned_pitch_and_nothing_else(cli, words, frequency_hz, warning):
    outcome = cli("render", "Sine", "-o", "out.wav", *words)
    assert (outcome.code, bool(outcome.err), warning in outcome.err) == (0, bool(warning), True)
    held = soundfile.read("out.wav")[0][2400:21_600, 0]
    assert abs(cents_off(held, frequency_hz)) < 0.01
    assert db(tone(held, frequency_hz) / rms(held)) == pytest.approx(3.01, abs=0.05)


@pytest.mark.parametrize(
    ("words", "code", "cause"),
    [
        (("--tuning", "bad.scl"), 1, "bad.scl, line 7"),
        (("--keymap", "absent.kbm"), 1, "absent.kbm does not exist"),
        (("--note", "C#4", *JUST_KEYS), 1, "(C#4) is silent"),
        (("--reference", 44), 2, "from 220 to 880"),
    ],
)
def test_a_bad_tuning_is_named_and_nothing_is_written(cli, tmp_path, words, code, cause):
    outcome = cli("render", "Sine", "-o", "out.wav", *words)
    assert (outcome.code, cause in outcome.err) == (code, True)
    assert not (tmp_path / "out.wav").exists()


def test_play_is_tuned_too(room, cli):
    with room.listening() as so_far:
        assert cli("play", "Sine", "--midi", "tune.mid", *JUST_KEYS, "--device", DEVICE).code == 0
        heard = so_far()[:, 0]
    held = heard[np.flatnonzero(heard)[0] :][: RATE_HZ // 2]
    assert db(tone(held, 388.8) / tone(held, 415.3)) > 20
