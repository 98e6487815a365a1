import numpy as np
import pytest

from analysis.tone import find_notes
from tests.analysis.tone.notes import RATE, noise, note, silence, with_hum


def found(sound):
    return np.array(find_notes(sound, RATE))


@pytest.mark.parametrize(
    "room",
    [lambda x: x, lambda x: x + noise(len(x), 0.02), lambda x: with_hum(x, level_db=-20)],
    ids=["silence", "noise", "hum"],
)
def test_each_note_of_a_take_is_found_without_its_silence(room):
    take = [silence(1), note(220.0), silence(0.3), 0.5 * note(41.0), silence(0.5), note(990.0)]
    expected = np.array([(1, 2), (2.3, 3.3), (3.8, 4.8)])
    assert found(room(np.concatenate([*take, silence(1)]))) == pytest.approx(expected, abs=0.04)


def test_a_note_struck_again_while_it_rings_is_a_new_note():
    take = np.tile(note(330.0, decay_s=0.3, seconds=0.8, fade_s=0.001), 3)
    assert found(take)[:, 0] == pytest.approx([0, 0.8, 1.6], abs=0.04)


def test_a_legato_scale_is_split_at_its_steps():
    take = np.concatenate([note(hz, seconds=0.6, fade_s=0.001) for hz in (262, 294, 330, 349)])
    assert found(take)[:, 0] == pytest.approx([0, 0.6, 1.2, 1.8], abs=0.08)


@pytest.mark.parametrize(
    "gain",
    [
        lambda t: 1 + 0.5 * np.sin(2 * np.pi * 5 * t),
        lambda t: np.interp(t, [0, 0.6, 2], [0.05, 0.05, 1]),
    ],
    ids=["tremolo", "swell"],
)
def test_expression_does_not_split_or_shorten_a_note(gain):
    sound = note(440.0, seconds=2, vibrato_cents=60) * gain(np.arange(2 * RATE) / RATE)
    assert found(sound) == pytest.approx(np.array([(0, 2)]), abs=0.02)


@pytest.mark.parametrize("samples", [[], silence(1), silence(1) + 0.1])
def test_silence_has_no_notes(samples):
    assert find_notes(samples, RATE) == []
