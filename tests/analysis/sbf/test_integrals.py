import subprocess
import sys
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from analysis import sbf
from analysis.errors import Cancelled, SinewrightError
from analysis.progress import no_progress
from analysis.sbf.curves.moments import moment_sum
from analysis.sbf.curves.panels import panel_sum
from analysis.sbf.curves.pieces import pieces_through
from analysis.sbf.integrals import TAILS
from analysis.sbf.paper import logarithmic
from tests.analysis.sbf.reference import (
    OSCILLATOR,
    TIMES,
    extended_sum,
    noisy_nodes,
    relative_error,
    transform,
)

FREQUENCIES = np.array([1e-9, 0.03, 0.4, 1.0, 7.3, 90.0])
polygons = st.lists(st.tuples(st.floats(0.001, 1), st.floats(-9, 9)), min_size=2, max_size=30).map(
    lambda rows: (np.cumsum([row[0] for row in rows]), np.array([row[1] for row in rows]))
)
tails = st.sampled_from(TAILS)


def spectrum_of(times, values, tail, frequencies=FREQUENCIES[1:]):
    return transform(sbf.fourier_integrals(times, values, frequencies, tail=tail))


@pytest.mark.parametrize("method", [sbf.fourier_integrals, sbf.basis_sum])
def test_a_polygon_matches_quadrature_with_time_counted_from_its_first_node(method):
    times, values = np.array([0, 0.1, 0.15, 0.7, 1.3]), [2.0, -1, 3, 0.5, 1.5]
    frequencies = np.append(0.0, FREQUENCIES)
    spectrum = method(times - 5, values, frequencies)
    for weight, found in (("cos", spectrum.cosine), ("sin", spectrum.sine)):
        expected = [
            sum(
                quad(np.interp, *panel, (times, values), weight=weight, wvar=2 * np.pi * f)[0]
                for panel in pairwise(times)
            )
            for f in frequencies
        ]
        assert found == pytest.approx(expected, abs=1e-12)


def test_the_coefficients_solve_the_papers_triangular_system():
    x, y = np.array([0, 0.2, 0.3, 0.9, 1.0, 1.7]), np.array([1.0, 4, -2, 0.5, 3, 0])
    triangles = np.maximum(0, 1 - x[:-1, None] / x[None, 1:])
    assert triangles @ sbf.interpolation_coefficients(x, y) == pytest.approx(y[:-1])


@pytest.mark.parametrize("u", [0, 1e-12, 1e-4, 0.49, 0.51, 3, -3, 400])
def test_the_triangles_integrals_keep_their_digits_near_zero(u):
    expected = [quad(lambda x: 1 - x, 0, 1, weight=kind, wvar=u)[0] for kind in ("cos", "sin")]
    assert np.ravel(sbf.basis_integrals(u)) == pytest.approx(expected, rel=1e-11, abs=0)


def test_a_held_step_response_gives_the_transfer_function_over_i_omega():
    times, frequencies = np.linspace(0, 1.5, 6001), np.geomspace(0.01, 50, 30)
    found = spectrum_of(times, OSCILLATOR.step(times), "hold", frequencies)
    expected = transform(OSCILLATOR.spectrum(frequencies))
    assert relative_error(found * 2j * np.pi * frequencies, expected) < 1e-4


def test_the_tails_of_a_constant_are_a_triangle_a_step_and_a_rectangle():
    u = 2 * np.pi * FREQUENCIES[1:]
    assert spectrum_of([0, 1], [1, 1], "zero").real == pytest.approx((1 - np.cos(u)) / u**2)
    assert spectrum_of([0, 1], [1, 1], "hold") == pytest.approx(1 / (1j * u))
    assert spectrum_of([0, 1], [1, 1], "cut") == pytest.approx((1 - np.exp(-1j * u)) / (1j * u))
    at_zero = sbf.fourier_integrals([0, 1], [3, 1], [0], tail="hold")
    assert (at_zero.cosine[0], at_zero.sine[0]) == (1, np.inf)


def test_a_repeated_time_is_a_jump():
    u = 2 * np.pi * FREQUENCIES[1:]
    square = spectrum_of([0, 0.5, 0.5, 1], [1, 1, -1, -1], "cut")
    assert square == pytest.approx((1 - np.exp(-0.5j * u)) ** 2 / (1j * u))


@given(polygons, tails)
def test_the_printed_sum_agrees(polygon, tail):
    printed = transform(sbf.basis_sum(*polygon, FREQUENCIES[1:], tail=tail))
    assert printed == pytest.approx(spectrum_of(*polygon, tail), abs=1e-8)


@given(polygons, tails, st.floats(-5, 5))
def test_linearity(polygon, tail, gain):
    times, first = polygon
    second = np.cos(7 * times)
    parts = gain * spectrum_of(times, first, tail) + spectrum_of(times, second, tail)
    assert spectrum_of(times, gain * first + second, tail) == pytest.approx(parts, abs=1e-10)


@given(polygons, tails, st.floats(-9, 6))
def test_stretching_time_narrows_and_raises_the_spectrum(polygon, tail, decades):
    (times, values), factor = polygon, 10**decades
    stretched = spectrum_of(times * factor, values, tail, FREQUENCIES[1:] / factor)
    assert stretched / factor == pytest.approx(spectrum_of(times, values, tail), abs=1e-9)


