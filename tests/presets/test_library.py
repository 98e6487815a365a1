import zipfile

from presets.factory import FACTORY
from presets.library import find_instrument, find_preset, list_presets, save_preset, user_folder
from presets.opening import open_sound
from synth.instrument import Instrument, Note
from tests.sounds import harmonics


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
