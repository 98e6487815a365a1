"""`edit` on ratios, passages, settings, routes and the notes of an instrument."""

import numpy as np
import pytest
import soundfile

from presets.timbre_file import load_instrument, save_timbre
from synth.frames import coefficients_at
from synth.instrument import Instrument, Note
from synth.voicing import SETTINGS
from tests.measure import db, tone
from tests.sounds import harmonics


@pytest.fixture
def edit(cli, tmp_path):
    def run(*words, code=0):
        outcome = cli("edit", *words, "-o", tmp_path / "out.timbre")
        assert outcome.code == code, outcome.err
        return load_instrument(tmp_path / "out.timbre") if code == 0 else None, outcome.err

    return run


def test_a_retuned_partial_sounds_at_its_ratio(edit, cli, tmp_path):
    edit("Saw", "--keep", 3, "--ratio", "2=2.76")
    cli("render", tmp_path / "out.timbre", "--freq", 100, "-o", tmp_path / "out.wav")
    samples = soundfile.read(tmp_path / "out.wav", always_2d=True)[0][12_000:60_000, 0]
    assert db(tone(samples, 276) / tone(samples, 100)) == pytest.approx(db(1 / 2), abs=0.05)
    assert db(tone(samples, 200) / tone(samples, 100)) < -80


def test_a_passage_of_a_steady_sound_is_edited_and_an_ignored_one_is_named(edit):
    edited, said = edit("Saw", "--mute", 2, "--between", "1,2")
    second = [abs(coefficients_at(edited.timbre, at_s)[1]) for at_s in (0.9, 1.5, 2.1)]
    assert second == pytest.approx([1 / np.pi, 0, 1 / np.pi])
    assert "lengthened" in said
    for words in (("--ratio", "2=2.5"), ("--set", "reverb=0.2"), ("--morph", "Sine")):
        assert "whole note" in edit("Saw", *words, "--between", "1,2")[1]


def test_every_setting_and_routes_can_be_given(edit):
    values = {name: (each.choices or [each.high])[-1] for name, each in SETTINGS.items()}
    words = [f"--set={name}={value}" for name, value in values.items()]
    routes = ("lfo1:filter_hz=2", "wheel:morph=1", "lfo1:filter_hz=0")
    voicing = edit("Sine", *words, *(f"--route={each}" for each in routes))[0].voicing
    assert {name: getattr(voicing, name) for name in values} == values
    assert ("wheel", "morph", 1) in voicing.routes
    assert "filter_hz" not in [route.target for route in voicing.routes if route.source == "lfo1"]


@pytest.mark.parametrize(
    ("flag", "text", "named"),
    [
        ("--route", "lfo9:pan=1", "lfo9"),
        ("--set", "filter_type=x", "notch"),
        ("--ratio", "2=0", "0"),
    ],
)
def test_a_wrong_word_is_named_and_nothing_is_written(edit, tmp_path, flag, text, named):
    assert named in edit("Sine", flag, text, code=2)[1].splitlines()[-1]
    assert not (tmp_path / "out.timbre").exists()


def test_all_notes_are_edited_unless_some_are_named(edit, tmp_path):
    notes = [Note(harmonics(1, 1), *place) for place in ((48, 40), (48, 127), (72, 127))]
    save_timbre(Instrument(notes=notes), path := tmp_path / "three.timbre")

    def seconds(*words):
        return [note.timbre.b[0, 1] for note in edit(path, "--mute", 2, *words)[0].notes]

    assert seconds() == [0, 0, 0]
    assert seconds("--only", "C3") == [0, 0, 1]
    assert seconds("--only", "48,127") == [1, 0, 1]
    assert "C3,40" in edit(path, "--only", "D3", code=1)[1]
    blend = edit("Sine", "--morph", path)[0]
    assert len(blend.partner.notes) == 3
    assert edit(path, "--morph", "Sine", "--flatten")[0].partner is None
