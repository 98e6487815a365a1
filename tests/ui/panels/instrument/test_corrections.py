from dataclasses import replace

import numpy as np
import pytest

from synth.instrument import Instrument, Note
from tests.sounds import harmonics
from ui.panels.instrument.corrections import moved
from ui.panels.instrument.gaps import widest_gap


def sounding(note):
    """The frequencies and amplitudes that the note plays on its own key."""
    timbre, key_hz = note.timbre, 440 * 2 ** ((note.key - 69) / 12)
    pairs = zip(key_hz * timbre.ratios, np.abs(timbre.coefficients[0]), strict=True)
    return np.array(sorted(pair for pair in pairs if pair[1]))


@pytest.mark.parametrize(
    ("shift", "first"),
    [(12, [2, 4, 6]), (-12, [0, 1, 0, 2]), (19, [3, 6]), (-19, [0, 0, 1]), (24, [4])],
)
def test_a_misheard_note_keeps_its_frequencies_and_gets_the_right_harmonics(recorded, shift, first):
    note = recorded(57, amplitudes=(1, 2, 3, 4, 5, 6))
    after = moved(Instrument(notes=[note]), 0, 57 + shift, 100).notes[0]
    assert sounding(after) == pytest.approx(sounding(note), rel=0.002)
    assert after.timbre.b[0, : len(first)].tolist() == first
    assert after.timbre.ratios[: len(first)] == pytest.approx(np.arange(1, len(first) + 1))
    assert after.timbre.root_hz == pytest.approx(220 * 2 ** (shift / 12), rel=0.002)


def test_a_mute_stays_with_its_partial(recorded):
    note = recorded(57)
    note = replace(note, timbre=replace(note.timbre, muted=frozenset({2})))
    assert moved(Instrument(notes=[note]), 0, 45, 100).notes[0].timbre.muted == {4}


def test_a_note_of_all_partials_can_still_go_down(recorded):
    note = recorded(57, amplitudes=1 / np.arange(1, 1025))
    after = moved(Instrument(notes=[note]), 0, 45, 100).notes[0]
    assert sounding(after) == pytest.approx(sounding(note))


def test_other_moves_and_drawn_timbres_stay_in_tune(recorded):
    for note, key in ((recorded(57), 59), (Note(replace(harmonics(1), root_hz=220), 57), 69)):
        assert moved(Instrument(notes=[note]), 0, key, 100).notes[0].timbre is note.timbre


@pytest.mark.parametrize(
    ("spots", "gap"),
    [
        ([(48, 100), (54, 100), (72, 100)], (63, 100)),
        ([(key, 100) for key in range(48, 73, 3)], (60, 40)),
        ([(key, 30) for key in range(48, 73, 3)], (60, 110)),
        ([(k, v) for k in range(48, 73, 3) for v in (40, 110) if (k, v) != (66, 40)], (66, 40)),
        ([(k, v) for k in range(48, 73, 3) for v in (40, 110)], None),
        ([(5, 90)], (17, 90)),
    ],
)
def test_the_widest_gap(recorded, spots, gap):
    assert widest_gap([recorded(*spot) for spot in spots]) == gap


def test_a_drawn_sound_has_no_gap_to_record():
    assert widest_gap([Note(harmonics(1))]) is None
