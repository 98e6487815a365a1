import json

import numpy as np
import pytest
import soundfile

from presets.timbre_file import load_timbre
from tests.analysis.tone.notes import RATE, note, silence


def wav(path, sound):
    path.parent.mkdir(exist_ok=True)
    soundfile.write(path, sound, RATE, subtype="FLOAT")
    return path


@pytest.fixture
def sharp_a4(tmp_path):
    return wav(tmp_path / "☃音 é.wav", 0.5 * note(440 * 2 ** (12 / 1200), seconds=0.5))


def test_one_note_is_reported_and_saved(cli, sharp_a4, tmp_path):
    facts = cli("analyse", sharp_a4, "-o", tmp_path / "a.timbre", "--json").json
    timbre = load_timbre(tmp_path / "a.timbre")
    assert (facts["midi_note"], facts["kind"], facts["file"]) == (69, "harmonic", str(sharp_a4))
    assert facts["cents"] == pytest.approx(12, abs=0.2)
    assert (facts["frames"], facts["partials"]) == timbre.a.shape
    assert (timbre.root_hz, timbre.name) == (facts["f0_hz"], "☃音 é")


def test_a_close_call_lists_its_rivals_and_a_flag_makes_a_note_hold(cli, sharp_a4, tmp_path):
    pair = wav(tmp_path / "pair.wav", note(400.0, [1, 1.29], [0.45, 0.5], decay_s=0.3, seconds=0.6))
    done = cli("analyse", pair, "--json")
    assert {each["midi_note"] for each in (done.json, *done.json["rivals"])} == {67, 72}
    assert "close call" in done.err
    assert (
        done.json["sustains"],
        cli("analyse", pair, "--sustain", "--json").json["sustains"],
    ) == (False, True)
    facts = cli("analyse", sharp_a4, "--no-sustain", "--json").json
    assert (facts["sustains"], facts["rivals"]) == (False, [])


def test_without_an_output_nothing_is_written(cli, sharp_a4, tmp_path):
    assert "A4 +12 cents" in cli("analyse", sharp_a4).out
    assert list(tmp_path.iterdir()) == [sharp_a4]


def test_one_failure_does_not_stop_the_rest_and_like_names_are_kept_apart(cli, tmp_path):
    sources = [
        wav(tmp_path / "low" / "note.wav", 0.5 * note(220.0, seconds=0.3)),
        wav(tmp_path / "quiet.wav", silence(0.3)),
        wav(tmp_path / "high" / "Note.wav", 0.5 * note(880.0, seconds=0.3)),
    ]
    done = cli("analyse", *sources, "-o", tmp_path / "out", "--json")
    assert done.code == 1
    assert [json.loads(line)["midi_note"] for line in done.out.splitlines()] == [57, 81]
    assert "quiet.wav: the recording is silent" in done.err
    saved = {path.name: round(load_timbre(path).root_hz) for path in (tmp_path / "out").iterdir()}
    assert saved == {"note.timbre": 220, "Note-2.timbre": 880}


def test_a_region_and_a_pitch_can_be_given(cli, tmp_path):
    take = wav(tmp_path / "take.wav", 0.5 * np.append(note(220.0), note(330.0)))
    assert cli("analyse", take, "--start", 1.1, "--json").json["midi_note"] == 64
    assert cli("analyse", take, "--end", 0.9, "--pitch", "A2", "--json").json["midi_note"] == 45


@pytest.mark.parametrize(
    "words",
    [
        ["b.wav", "-o", "x.timbre"],
        ["--start", "2", "--end", "1"],
        ["--pitch", "H9"],
        ["--start=-1"],
    ],
)
def test_wrong_usage_exits_2(cli, words):
    assert cli("analyse", "a.wav", *words).code == 2


def test_the_recording_is_never_overwritten(cli, sharp_a4):
    before = sharp_a4.read_bytes()
    assert cli("analyse", sharp_a4, "-o", sharp_a4).code == 1
    assert sharp_a4.read_bytes() == before
