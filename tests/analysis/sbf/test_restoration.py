import numpy as np
import pytest

from analysis.errors import SinewrightError
from analysis.sbf import Oscillator, Spectrum, frequency_grid, restore, round_trip
from tests.analysis.sbf.reference import IMPULSE, OSCILLATOR, TIMES

PARTS = ["real", "imag"]


def spectrum_of(frequencies, transfer):
    return Spectrum(frequencies, transfer.real, -transfer.imag)


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize(
    "frequencies",
    [frequency_grid(1, 100, per_decade=50), np.linspace(0, 100, 401), np.arange(1, 401) / 4],
    ids=["logarithmic", "even from 0", "even"],
)
def test_a_step_is_restored_from_either_part_on_any_grid(frequencies, part):
    step = restore(OSCILLATOR.spectrum(frequencies), part=part, response="step")
    assert 0.5 < step.times_s[-1] < 1
    assert np.abs(step.values - OSCILLATOR.step(step.times_s)).max() < 0.003
    assert step.warnings == ()


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("natural_hz", [10, 1e7])
def test_an_impulse_response_is_restored_over_its_own_length(part, natural_hz):
    system = Oscillator(natural_hz, 0.2)
    frequencies = frequency_grid(natural_hz / 100, natural_hz * 1000, per_decade=200)
    impulse = restore(system.spectrum(frequencies), part=part)
    exact = system.impulse(impulse.times_s)
    assert np.abs(impulse.values - exact).max() < 0.002 * exact.max()
    assert 5 < impulse.times_s[-1] * natural_hz < 10


def test_a_step_from_the_imaginary_part_alone_starts_at_zero():
    known = OSCILLATOR.spectrum(frequency_grid(0.1, 1000))
    alone = Spectrum(known.frequency_hz, 0 * known.cosine, known.sine)
    step = restore(alone, part="imag", response="step", times_s=TIMES)
    assert np.abs(step.values - OSCILLATOR.step(TIMES)).max() < 0.001


def test_a_high_pass_steps_to_one_and_falls_and_its_real_part_is_said_to_be_unfinished():
    frequencies = frequency_grid(0.01, 1e5)
    spectrum = spectrum_of(frequencies, 1j * frequencies / (5 + 1j * frequencies))
    step = restore(spectrum, part="imag", response="step", times_s=TIMES)
    assert step.values == pytest.approx(np.exp(-2 * np.pi * 5 * TIMES), abs=1e-3)
    assert "100% of its peak" in restore(spectrum, times_s=TIMES).warnings[0]


@pytest.mark.parametrize("part", PARTS)
def test_a_step_is_followed_until_its_slowest_part_has_settled(part):
    f = frequency_grid(0.01, 1e5, per_decade=20)
    spectrum = spectrum_of(f, 0.5 / (1 + 1j * f) + 0.5 / (1 + 1j * f / 300))
    step = restore(spectrum, part=part, response="step")
    exact = 1 - (np.exp(-2 * np.pi * step.times_s) + np.exp(-600 * np.pi * step.times_s)) / 2
    assert step.values == pytest.approx(exact, abs=0.005)
    assert exact[-1] > 0.999


@pytest.mark.parametrize("part", PARTS)
def test_the_round_trip_returns_the_samples_on_their_own_clock(part):
    frequencies = frequency_grid(0.1, 20_000, per_decade=400)
    back = round_trip(TIMES - 3, IMPULSE, frequencies, part=part)
    assert back.times_s == pytest.approx(TIMES - 3)
    assert np.abs(back.values - IMPULSE).max() < 0.002 * IMPULSE.max()
    step = OSCILLATOR.step(TIMES)
    held = round_trip(TIMES, step, frequencies, tail="hold", part=part)
    # Less its last value, the step starts with a jump of 1, whose ripple falls as 1/(π² f t).
    ripple = 1 / (np.pi**2 * frequencies[-1] * TIMES[1:])
    assert (np.abs(held.values - step)[1:] < ripple + 0.001).all()


def test_silence_restores_to_silence_and_bad_input_is_named():
    silent = Spectrum(np.array([0.0, 1]), np.zeros(2), np.zeros(2))
    assert not restore(silent, response="step").values.any()
    with pytest.raises(SinewrightError, match="time 0"):
        restore(silent, times_s=[-1])
    with pytest.raises(SinewrightError, match="0 Hz or above"):
        restore(Spectrum(np.array([-1.0, 1]), np.ones(2), np.ones(2)))
