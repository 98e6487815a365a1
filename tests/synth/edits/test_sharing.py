"""An edit of a few partials shares the rest of the table, and reads as if it had copied it."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

from analysis.errors import SinewrightError
from synth.edits.partials import gain, mute, reshaped, with_partials
from synth.edits.ratios import retune
from synth.edits.scope import at_keyframe, within
from synth.frames import coefficients_at, frame_levels, frozen_at
from tests.sounds import recorded_like


def louder(timbre):
    return reshaped(timbre, 0.0, coefficients_at(timbre, 0.0)[:3] + np.array([0, 0, 0.1]))


@pytest.mark.parametrize(
    "edit",
    [
        louder,
        lambda old: gain(gain(old, 3, -6), 5, 2).voiced(level_db=-3),
        lambda old: retune(gain(old, 3, -6), 2, 2.2),
        lambda old: within(old, (0.5, 1), louder),
        lambda old: at_keyframe(old, 70, louder),
    ],
)
def test_an_edit_and_its_reading_take_a_fraction_of_the_table(edit):
    timbre = recorded_like(1000, 400)
    edit(timbre)  # the first move of a drag finds the levels, and a passage's own frames
    tracemalloc.start()
    edited = edit(timbre)
    frozen_at(edited, 0.7), frame_levels(edited)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < timbre.a.nbytes / 5


def test_a_chain_of_edits_equals_the_same_arithmetic_on_a_copy():
    timbre = recorded_like(30, 12)
    edited = mute(gain(gain(with_partials(gain(timbre, 3, 20), 14), 5, -20), 3, 20), 1)
    expected = np.pad(timbre.coefficients, ((0, 0), (0, 2)))
    expected[:, [0, 2, 4]] *= [0, 100, 0.1]
    between_s = timbre.times_s[7:9].mean()
    assert coefficients_at(edited, between_s) == pytest.approx(expected[7:9].mean(axis=0))
    assert frame_levels(edited) == pytest.approx(np.linalg.norm(expected, axis=1) / np.sqrt(2))
    a, b = edited.cells.block(np.array([3, 9]), np.array([13, 2, 1]))
    assert a - 1j * b == pytest.approx(expected[np.ix_([3, 9], [13, 2, 1])])
    assert replace(edited, name="joined").coefficients == pytest.approx(expected)
    assert not edited.a.flags.writeable


def test_silencing_the_only_sounding_partials_leaves_no_rounding_error():
    timbre = with_partials(recorded_like(30, 3), 40)
    timbre = replace(timbre, a=timbre.a * 1, b=timbre.b * 1)
    assert not frame_levels(mute(mute(mute(timbre, 3), 1), 2)).any()


def test_shared_edits_are_checked_like_any_other():
    timbre = recorded_like(30, 12)
    for bad in (lambda: gain(timbre, 1, 900), lambda: timbre.revised(ratios=-timbre.ratios)):
        with pytest.raises(SinewrightError):
            bad()
