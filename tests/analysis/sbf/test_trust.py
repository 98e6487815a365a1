"""The fit's standard errors, and what it says of records that are no free decay."""

import numpy as np
import pytest
from scipy.signal import lfilter

from analysis.sbf import Mode, ModeFit, Oscillator, fit_modes
from analysis.sbf.modes.digits import mode_table, with_error
from analysis.sbf.modes.errors import with_errors
from analysis.sbf.modes.groups import peak_groups
from analysis.sbf.modes.rows import fit_rows
from tests.analysis.sbf.reference import ring

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

TIMES = np.arange(500) * 0.004
NOISE = 0.002 * np.random.default_rng(0).normal(size=500)
NAMES = ("natural_hz", "damping", "amplitude")


def errors_over_scatter(record, count, runs):
    fits = []
    for seed in range(runs):
        times, values = record(np.random.default_rng(seed))
        fits.append(with_errors(fit_rows(times, values, count), times, values))
    found, stated = (
        np.array(
            [[getattr(mode, name + end) for mode in fit.modes for name in NAMES] for fit in fits]
        )
        for end in ("", "_error")
    )
    return np.sqrt(np.mean(stated**2, axis=0)) / found.std(axis=0, ddof=1)


def test_the_stated_errors_are_the_scatter_of_noisy_uneven_records():
    def record(random):
        times = np.append(0, np.sort(random.uniform(0, 1.5, 299)))
        return times, ring(times) + 0.7 * ring(times, 21, 0.08) + 0.02 * random.normal(size=300)

    assert errors_over_scatter(record, 2, 120) == pytest.approx(1, abs=0.3)


def test_they_allow_for_noise_that_is_strongest_where_the_mode_lies():
    def record(random):
        return TIMES, ring(TIMES) + lfilter([0.01], [1, -0.7], random.normal(size=500))

    assert errors_over_scatter(record, 1, 60) == pytest.approx(1, abs=0.3)


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (12.00321, 0.0042, "12.003 ± 0.004"),
        (12.00321, 0.00123, "12.0032 ± 0.0012"),
        (-15_432.1, 640, "-15400 ± 600"),
        (1.04731e8, 52_000, "(1.0473 ± 0.0005)e8"),
        (-1e-9, 0.04, "0.00 ± 0.04"),
        (9.99999999999, 1e-13, "10.00000 ± 0.00001"),
    ],
)
def test_no_more_digits_are_shown_than_the_error_supports(value, error, text):
    assert str(with_error(value, error)) == text


def test_q_and_decay_time_are_as_uncertain_as_the_damping():
    modes = (Mode(10, 0.0123, 1, 0, 1e-4, 0.001, 0.01), Mode(50, 0.001, 1, 0, 1e-4, 0.001, 0.01))
    rows = [entry.row for entry in mode_table(ModeFit(modes, 0, 5, 0, 1))]
    assert [(str(row.q), str(row.decay_time_s)) for row in rows] == [("41", "1.29"), ("-", "-")]


ANGLE = 2 * np.pi * 3 * TIMES
EDGES = sum((-1) ** n * Oscillator(30, 0.1).step(np.maximum(TIMES - 0.3 * n, 0)) for n in range(7))
# A record, its one true mode, and words of the one warning.
SPOILT = {
    "clean": (ring(TIMES), (12, 0.02), None),
    "late": (ring(TIMES - 0.3), (12, 0.02), None),
    "growth": (ring(TIMES, damping=-0.01), (12, -0.01), "grows"),
    "second hit": (
        ring(TIMES) + 0.5 * ring(TIMES - 0.83),
        (12, 0.02),
        "second hit or edge comes at 0.8",
    ),
    "stronger second hit": (0.3 * ring(TIMES) + ring(TIMES - 0.7), (12, 0.02), "fitted from 0.7"),
    "clipped": (ring(TIMES).clip(-0.5, 0.5), (12, 0.02), "clipped at -0.5 and 0.5"),
    "clipped once": (ring(TIMES).clip(max=0.7), (12, 0.02), "clipped at 0.7"),
    "drift": (ring(TIMES - 0.2) + 1.5 * TIMES, (12, 0.02), "drifts by 1.5 a second"),
    "driven": (EDGES, (30, 0.1), "repeats at 1.6"),
    "critical": (ANGLE * np.exp(-ANGLE), (3, 1), "critically damped"),
}


@pytest.mark.parametrize(
    ("kind", "count"), [*((kind, None) for kind in SPOILT), ("growth", 1), ("drift", 1)]
)
def test_what_is_no_free_decay_is_fitted_and_named(kind, count):
    values, pole, words = SPOILT[kind]
    fit = fit_modes(TIMES, values + NOISE, count)
    (mode,) = fit.modes
    assert (mode.natural_hz, mode.damping) == pytest.approx(pole, rel=0.02)
    assert abs(mode.damping - pole[1]) < 4 * mode.damping_error
    assert [words in warning for warning in fit.warnings] == [True] * bool(words)


@pytest.mark.parametrize(
    ("values", "count", "words"),
    [
        (np.sign(np.sin(2 * np.pi * 5.1 * TIMES + 0.3)), 3, "square wave"),
        (np.sin(2 * np.pi * 12 * TIMES), None, "does not die away"),
        (
            ring(TIMES) + 0.1 * ring(TIMES, 40),
            1,
            "more modes than the 1 fitted, the next near 40 Hz",
        ),
        (ring(TIMES) + TIMES**2, 2, "drift"),
        (ring(TIMES) + (np.arange(500) == 300), 1, "at 1.2 s, as at a glitch"),
    ],
    ids=["square", "steady", "too few", "curved drift", "glitch"],
)
def test_what_cannot_be_fitted_is_named(values, count, words):
    assert words in " ".join(fit_modes(TIMES, values + NOISE, count).warnings)


def test_a_mode_that_is_over_within_a_few_uneven_samples_is_doubted():
    random = np.random.default_rng(56)
    times = np.append(0, np.sort(random.uniform(0, 1.5, 199)))
    fit = fit_modes(
        times, ring(times) + 0.7 * ring(times, 21, 0.15) + 0.02 * random.normal(size=200), 2
    )
    assert fit.modes[1].natural_hz == pytest.approx(21, rel=0.05) or "alias" in fit.warnings[0]


def test_a_ring_that_is_clipped_nearly_in_half_is_named():
    times = np.arange(1000) / 500
    values = ring(times - 0.2, 7.7, 0.014).clip(max=0.23) + 0.02 * np.random.default_rng(9).normal(
        size=1000
    )
    assert "clipped" in " ".join(fit_modes(times, values).warnings)


def test_beats_are_two_modes_and_no_second_hit():
    fit = fit_modes(TIMES, ring(TIMES, 12, 0.01) + ring(TIMES, 13.5, 0.01) + NOISE)
    assert (len(fit.modes), fit.warnings) == (2, ())


def test_a_ring_that_swells_is_one_group_beside_another_mode():
    swelling = ring(TIMES, 30, 0.01) * (1 - np.exp(-12 * TIMES))
    fit = fit_modes(TIMES, swelling + ring(TIMES, 60, 0.01) + NOISE)
    first, second = peak_groups(fit)
    assert (first.members, second.members) == ((0, 1), (2,))
    assert first.whole.natural_hz == pytest.approx(30, rel=0.002)
    assert first.whole.damping == pytest.approx(0.01, rel=0.1)
    assert "2 modes shape one peak" in fit.warnings[0]
