import numpy as np
import pytest

from analysis.arrays import to_db
from synth.devices.player import Player
from synth.engine.handle import Engine
from synth.engine.preparing.patch import playing_patch
from tests.analysis.tone.notes import RATE, noise, note, silence

RATE_HZ = 48_000
STRETCH = RATE_HZ // 5


@pytest.fixture
def engine(desk, monkeypatch):
    """The output's engine, advanced by the test instead of by a device."""
    made = Engine(playing_patch(desk.studio.document.timbre), RATE_HZ, channels=1)
    monkeypatch.setattr(Player, "engine", made)
    played = note(220, [1.0], [0.3], decay_s=1.0) + noise(RATE, 0.003)
    desk.open(np.concatenate([silence(0.3), played]))
    return made


def hear(desk, engine, *versions):
    """A stretch of each version in turn; the last half of each, past the crossfade."""
    heard = []
    for version in versions:
        desk.press(desk.pane.listener.buttons[version])
        desk.settle()
        heard.append(engine.process(STRETCH)[STRETCH // 2 :, 0])
    return heard


def test_the_versions_take_over_from_each_other_at_the_same_place(desk, engine):
    original, resynthesis, left_over = hear(desk, engine, "Original", "Resynthesis", "Left over")
    # The decaying sine of the first stretch, carried on in closed form.
    t = np.arange(2 * STRETCH).reshape(4, -1) / RATE_HZ
    wave = np.exp(-t + 2j * np.pi * 220 * t)
    parts = np.linalg.lstsq(np.column_stack([wave[1].real, wave[1].imag]), original)[0]
    expected = parts[0] * wave[3].real + parts[1] * wave[3].imag
    assert to_db(original.std()) == pytest.approx(to_db(0.3 * np.exp(-0.15) / 2**0.5), abs=0.2)
    assert to_db((resynthesis - expected).std() / expected.std()) < -30
    assert to_db(left_over.std()) == pytest.approx(to_db(0.003), abs=2)
    desk.wait(lambda: (desk.workspace.shown.playhead_s or 0) > 0.85)
    assert desk.workspace.shown.playhead_s == pytest.approx(0.9, abs=0.01)


def test_a_second_press_stops_and_the_next_starts_over(desk, engine):
    first, stopped, again = hear(desk, engine, "Original", "Original", "Original")
    assert not stopped.any()
    assert to_db(again.std()) == pytest.approx(to_db(first.std()), abs=0.05)


def test_the_button_comes_up_at_the_end(desk, engine):
    hear(desk, engine, "Resynthesis")
    engine.process(RATE_HZ)
    desk.wait(lambda: not desk.pane.listener.buttons["Resynthesis"].isChecked())
    assert desk.workspace.shown.playhead_s is None


def test_a_new_region_ends_the_old_ones_sound(desk, engine):
    hear(desk, engine, "Original")
    desk.drag(0.9, 1.2)
    assert not engine.process(STRETCH)[STRETCH // 2 :].any()


def test_without_an_output_it_says_so(desk):
    desk.open(note(220, seconds=0.3))
    desk.press(desk.pane.listener.buttons["Original"])
    assert desk.notices[-1].startswith("Nothing can be played")
    assert not desk.pane.listener.buttons["Original"].isChecked()
