import pytest


@pytest.mark.parametrize(
    ("words", "name"),
    [
        (("render", "saw"), "a.flac"),
        (("edit", "saw"), "a.WAV"),
        (("analyse", "note.wav"), "a.wav"),
        (("coefficients", "wave.csv"), "a.csv"),
        (("sbf", "ring.csv"), "a.wav"),
        (("restore", "h.csv", "--from", "real", "--response", "step"), "a.timbre"),
    ],
)
def test_a_name_that_promises_another_format_is_refused(cli, tmp_path, words, name):
    outcome = cli(*words, "-o", tmp_path / name)
    assert (outcome.code, "this command writes" in outcome.err) == (1, True)
    assert not (tmp_path / name).exists()


def test_an_instruments_folder_is_made(cli, tmp_path):
    path = tmp_path / "new" / "keys" / "a.sfz"
    assert cli("export", "sine", "--as", "sfz", "--keys", "C4", "C4", "-o", path).code == 0
    assert "<region>" in path.read_text()