@given(polygons, tails, st.floats(0, 1))
def test_a_node_on_a_straight_stretch_changes_nothing(polygon, tail, share):
    times, values = polygon
    values = np.append(values[:-1], 0) if tail == "zero" else values
    more = np.sort(np.append(times, times[0] + share * (times[-1] - times[0]) * 0.999))
    with_node = spectrum_of(more, np.interp(more, times, values), tail)
    assert with_node == pytest.approx(spectrum_of(times, values, tail), abs=1e-10)


@pytest.mark.parametrize("tail", TAILS)
def test_the_fast_algorithm_equals_the_general_one_with_few_kernel_values(tail, monkeypatch):
    computed = []

    def counting(u):
        computed.append(len(u))
        return sbf.basis_integrals(u)

    monkeypatch.setattr(logarithmic, "basis_integrals", counting)
    times = 1e-5 * 10 ** (np.arange(500) / 100)
    values = OSCILLATOR.step(times)
    fast = sbf.logarithmic_integrals(
        values, first_s=1e-5, first_hz=0.1, count=500, per_decade=100, tail=tail
    )
    general = spectrum_of(
        np.append(0, times), np.append(values[0], values), tail, fast.frequency_hz
    )
    assert np.abs(transform(fast) - general).max() < 1e-10
    assert sum(computed) <= 500 + 500 + 1


def test_a_million_noisy_nodes_keep_nine_digits_where_the_printed_sum_does_not():
    times, values = noisy_nodes(1_000_000)
    frequencies = np.geomspace(0.1, 10_000, 201)
    checked = [0, 80, 140, 200]
    expected = extended_sum(times, values, frequencies[checked])
    assert relative_error(spectrum_of(times, values, "cut", frequencies)[checked], expected) < 1e-11
    assert relative_error(spectrum_of(times, values, "cut", frequencies[checked]), expected) < 1e-11
    printed = transform(sbf.basis_sum(times, values, frequencies[checked]))
    assert relative_error(printed, expected) > 1e-7


@pytest.mark.parametrize("highest_hz", [0, 3, 40_000])
def test_moments_equal_panels_across_gaps_crowds_and_jumps(highest_hz):
    random = np.random.default_rng(3)
    times = np.concatenate([[0, 0, 0.5, 0.5, 1, 1], random.uniform(0.3, 0.3001, 20_000)])
    times, values = np.sort(times), random.normal(size=len(times))
    u = 2 * np.pi * np.append(0, random.uniform(-highest_hz, highest_hz, 20))
    by_panels = panel_sum(pieces_through(times, values, "linear"), u, no_progress)
    assert (
        relative_error(
            moment_sum(pieces_through(times, values, "linear"), u, no_progress), by_panels
        )
        < 1e-10
    )


def test_frequencies_far_above_the_sampling_rate_are_mixed_with_low_ones():
    times, values = noisy_nodes(5000)
    frequencies = np.random.default_rng(0).permutation(np.geomspace(1, 1e12, 600))
    expected = panel_sum(
        pieces_through(times - times[0], values, "linear"), 2 * np.pi * frequencies, no_progress
    )
    assert relative_error(spectrum_of(times, values, "cut", frequencies), expected) < 1e-10


def test_long_work_can_be_cancelled():
    def cancel(share):
        if share > 0.2:
            raise Cancelled

    with pytest.raises(Cancelled):
        sbf.fourier_integrals(*noisy_nodes(100_000), np.arange(100), progress=cancel)


def test_a_small_input_loads_no_slow_library():
    script = (
        "import sys; from analysis.sbf import *;"
        "fourier_integrals(range(99), range(99), range(1025)); select_nodes([0, 1], [0, 1], 1);"
        "sys.exit(bool({'numba', 'scipy', 'finufft'} & sys.modules.keys()))"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


@pytest.mark.parametrize(
    ("times", "values", "frequencies", "cause"),
    [
        ([0], [1], [1], "at least 2"),
        ([0, 1], [1], [1], "2 times but 1 values"),
        ([1, 0], [1, 1], [1], "must rise"),
        ([1, 1], [1, 2], [1], "must rise"),
        ([0, 1], [1, np.nan], [1], "not a number"),
        ([0, 1], [1, 2], [np.inf], "not a number"),
        ([0, 1], ["a", "b"], [1], "row of numbers"),
    ],
)
def test_bad_input_is_named(times, values, frequencies, cause):
    with pytest.raises(SinewrightError, match=cause):
        sbf.fourier_integrals(times, values, frequencies)


def test_grids_hit_both_ends_and_default_to_what_the_samples_can_show():
    assert sbf.frequency_grid(1, 100, per_decade=50) == pytest.approx(np.geomspace(1, 100, 101))
    assert sbf.frequency_grid(1, 25, per_decade=1).tolist() == [1, 10, 25]
    assert sbf.frequency_grid(1, 100, per_decade=1, linear=True).tolist() == [1, 50.5, 100]
    assert sbf.frequency_range(TIMES) == (0.1, 500)
    assert sbf.frequency_range(TIMES, lowest_hz=1000) == (1000, 100_000)
    with pytest.raises(SinewrightError, match="limit"):
        sbf.frequency_grid(1, 1e9, per_decade=1e5)
