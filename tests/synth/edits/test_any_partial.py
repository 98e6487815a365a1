"""Ratios, envelopes, the noise, the notes of an instrument, and the arguments of every edit."""

from functools import partial

import numpy as np
import pytest

from analysis.errors import SinewrightError
from synth.audible import audible
from synth.edits import envelopes, motion, partials, phases, ratios, spectral, waveform
from synth.edits.catalogue import OPERATIONS
from synth.edits.noise import edit_noise
from synth.edits.notes import edit_notes
from synth.edits.scope import at_keyframe, within
from synth.frames import coefficients_at, interpolate
from synth.instrument import Instrument, Note
from synth.sources.shapes import shape
from tests.measure import db
from tests.sounds import harmonics, recorded_like

BELL = harmonics(1, 0.5, 0.4, 0.3, ratios=np.array([0.56, 1.19, 2.76, 5.4]))


def level(timbre, number, time_s):
    return abs(coefficients_at(timbre, time_s)[number - 1])


def test_partials_are_pulled_to_the_nearest_harmonic_and_a_strings_to_their_own():
    assert ratios.harmonise(BELL).ratios.tolist() == [1, 1, 3, 5]
    assert ratios.harmonise(BELL, 0.5).ratios[2] == pytest.approx(np.sqrt(2.76 * 3))
    assert ratios.harmonise(spectral.stretch(shape("saw"), 0.001)).is_harmonic


def test_a_partial_retuned_past_its_neighbours_leaves_the_period_whole():
    assert waveform.period_harmonics(ratios.retune(shape("saw"), 3, 7.5)) == 1024


def test_an_added_partial_follows_the_note_and_removing_it_restores_the_numbers():
    struck = motion.decay(harmonics(1), 3).revised(muted=frozenset({1}))
    added = ratios.add_partial(struck, 2.76, 0.25, 0.0)
    assert added.ratios.tolist() == [1, 2.76]
    assert db(level(added, 2, 1.0) / 0.25) == pytest.approx(-20, abs=0.3)
    assert ratios.remove_partials(added, np.array([1])).ratios.tolist() == [1]
    thinner = ratios.remove_partials(BELL.revised(muted=frozenset({4})), np.array([3]))
    assert (thinner.partials, thinner.muted) == (3, set())
    gapped = ratios.remove_partials(harmonics(1, 1, 1), np.array([1]))
    assert (gapped.b.tolist(), gapped.is_harmonic) == ([[1, 0, 1]], True)


@pytest.mark.parametrize(("step", "heard"), [(2, [3, 5]), (-1, [2]), (0.5, [1.5, 3.5])])
def test_a_mute_follows_a_shift(step, heard):
    shifted = audible(spectral.shift(harmonics(1, 1, 1, muted=frozenset({2})), step))
    assert shifted.ratios[shifted.b[0] != 0].tolist() == heard


def test_a_vowel_gives_a_drawn_sound_no_root():
    assert spectral.vowel(shape("saw"), "a").root_hz is None


def test_a_redrawn_envelope_keeps_phases_distances_and_the_rest_of_the_note():
    before = recorded_like()
    line = np.array([0.5, 1.0]), np.array([0.2, 0.02])
    after = envelopes.redrawn(before, np.array([1, 3]), *line, 0.02)
    assert [level(after, n, 0.75) for n in (2, 4)] == pytest.approx([0.11, 0.055], rel=0.01)
    assert np.angle(after.coefficients[1:]) == pytest.approx(np.angle(before.coefficients[1:]))
    changed = np.argwhere(after.a != before.a)
    assert set(changed[:, 1]) == {1, 3}
    assert before.times_s[changed[[0, -1], 0]] == pytest.approx([0.5, 1.0], abs=0.011)


def test_a_lone_frame_gets_the_frames_that_a_drawn_envelope_needs():
    line = np.array([0.4, 0.8]), np.array([0.1, 0.1])
    after = envelopes.redrawn(harmonics(1, 0.5), np.array([1]), *line, 0.05)
    assert [level(after, 2, at_s) for at_s in (0.3, 0.6, 5)] == pytest.approx([0.5, 0.1, 0.5])


