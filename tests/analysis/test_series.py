import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.errors import SinewrightError
from analysis.reading import read_period
from analysis.series import evenly_spaced, fourier_series
from tests.shared_data import shared_files

TAU = 2 * np.pi
TRIANGLE_X = np.arange(1, 13) * np.pi / 6
TRIANGLE = [0.6666, 0.3333, 0, -0.3333, -0.6666, -1, -0.6666, -0.3333, 0, 0.3333, 0.6666, 1]


def assert_series(series, a, b, tolerance=1e-12):
    np.testing.assert_allclose(series.a, a, rtol=0, atol=tolerance)
    np.testing.assert_allclose(series.b, b, rtol=0, atol=tolerance)


def three_terms(x):
    return 0.25 + np.cos(x) - 0.5 * np.sin(2 * x)


def by_quadrature(x, y, period, harmonics):
    """The polygon's series from 200,000 midpoints."""
    fine = x[0] + (np.arange(200_000) + 0.5) / 200_000 * period
    curve = np.interp(fine, np.append(x, x[0] + period), np.append(y, y[0]))
    angles = TAU * np.outer(np.arange(harmonics + 1), fine) / period
    return 2 * np.cos(angles) @ curve / len(fine), 2 * np.sin(angles) @ curve / len(fine)


def test_the_articles_triangle_by_its_sum():
    a = [0, 0.82929502277, 0, 0.11113333333, 0, 0.059571643891, 0]
    assert_series(fourier_series(TRIANGLE, TRIANGLE_X), a, 0, 1e-11)


def test_the_articles_triangle_as_a_polygon():
    a = [0, 0.81052099, 0, 0.09008129, 0, 0.03243769, 0]
    assert_series(fourier_series(TRIANGLE, TRIANGLE_X, method="linear"), a, 0, 1e-8)


def test_two_corners_give_the_ideal_triangle():
    n = np.arange(1, 100)
    series = fourier_series([1, -1], method="linear", harmonics=99)
    assert_series(series, np.append(0, 8 / (np.pi * n) ** 2 * (n % 2)), 0)


def test_a_repeated_x_is_the_jump_of_a_square_wave():
    n = np.arange(1, 100)
    series = fourier_series([1, 1, -1, -1], [0, 0.5, 0.5, 1], harmonics=99)
    assert_series(series, 0, np.append(0, 4 / (np.pi * n) * (n % 2)))


def test_a_ramp_over_its_whole_period_is_a_saw():
    series = fourier_series([1, -1], [0, 1], method="linear", period=1, harmonics=50)
    assert_series(series, 0, np.append(0, 2 / (np.pi * np.arange(1, 51))))


@pytest.mark.parametrize("count", [5, 6, 7, 601])
@pytest.mark.parametrize("start", [0.0, -np.pi, 0.3, 100.0])
def test_phase_counts_from_zero_at_any_count(count, start):
    x = start + TAU * np.arange(count) / count
    assert_series(fourier_series(three_terms(x), x, harmonics=2), [0.5, 1, 0], [0, 0, -0.5])


def test_the_last_term_of_an_even_count_is_halved_and_later_ones_are_zero():
    assert_series(fourier_series([1, -1, 1, -1], harmonics=4), [0, 0, 1, 0, 0], 0)


@pytest.mark.parametrize("rows", [17, 40])
def test_rows_past_the_period_are_left_out(rows):
    x = np.arange(rows) * 22.5
    series = fourier_series(three_terms(np.radians(x)), x, period=360, harmonics=2)
    assert_series(series, [0.5, 1, 0], [0, 0, -0.5])


def test_a_period_that_is_no_whole_number_of_steps():
    y = three_terms(TAU * np.arange(1001) / 1000.4)
    assert_series(fourier_series(y, period=1000.4, harmonics=2), [0.5, 1, 0], [0, 0, -0.5], 1e-5)


@pytest.mark.parametrize("period", [None, 3.0, 1.7])
def test_uneven_points_agree_with_quadrature(period):
    x, y = np.array([-0.4, 0.1, 0.15, 0.9, 2.0]), np.array([0.3, -1, 0.5, 2, 0.7])
    length = period or 2.4
    inside = x <= x[0] + length + 1e-9
    if not inside.all():
        end = x[0] + length - 1e-12
        expected = np.append(x[inside], end), np.append(y[inside], np.interp(end, x, y))
    else:
        expected = x - 1e-12 * (x == x[-1]), y
    series = fourier_series(y, x, period=period, harmonics=6)
    assert_series(series, *by_quadrature(*expected, length, 6), 1e-8)


def test_x_rounded_to_three_decimals_is_still_even():
    x = TAU * np.arange(600) / 600
    series = fourier_series(three_terms(x), np.round(x, 3), harmonics=2)
    assert_series(series, [0.5, 1, 0], [0, 0, -0.5])
    assert not evenly_spaced(np.round(x, 3) + 0.003 * (np.arange(600) == 7))
    assert not evenly_spaced(np.array([0, 1, 2.1, 3]))


@given(st.lists(st.floats(-1, 1), min_size=2, max_size=200))
def test_any_samples_come_back(values):
    np.testing.assert_allclose(fourier_series(values).samples(len(values)), values, atol=1e-13)


@pytest.mark.parametrize("path", shared_files("cycles/*"))
def test_every_shared_cycle_comes_back(path):
    period = read_period(path)
    series = fourier_series(period.values, period.x)
    count = len(period.values)
    x = TAU * np.arange(count) / count if period.x is None else period.x
    angles = np.outer(x, np.arange(1, len(series.a)))
    summed = series.a[0] / 2 + np.cos(angles) @ series.a[1:] + np.sin(angles) @ series.b[1:]
    assert np.abs(summed - period.values).max() < 1e-9
    assert period.warnings == ()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"values": [1]}, "at least 2"),
        ({"values": [1, np.nan]}, "finite"),
        ({"values": [1, 2], "x": [0]}, "one position"),
        ({"values": [1, 2], "x": [1, 0]}, "rise"),
        ({"values": [1, 2], "period": 0}, "positive"),
        ({"values": [1, 2], "period": 1e-320}, "does not suit"),
        ({"values": [1, 2], "harmonics": -1}, "harmonics"),
        ({"values": [1, 2, 3], "x": [0, 1, 5], "method": "discrete"}, "evenly spaced"),
    ],
)
def test_bad_points_are_refused_by_cause(arguments, cause):
    with pytest.raises(SinewrightError, match=cause):
        fourier_series(**arguments)
