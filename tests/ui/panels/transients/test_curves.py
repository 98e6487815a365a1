import numpy as np
import pytest

from ui.panels.transients.plots.curves import visible
from ui.panels.transients.plots.quantities import Scale, written


def test_thinning_keeps_a_lone_spike_and_cuts_lines_at_the_sides():
    x, y = np.linspace(0, 1, 1_000_001), np.zeros(1_000_001)
    y[456_789] = 7
    xs, ys, crowded = visible(x, y, np.linspace(0.2, 0.8, 500))
    assert (crowded, ys.max()) == (True, 7)
    assert len(xs) <= 1002
    xs, ys, _ = visible(np.array([0.0, 10]), np.array([0.0, 20]), np.linspace(1, 2, 500))
    assert (xs.tolist(), ys.tolist()) == ([1, 2], [2, 4])


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (-5.24e-8, "s", "−52.4 ns"),
        (999_999.9, "Hz", "1 MHz"),
        (0.1, "Hz", "0.1 Hz"),
        (-0.0, "", "0"),
    ],
)
def test_quantities_take_the_usual_prefix(value, unit, text):
    assert written(value, unit) == text


def test_ticks_stay_apart_in_a_narrow_view_far_from_zero():
    texts = [text for _, text in Scale("s").ticks(1000.001, 1000.0031, 5)]
    assert texts == ["1000.001 s", "1000.0015 s", "1000.002 s", "1000.0025 s", "1000.003 s"]