@pytest.mark.parametrize("factor", [0.25, 3])
def test_a_partial_rings_shorter_or_longer_and_the_others_as_before(factor):
    before = motion.decay(harmonics(1, 1), 3, damping=0)
    after = envelopes.lengthened(before, np.array([1]), factor)
    assert db(level(after, 2, 1.5 * factor)) == pytest.approx(-30, abs=1)
    assert level(after, 1, 1.5) == pytest.approx(level(before, 1, 1.5))
    assert (level(after, 1, after.duration_s) == 0) == (factor > 1)


def test_a_lengthened_recorded_partial_keeps_its_tuning():
    before = recorded_like()
    after = envelopes.lengthened(before, np.array([2]), 2.0)
    assert level(after, 3, 0.1) == pytest.approx(level(before, 3, 0.05), rel=0.01)
    turns = [each.coefficients[150, 2] / each.coefficients[100, 2] for each in (before, after)]
    assert turns[1] == pytest.approx(turns[0])


def test_new_noise_follows_the_note_and_keeps_to_a_passage():
    struck, wanted = motion.decay(harmonics(1), 3), np.zeros(11, complex)
    wanted[10] = 0.01
    raised = partial(edit_noise, lambda bands: partials.reshaped(bands, 0.0, wanted))
    noise = interpolate(struck.times_s, raised(struck).noise, [0, 1])
    assert db(noise[:, 10]) == pytest.approx([-40, -60], abs=0.3)
    assert not np.delete(noise, 10, axis=1).any()
    part = within(struck, (0.8, 1.2), raised)
    assert interpolate(part.times_s, part.noise[:, 10], [0.5, 1]) == pytest.approx(
        [0, noise[1, 10]]
    )


def test_an_edit_that_cannot_keep_to_its_reach_says_so():
    note, said = recorded_like(20, 4), []
    stiffer, quieter = partial(spectral.stretch, stiffness=0.1), partial(partials.mute, number=1)
    within(note, (0.5, 1), quieter, said.append)
    assert not said
    within(note, (0.5, 1), stiffer, said.append)
    at_keyframe(note, 3, stiffer, said.append)
    assert within(note, (3, 4), quieter, said.append) is note
    assert ["whole note" in remark for remark in said] == [True, True, False]


def test_notes_that_lack_a_partial_are_named_and_a_level_stays_with_its_note():
    piano = Instrument(notes=(Note(harmonics(0.1, 0.1), 48), Note(harmonics(0.5), 72)))
    said = []
    edited = edit_notes(piano, lambda old: partials.mute(old, 2), [1, 0], said.append)
    assert (edited.notes[0].timbre.b[0, 1], edited.notes[1]) == (0, piano.notes[1])
    assert "C5" in said[0]
    normal = edit_notes(piano, spectral.normalise, [1])
    assert normal.voicing.level_db == 0
    assert normal.notes[1].level_db == spectral.normalise(piano.timbre_of(1)).voicing.level_db != 0


OTHER_EDITS = [
    (partials.gain, (2, -6)),
    (partials.mute, (2,)),
    (ratios.retune, (2, 3)),
    (motion.add_keyframe, (1,)),
    (motion.duplicate_keyframe, (2,)),
    (motion.move_keyframe, (2, 1)),
    (motion.delete_keyframe, (2,)),
    (phases.set_phases, ("random", 2)),
    (partial(at_keyframe, edit=waveform.invert), (2,)),
    (partial(within, edit=waveform.invert), ((0, 1),)),
]
SHAPING = [
    (each.apply, tuple(parameter.default for parameter in each.parameters))
    for each in OPERATIONS.values()
    if each.parameters and each.name != "phases"
]


@pytest.mark.parametrize(("edit", "values"), OTHER_EDITS + SHAPING)
def test_numpy_counts_are_taken_and_nonsense_is_refused_by_name(edit, values):
    timbre = recorded_like(5, 4)
    as_numpy = [np.int64(value) if isinstance(value, int) else value for value in values]
    assert np.array_equal(edit(timbre, *as_numpy).b, edit(timbre, *values).b)
    for place in range(len(values)):
        for bad in (None, "?", np.nan, [1]):
            with pytest.raises(SinewrightError):
                edit(timbre, *values[:place], bad, *values[place + 1 :])
