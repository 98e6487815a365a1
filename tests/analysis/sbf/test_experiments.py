"""Figures 3 to 7 of the paper. The values for 3 and 5 come from an independent run."""

import numpy as np
import pytest
from scipy import signal

from analysis.sbf.paper import experiments
from analysis.sbf.paper.oscillator import PAPER_OSCILLATOR, PAPER_PAIR
from tests.analysis.sbf.reference import IMPULSE, TIMES, transform


def errors(spectrum, oscillators=(PAPER_OSCILLATOR,)):
    """The largest in G, and in B."""
    exact = experiments.exact_spectrum(oscillators, spectrum.frequency_hz)
    return np.abs([spectrum.cosine - exact.cosine, spectrum.sine - exact.sine]).max(axis=1)


def round_trip_error(step_s, part):
    back = experiments.pair_round_trip(step_s, part)
    return np.abs(back.values - experiments.exact_impulse(PAPER_PAIR, back.times_s))[
        back.times_s > 0.01
    ].max()


def test_the_closed_forms_agree_with_a_simulation():
    omega = 2 * np.pi * 10
    system = signal.lti([omega**2], [1, 0.4 * omega, omega**2])
    frequencies = np.geomspace(0.1, 100, 20)
    assert pytest.approx(system.impulse(T=TIMES)[1], abs=1e-9) == IMPULSE
    assert PAPER_OSCILLATOR.step(TIMES) == pytest.approx(system.step(T=TIMES)[1], abs=1e-9)
    response = system.freqresp(2 * np.pi * frequencies)[1]
    assert transform(PAPER_OSCILLATOR.spectrum(frequencies)) == pytest.approx(response)


@pytest.mark.parametrize(
    ("threshold", "nodes", "error_in_b"),
    [
        (4, 12, 0.504),
        (2, 16, 0.279),
        (1, 23, 0.163),
        (0.5, 31, 0.092),
        (0.25, 46, 0.051),
        (0.125, 65, 0.027),
        (0, 561, 0.0025),
    ],
)
def test_figures_3_and_4a_adaptive_nodes(threshold, nodes, error_in_b):
    times, values, spectrum = experiments.single_forward(threshold=threshold)
    assert len(times) == nodes
    assert np.abs(np.interp(TIMES, times, values) - IMPULSE).max() <= threshold
    in_g, in_b = errors(spectrum)
    assert in_b == pytest.approx(error_in_b, rel=0.02)
    assert in_g == pytest.approx(error_in_b, rel=0.15)


@pytest.mark.parametrize("step_s", [0.02, 0.01, 0.005])
def test_figure_4b_even_nodes_err_as_straight_lines_must(step_s):
    # Lines between samples lower the peak of B, 2.5 at 10 Hz, by sinc².
    droop = 2.5 * (1 - np.sinc(10 * step_s) ** 2)
    assert errors(experiments.single_forward(step_s=step_s)[2])[1] == pytest.approx(droop, rel=0.1)


def test_figure_4_adaptive_nodes_do_the_work_of_nearly_twice_as_many_even_ones():
    adaptive, even = (
        experiments.single_forward(threshold=1),
        experiments.single_forward(step_s=0.014),
    )
    assert errors(adaptive[2]).max() == pytest.approx(errors(even[2]).max(), rel=0.1)
    assert len(even[0]) > 1.7 * len(adaptive[0])


@pytest.mark.parametrize(
    ("part", "lowest_hz", "error"),
    [("imag", 1, 0.0027), ("real", 1, 0.77), ("real", 0.1, 0.099), ("real", 0.01, 0.0094)],
)
def test_figure_5_step_responses(part, lowest_hz, error):
    step = experiments.single_step(part, lowest_hz)
    found = np.abs(step.values - PAPER_OSCILLATOR.step(step.times_s)).max()
    assert found == pytest.approx(error, rel=0.03)


@pytest.mark.parametrize(
    ("step_s", "samples", "largest"), [(0.03, 28, 1.1), (0.02, 41, 0.55), (0.01, 81, 0.25)]
)
def test_figures_6_and_7_spectra_of_two_oscillators(step_s, samples, largest):
    assert len(experiments.sampled(PAPER_PAIR, 0.8, step_s)[0]) == samples
    assert errors(experiments.pair_forward(step_s), PAPER_PAIR).max() < largest


@pytest.mark.parametrize("part", ["real", "imag"])
def test_figure_7_a_quarter_of_the_interval_restores_about_ten_times_better(part):
    coarse, fine = round_trip_error(0.02, part), round_trip_error(0.005, part)
    assert coarse < 12
    assert fine < coarse / 8
