import zipfile

import numpy as np
import pytest

from presets.factory import FACTORY
from presets.library import find_instrument, find_preset, list_presets, save_preset, user_folder
from presets.opening import open_sound
from presets.timbre_file import save_timbre
from synth.instrument import Instrument, Note
from synth.render import performance
from synth.score import note_score
from tests.measure import RATE_HZ, cents_off, db, largest_step, levels_db, rms, splatter_db
from tests.sounds import harmonics, note

PITCHES_HZ = (65.406, 261.63, 1046.5)


def test_there_are_at_least_30_sounds_in_2_mb(tmp_path):
    for name in FACTORY:
        save_timbre(find_preset(name), tmp_path / name)
    assert len(FACTORY) >= 30
    assert sum(path.stat().st_size for path in tmp_path.iterdir()) < 2_000_000


@pytest.mark.parametrize("name", FACTORY)
def test_a_factory_sound_is_in_tune_at_matched_loudness_and_free_of_clicks(name):
    timbre = find_preset(name)
    for frequency_hz in PITCHES_HZ:
        rendering = performance(timbre.voiced(reverb=0), note_score(frequency_hz, 1.5))
        stereo = rendering.samples()
        assert not rendering.warnings
        loudest_db = max(db(rms(stereo[start : start + 9600])) for start in range(0, 60_000, 2400))
        assert loudest_db == pytest.approx(-19.5, abs=3)
        left = stereo[:, 0]
        assert largest_step(np.pad(left[:8], 1)[:-1]) < 0.02 * np.abs(left).max()
        assert levels_db(left, 48)[-1] < -100
        # With its upper partials left out, whatever is high in the spectrum can only be a click.
        plain = timbre.voiced(terms=1, reverb=0, vibrato_cents=0, unison=1, morph=0)
        fundamental = note(plain, frequency_hz, 1.5, noise=False)
        assert splatter_db(fundamental, 9000) < -55
        assert abs(cents_off(fundamental[: RATE_HZ * 3 // 2], frequency_hz)) < 0.5


def test_names_ignore_case_and_spacing():
    assert find_preset("CHURCH-bell").name == "Church bell"
    assert find_preset("no such sound") is None


def test_a_users_preset_is_listed_replaced_and_stays_in_its_folder():
    for amplitude in (1, 2):
        path = save_preset(harmonics(amplitude), "../My <b>sound")
    assert list(user_folder().iterdir()) == [path]
    assert list_presets()[0][-1].name == "../My <b>sound"
    assert find_preset("../my <b>sound").b.tolist() == [[2]]


def test_a_damaged_preset_is_skipped_with_a_message(cli):
    save_preset(harmonics(1), "Good").with_name("bad.timbre").write_text("junk")
    listed = cli("presets")
    assert listed.out.splitlines() == [*FACTORY, "Good"]
    assert listed.code == 0
    assert "bad.timbre" in listed.err


def test_an_instrument_stays_whole_and_is_listed_without_its_arrays():
    notes = Note(harmonics(1), 40), Note(harmonics(2), 60)
    path = save_preset(Instrument(notes=notes), "Pair")
    listed = list_presets()[0][-1]
    for whole in (find_instrument("pair"), listed.load_instrument(), open_sound("Pair").instrument):
        assert [each.key for each in whole.notes] == [40, 60]
    assert find_preset("pair").b.tolist() == listed.load().b.tolist() == [[2]]
    with zipfile.ZipFile(path) as archive:
        description = archive.read("timbre.json")
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("timbre.json", description)
    assert list_presets()[0][-1].name == "Pair"
