import numpy as np
import pytest

from synth.edits.partials import gain
from synth.frames import coefficients_at, frozen_at
from tests.sounds import recorded_like


@pytest.mark.parametrize("time_s", [-1, 0, 0.3, 0.5, 1.99, 2, np.inf])
def test_a_moment_lies_on_the_line_between_its_frames(time_s):
    timbre = gain(recorded_like(frames=5, partials=4), 2, -6)
    frame = frozen_at(timbre, time_s)
    for name in ("a", "b", "noise"):
        wanted = [np.interp(time_s, timbre.times_s, each) for each in getattr(timbre, name).T]
        assert getattr(frame, name) == pytest.approx(np.array([wanted]))
    assert coefficients_at(timbre, time_s) == pytest.approx(frame.coefficients[0])
    assert (frame.times_s.tolist(), frame.pitch.tolist(), frame.loop_s) == ([0], [1], None)
    assert not frame.a.flags.writeable
