"""An unsaved take is given up only when the user says so."""

import numpy as np
import pytest
import soundfile

from tests.analysis.tone.notes import note

SAMPLES = note(220, seconds=0.3).astype(np.float32)


@pytest.fixture
def autosaves(desk, private_home):
    desk.workspace.restore_take(desk.write(SAMPLES, "left behind.wav"))
    assert desk.workspace.has_unsaved_take
    desk.settle()
    return lambda: list(private_home.glob("recovery/*/take.wav"))


def test_a_restored_take_is_analysed_and_guarded_until_saved(desk, autosaves):
    assert desk.pane.summary.text().startswith("A3")
    assert np.array_equal(soundfile.read(autosaves()[0])[0], SAMPLES)
    desk.will_save_as(desk.folder / "take 1.5")
    desk.press(desk.workspace.save_button)
    desk.settle()
    assert np.array_equal(soundfile.read(desk.folder / "take 1.5.wav")[0], SAMPLES)
    assert desk.bar.title.text() == "take 1.5"
    assert not desk.workspace.has_unsaved_take
    assert not autosaves()


@pytest.mark.parametrize("answer", ["Save", "Don't save", "Cancel"])
def test_opening_a_file_asks_first(desk, autosaves, answer):
    desk.will_answer(answer)
    desk.will_save_as(desk.folder / "kept.wav")
    desk.open(note(330, seconds=0.3))
    stays = answer == "Cancel"
    assert desk.bar.title.text() == ("Recovered take" if stays else "sound")
    assert desk.workspace.has_unsaved_take == bool(autosaves()) == stays
    assert (desk.folder / "kept.wav").exists() == (answer == "Save")


@pytest.mark.parametrize("name", ["", "no/such/folder.wav"])
def test_nothing_follows_a_save_that_was_cancelled_or_failed(desk, autosaves, name):
    followed = []
    desk.will_save_as(name and desk.folder / name)
    desk.workspace.save_take(lambda: followed.append(True))
    desk.settle()
    assert not followed
    assert desk.workspace.has_unsaved_take
    assert autosaves()
    assert bool(desk.notices) == bool(name)


def test_an_unreadable_file_does_not_cost_the_take(desk, autosaves):
    (desk.folder / "text.wav").write_text("not a sound")
    desk.will_answer("Don't save")
    desk.workspace.open_file(desk.folder / "text.wav")
    desk.settle()
    assert "not an audio file" in desk.notices[-1]
    assert desk.workspace.has_unsaved_take
    assert autosaves()


def test_a_damaged_autosave_says_so(desk):
    (desk.folder / "take.wav").write_bytes(b"")
    desk.workspace.restore_take(desk.folder / "take.wav")
    desk.settle()
    assert desk.notices[-1].startswith("The take cannot be recovered")
    assert not desk.workspace.has_unsaved_take
