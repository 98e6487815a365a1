import numpy as np
import pytest

from analysis.errors import SinewrightError
from analysis.sbf import select_nodes
from tests.analysis.sbf.reference import noisy_nodes


def chord_by_chord(x, y, threshold):
    """The rule as it is stated, checking every sample under every chord."""
    nodes = [0]
    for end in range(2, len(x)):
        span = slice(nodes[-1], end + 1)
        line = np.interp(x[span], x[[nodes[-1], end]], y[[nodes[-1], end]])
        if np.abs(line - y[span]).max() > threshold:
            nodes.append(end - 1)
    return [*nodes, len(x) - 1]


@pytest.mark.parametrize("threshold", [0.1, 2, 5, 100])
def test_it_equals_the_quadratic_rule(threshold):
    times, values = noisy_nodes(700)
    assert select_nodes(times, values, threshold).tolist() == chord_by_chord(
        times, values, threshold
    )


def test_a_million_samples_stay_within_the_threshold():
    times, values = noisy_nodes(1_000_000)
    kept = select_nodes(times, values, 6)
    assert len(kept) < 5000
    assert np.abs(np.interp(times, times[kept], values[kept]) - values).max() <= 6


def test_both_sides_of_a_jump_stay_and_a_threshold_of_zero_keeps_everything():
    times, values = [0, 1, 2, 2, 3, 4], [0, 0, 0, 1, 1, 1]
    assert select_nodes(times, values, 5).tolist() == [0, 2, 3, 5]
    assert len(select_nodes(times, values, 0)) == 6
    with pytest.raises(SinewrightError, match="threshold"):
        select_nodes(times, values, -1)
