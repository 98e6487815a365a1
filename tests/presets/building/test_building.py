import threading
from dataclasses import replace

import numpy as np
import pytest
import soundfile

from analysis.errors import Cancelled, SinewrightError
from analysis.notes import midi_to_hz, note_name, parse_note
from analysis.reading import Audio
from presets.building import (
    add_notes,
    add_timbre,
    build_from_samples,
    build_instrument,
    with_even_levels,
)
from presets.library import find_preset
from presets.timbre_file import load_instrument, save_timbre
from synth.render import performance
from synth.score import note_score
from tests.measure import db, rms
from tests.scales import RATE, cough, folder_of, places, played, take
from tests.shared_data import shared_file

KEYS = (55, 60, 64)


def heard_db(sound, key, velocity):
    score = note_score(midi_to_hz(key), 0.3, velocity=velocity / 127)
    timbre = sound.timbre_at(key, velocity) if hasattr(sound, "notes") else sound
    return db(rms(performance(timbre, score).samples()[4800:14_400]))


@pytest.fixture(scope="module")
def two_layers(tmp_path_factory):
    """Soft is 14 dB below loud, and the lowest key 3 dB below the others."""
    sounds = {
        f"{note_name(key)}_v{velocity}": played(
            key, level_db=level_db - 3 * (key == 55), slope=slope
        )
        for key in KEYS
        for velocity, level_db, slope in ((40, -24, 2), (100, -10, 1))
    }
    return build_instrument(folder_of(tmp_path_factory.mktemp("Reed"), sounds)).instrument


def test_a_scale_soft_then_loud_with_a_repeat_and_a_cough(tmp_path, cli):
    soft = [played(key, level_db=-16 + key % 3, slope=2) for key in (60, 62, 62, 64, 65)]
    loud = [played(key, level_db=key % 4) for key in (60, 62, 64, 65)]
    gaps_s = [0.3, 0.1, 0.6, -0.06, 0.4, 0.3, 0.15, -0.06, 0.5, 0]
    samples, starts_s = take([*soft, cough(voiced=True), *loud], gaps_s)
    soundfile.write(source := tmp_path / "C4 major.wav", samples, RATE)
    done = cli("build", source, "-o", tmp_path / "a.timbre", "--json")
    notes = sorted(done.json["notes"], key=lambda note: note["start_s"])
    assert [note["midi_note"] for note in notes] == [60, 62, 62, 64, 65, 60, 62, 64, 65]
    assert [note["start_s"] for note in notes] == pytest.approx(np.delete(starts_s, 5), abs=0.05)
    assert {note["file"] for note in notes} == {str(source)}
    (low,), (high,) = ({note["velocity"] for note in layer} for layer in (notes[:5], notes[5:]))
    assert low < 64 < 100 < high
    assert f"skipped: C4 major.wav at {starts_s[5]:.1f}"[:-1] in done.err
    assert len(cli("info", tmp_path / "a.timbre", "--json").json["notes"]) == 9


def test_a_scale_whose_level_drifts_with_the_key_is_one_layer():
    sounds = [played(48 + 2 * step, 0.3, level_db=step - 10 + step % 3) for step in range(10)]
    instrument, _ = build_from_samples(take(sounds, [0.2] * 10)[0], RATE)
    assert {note.velocity for note in instrument.notes} == {100}


@pytest.mark.parametrize("name", ["cello", "piano"])
def test_real_notes_without_names_fall_into_their_layers(name, tmp_path, cli):
    paths = sorted(shared_file(f"instruments/{name}/given").glob("[BCF][234]_*"))[:6]
    for letter, path in zip("uvwxyz", paths, strict=True):
        samples, rate = soundfile.read(path)
        soundfile.write(tmp_path / f"{letter}.wav", samples[:rate], rate)
    notes = cli("build", tmp_path, "-o", tmp_path / "a.timbre", "--json").json["notes"]
    found = [(n["midi_note"], n["velocity"] > 100) for n in sorted(notes, key=lambda n: n["file"])]
    assert found == [(parse_note(path.name[:2]), "v120" in path.name) for path in paths]


def test_numbered_layers_are_spread_and_an_unnamed_note_joins_its_like(tmp_path):
    sounds = {
        f"{note_name(k)}v{n}": played(k, level_db=12 * n - 24) for k in KEYS[:2] for n in (1, 2)
    }
    instrument, _ = build_instrument(folder_of(tmp_path, sounds | {"x": played(64, level_db=-11)}))
    assert places(instrument) == [(55, 56), (55, 113), (60, 56), (60, 113), (64, 56)]


def test_levels_are_kept_and_a_firm_middle_note_is_as_loud_as_other_sounds(two_layers):
    firm_db = heard_db(two_layers, 60, 100)
    assert firm_db == pytest.approx(heard_db(find_preset("Sine"), 60, 100), abs=1.5)
    assert heard_db(two_layers, 60, 40) - firm_db == pytest.approx(-14, abs=0.3)
    assert heard_db(two_layers, 55, 100) - firm_db == pytest.approx(-3, abs=0.3)
    assert (two_layers.voicing.attack_s, two_layers.name[:4]) == (0, "Reed")


def test_even_levels_keep_the_rise_with_velocity(two_layers):
    even = with_even_levels(two_layers)
    levels_db = np.array(
        [[heard_db(even, key, velocity) for key in KEYS] for velocity in (40, 100)]
    )
    assert np.ptp(levels_db, axis=1).max() < 0.3
    assert levels_db[1, 0] - levels_db[0, 0] == pytest.approx(14, abs=0.3)


