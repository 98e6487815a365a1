import numpy as np
import pytest

from analysis.errors import Cancelled, SinewrightError
from analysis.notes import hz_to_midi
from analysis.reading import read_transient
from analysis.sbf import Mode, Oscillator, fit_modes
from analysis.sbf.paper.experiments import exact_impulse
from analysis.sbf.paper.oscillator import PAPER_PAIR
from tests.analysis.sbf.reference import IMPULSE, OSCILLATOR, TIMES
from tests.shared_data import shared_file

SECOND = np.linspace(0, 1, 1001)


def poles(fit):
    return np.array([(mode.natural_hz, mode.damping) for mode in fit.modes])


def close_to(*pairs, rel):
    return pytest.approx(np.array(pairs), rel=rel)


def fit_file(name, count=None):
    source = read_transient(shared_file(name))
    return fit_modes(source.times_s, source.values, count)


@pytest.mark.parametrize("count", [2, None])
@pytest.mark.parametrize("seed", range(8))
def test_the_papers_pair_is_recovered_from_120_randomly_timed_samples(seed, count):
    times = np.sort(np.random.default_rng(seed).uniform(0, 0.8, 120))
    fit = fit_modes(times, exact_impulse(PAPER_PAIR, times), count)
    assert poles(fit) == close_to((7, 0.1), (10, 0.15), rel=1e-6)
    assert fit.explained == pytest.approx(1)
    assert fit.start_s == times[0]


@pytest.mark.parametrize("seed", range(4))
def test_noise_adds_no_mode_and_is_the_part_not_explained(seed):
    random = np.random.default_rng(seed)
    times = np.sort(random.uniform(0, 0.8, 1000))
    noise = random.normal(size=1000)
    values = exact_impulse(PAPER_PAIR, times) + noise
    fit = fit_modes(times, values)
    assert poles(fit) == close_to((7, 0.1), (10, 0.15), rel=0.03)
    assert 1 - fit.explained == pytest.approx(noise.var() / values.var(), rel=0.03)


def test_amplitude_and_phase_are_those_of_equation_36():
    (mode,) = fit_modes(TIMES, IMPULSE).modes
    assert mode.amplitude == pytest.approx(2 * np.pi * 10 / np.sqrt(1 - 0.2**2))
    assert mode.phase_rad == pytest.approx(-np.pi / 2)


@pytest.mark.parametrize("count", [1, None])
def test_a_late_noisy_step_gives_its_onset_final_level_and_ring(count):
    noise = 0.01 * np.random.default_rng(0).normal(size=len(SECOND))
    fit = fit_modes(SECOND - 0.5, 3 + OSCILLATOR.step(np.maximum(SECOND - 0.3, 0)) + noise, count)
    assert poles(fit) == close_to((10, 0.2), rel=0.02)
    assert (fit.start_s, fit.offset) == pytest.approx((-0.2, 4), abs=0.005)


def test_a_short_ring_is_found_in_a_million_samples():
    times = np.linspace(-5e-4, 5e-4, 1_000_000)
    ring = Oscillator(1e7, 0.02).impulse(np.maximum(times, 0)) / 6e7
    fit = fit_modes(times, ring + 0.02 * np.random.default_rng(0).normal(size=len(times)))
    assert poles(fit) == close_to((1e7, 0.02), rel=0.01)


@pytest.mark.parametrize("count", [1, None])
def test_decays_and_overdamped_oscillators_are_modes_too(count):
    charging = fit_modes(SECOND, 1 - np.exp(-10 * SECOND), count)
    assert poles(charging) == close_to((10 / (2 * np.pi), 1), rel=1e-6)
    # Poles at -10 and -90 have Ω = 30 and ζ = 5/3.
    values = np.exp(-10 * SECOND) - 0.7 * np.exp(-90 * SECOND)
    overdamped = fit_modes(SECOND, values, count)
    assert poles(overdamped) == close_to((30 / (2 * np.pi), 5 / 3), rel=1e-6)
    assert overdamped.values(SECOND) == pytest.approx(values, abs=1e-6)


@pytest.mark.parametrize("damping", [0, 0.05, 1, 3])
def test_a_modes_energy_is_its_variance_times_the_duration(damping):
    mode, times = Mode(3, damping, 2, 0.7), np.linspace(0, 1, 100_001)
    assert mode.energy(1) == pytest.approx(
        mode.values((times[1:] + times[:-1]) / 2).var(), rel=1e-6
    )


@pytest.mark.parametrize(
    "values", [np.random.default_rng(0).normal(size=1001), SECOND > 0.5], ids=["noise", "edge"]
)
def test_what_does_not_ring_has_no_modes_and_says_so(values):
    fit = fit_modes(SECOND, values)
    assert (fit.modes, fit.explained) == ((), 0)
    assert "no mode" in fit.warnings[0]
    assert len(fit_modes(SECOND, values, 1).modes) == 1


def test_a_simulated_circuit_is_its_drive_and_its_resonance():
    fit = fit_file("transients/ltspice_Draft2.txt")
    assert len(fit.modes) == 2
    assert fit.explained > 0.9999
    assert fit.modes[0].natural_hz == pytest.approx(1e8, rel=1e-5)


def test_a_pulse_after_a_noisy_pre_trigger_needs_few_modes():
    fit = fit_file("transients/rohde_rtp_04.csv")
    assert abs(fit.start_s) < 1e-9  # the oscilloscope triggered at 0
    assert len(fit.modes) <= 6
    assert fit.explained > 0.99


@pytest.mark.parametrize(
    ("name", "note"), [("marimba_C3", 48), ("marimba_G5", 79), ("vibraphone_C6", 84)]
)
def test_a_bars_strongest_mode_is_its_note(name, note):
    fit = fit_file(f"tones/{name}.flac", 4)
    assert hz_to_midi(fit.modes[fit.shares.argmax()].ringing_hz) == pytest.approx(note, abs=0.2)
    assert fit.explained > 0.95


def test_a_kick_drum_is_explained_without_huge_modes_that_cancel():
    fit = fit_file("transients/drum_heavy_kick.flac")
    assert fit.explained > 0.99
    assert max(mode.amplitude for mode in fit.modes) < 3  # the recording peaks at 1


def test_bad_requests_are_named_and_work_can_be_cancelled():
    for arguments, cause in (
        ((TIMES, IMPULSE, 0), "from 1 to 64"),
        ((TIMES[:9], IMPULSE[:9], 2), "10 times or more, not 9"),
        ((TIMES, 0 * TIMES), "constant"),
    ):
        with pytest.raises(SinewrightError, match=cause):
            fit_modes(*arguments)

    def cancel(_share):
        raise Cancelled

    with pytest.raises(Cancelled):
        fit_modes(TIMES, IMPULSE, progress=cancel)
