import numpy as np
import pytest

from analysis.arrays import to_db
from analysis.errors import SinewrightError
from analysis.tone import extract_period
from tests.analysis.tone.notes import HARMONICS, RATE, cents, noise, note, silence, vibrato


@pytest.mark.parametrize("f0_hz", [27.5, 261.63, 4186.0])
@pytest.mark.parametrize("at_s", [0.0, 0.4, 1.0])
def test_the_period_is_found_to_a_fraction_of_a_sample(f0_hz, at_s):
    period = extract_period(note(f0_hz, HARMONICS[:4], fade_s=1e-9), RATE, at_s)
    amplitudes = np.hypot(period.series.a, period.series.b)
    assert abs(cents(period.f0_hz, f0_hz)) < 1
    assert np.abs(to_db(amplitudes[1:5] / (0.3 / HARMONICS[:4]))).max() < 0.05


def test_the_series_passes_through_the_raw_period():
    sound = note(261.63)
    period = extract_period(sound, RATE, 0.5)
    x, y = period.outline
    angles = 2 * np.pi * np.outer(x, np.arange(len(period.series.a)))
    drawn = np.cos(angles) @ period.series.a + np.sin(angles) @ period.series.b
    assert to_db(np.abs(drawn - y).max()) < -50
    assert y == pytest.approx(
        sound[np.rint((period.start_s + x / period.f0_hz) * RATE).astype(int)]
    )


def test_the_wave_stands_still_as_the_cursor_moves():
    one, other = (extract_period(note(196.0), RATE, at_s).series for at_s in (0.3, 0.6123))
    assert one.samples(256) == pytest.approx(other.samples(256), abs=1e-3)


def test_averaging_lowers_the_noise():
    clean = extract_period(note(110.0), RATE, 0.5).series.samples(400)
    noisy = extract_period(note(110.0) + noise(RATE, 0.01), RATE, 0.5).series.samples(400)
    assert to_db(np.std(noisy - clean) / 0.01) < -4


def test_under_vibrato_the_pitch_is_that_at_the_cursor():
    period = extract_period(note(440.0, vibrato_cents=50), RATE, 0.41)
    assert abs(cents(period.f0_hz, 440.0 * vibrato(0.41, 50))) < 2


@pytest.mark.parametrize(
    ("samples", "at_s", "cause"),
    [(silence(1), 0.5, "silent"), (noise(RATE), 0.5, "noise"), (note(440.0), 2, "outside")],
)
def test_a_cursor_off_the_note_says_so(samples, at_s, cause):
    with pytest.raises(SinewrightError, match=cause):
        extract_period(samples, RATE, at_s)