def test_normalised_layers_rise_again(tmp_path):
    sounds = {"C4_v30": played(60, slope=2), "C4_v120": played(60)}
    instrument, warnings = build_instrument(folder_of(tmp_path, sounds))
    assert heard_db(instrument, 60, 120) - heard_db(instrument, 60, 30) == pytest.approx(
        18, abs=0.5
    )
    assert "turned down" in warnings[0]


def test_added_notes_join_their_layer_at_their_own_level(two_layers):
    samples, _ = take([played(69, level_db=-22, slope=2), played(69, level_db=-8)], [0.3, 0])
    more, _ = add_notes(two_layers, Audio(samples, RATE))
    assert places(more) == [*places(two_layers), (69, 40), (69, 100)]
    assert heard_db(more, 69, 100) - heard_db(more, 64, 100) == pytest.approx(2, abs=0.3)


def test_an_added_note_is_turned_down_with_its_layer(two_layers):
    notes = tuple(replace(note, level_db=-4.0 * (note.velocity == 40)) for note in two_layers.notes)
    assert add_timbre(replace(two_layers, notes=notes), notes[2].timbre).notes[-1].level_db == -4


def test_a_recording_joins_a_drawn_timbre_as_a_firm_note():
    more, _ = add_notes(find_preset("Saw"), Audio(played(67, level_db=-20), RATE))
    assert places(more)[-1] == (67, 100)


def test_build_evens_the_levels_when_asked(tmp_path, cli):
    folder = folder_of(tmp_path / "in", {"C4_v90": played(60), "E4_v90": played(64, level_db=-4)})
    notes = cli("build", folder, "-o", tmp_path / "a.timbre", "--even-levels", "--json").json[
        "notes"
    ]
    assert [note["level_db"] for note in notes] == pytest.approx([-2, 2], abs=0.1)


def test_a_drawn_timbre_or_another_gain_takes_the_level_of_its_neighbours(two_layers):
    faint = build_from_samples(played(67, level_db=-40), RATE).instrument.timbre
    for timbre in (find_preset("Saw"), faint):
        more = add_timbre(two_layers, timbre, key=67, velocity=100)
        assert heard_db(more, 67, 100) == pytest.approx(heard_db(more, 64, 100), abs=1)
    assert places(add_timbre(two_layers, two_layers.notes[2].timbre))[-1] == (60, 40)


def test_timbre_files_are_taken_as_they_are(two_layers, tmp_path):
    save_timbre(two_layers, tmp_path / "a.timbre")
    save_timbre(find_preset("Saw"), tmp_path / "C6_v100.timbre")
    assert places(build_instrument(tmp_path).instrument) == [*places(two_layers), (84, 100)]


def test_files_that_cannot_be_used_are_named_and_the_rest_is_built(tmp_path, cli):
    folder = folder_of(
        tmp_path / "in", {"good": played(60), "silent": np.zeros(RATE), "._good": [0.0]}
    )
    (folder / "cut.wav").write_bytes((folder / "good.wav").read_bytes()[:30])
    (folder / "readme.txt").write_text("hello")
    done = cli(
        "build", folder, folder / "good.wav", tmp_path / "gone.wav", "-o", tmp_path / "a.timbre"
    )
    assert done.code == 0
    assert places(load_instrument(tmp_path / "a.timbre")) == [(60, 100)]
    assert all(name in done.err for name in ("silent.wav", "cut.wav", "readme.txt", "gone.wav"))
    assert "._good" not in done.err
    assert cli("info", folder, "--json").json["kind"] == "instrument"


def test_with_nothing_to_use_nothing_is_written(tmp_path, cli):
    folder = folder_of(tmp_path / "in", {"silent": np.zeros(RATE)})
    done = cli("build", folder, "-o", tmp_path / "a.timbre")
    assert (done.code, done.err.count("\n")) == (1, 1)
    assert "silent.wav" in done.err
    assert not (tmp_path / "a.timbre").exists()


def test_too_many_notes_are_refused_before_any_is_analysed():
    with pytest.raises(SinewrightError, match="at most 512"):
        build_instrument([Audio(np.zeros(1), RATE)] * 513)


def test_progress_rises_on_the_callers_thread_and_can_cancel():
    sources, shares, threads = [Audio(played(60), RATE)] * 2, [], threading.active_count()
    build_instrument(sources, progress=lambda share: shares.append((share, threading.get_ident())))
    assert shares == sorted(shares)
    assert {thread for _, thread in shares} == {threading.get_ident()}
    assert shares[-1][0] == pytest.approx(1)

    def cancel(_share):
        raise Cancelled

    with pytest.raises(Cancelled):
        build_instrument(sources, progress=cancel)
    assert threading.active_count() == threads


def test_a_named_file_gives_its_repeats_but_not_the_start_of_the_next_note(tmp_path):
    repeats = take([played(60, level_db=-20, slope=2), played(60)], [0.3, 0])[0]
    overrun = take([played(64), played(65, 0.25)], [0.2, 0])[0]
    instrument, _ = build_instrument(folder_of(tmp_path, {"C4": repeats, "E4": overrun}))
    (soft, loud, last) = places(instrument)
    assert (soft[0], soft[1] < 60, loud, last) == (60, True, (60, 112), (64, 112))


def test_the_notes_of_takes_count_towards_the_limit(monkeypatch):
    monkeypatch.setattr("presets.building.sources.files.MAX_INSTRUMENT_NOTES", 2)
    with pytest.raises(SinewrightError, match="3 notes or more"):
        build_instrument([Audio(take([played(key) for key in KEYS], [0.2] * 3)[0], RATE)] * 2)
