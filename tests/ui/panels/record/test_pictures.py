import numpy as np
import pytest

from ui.panels.record.sound import Sound
from ui.panels.record.spectrogram import LOWEST_HZ, highest_hz, spectrogram


@pytest.fixture(scope="module")
def ten_minutes():
    """Silent but for 40 ms of 1 kHz at 123.4 s and one low sample at 500 s."""
    samples = np.zeros(600 * 8000, np.float32)
    samples[987_200:987_520] = 0.5 * np.sin(2 * np.pi * np.arange(320) / 8)
    samples[500 * 8000] = -0.25
    return Sound(samples, 8000)


@pytest.mark.parametrize("span", [(0, 600), (490, 510), (499.99, 500.01)])
def test_a_trace_is_short_and_misses_no_peak(ten_minutes, span):
    times_s, values = ten_minutes.trace(span, 1000)
    assert len(values) <= 2000
    where_s, *again_s = times_s[values == -0.25]
    assert len(again_s) <= 1  # in the next column, which overlaps
    assert where_s == pytest.approx(500, abs=(span[1] - span[0]) / 1000)


def test_a_short_note_shows_in_the_picture_of_a_long_file(ten_minutes):
    level_db = spectrogram(ten_minutes, (0, 600), None)
    column = level_db.max(axis=0).argmax()
    assert column == int(123.4 / 600 * level_db.shape[1])


@pytest.mark.parametrize("rate_hz", [1000, 8000, 44_100, 192_000])
def test_a_sine_lies_at_its_frequency_and_level_whatever_the_offset(rate_hz):
    sound = Sound(0.5 + 0.5 * np.sin(2 * np.pi * 300 * np.arange(rate_hz) / rate_hz), rate_hz)
    level_db = spectrogram(sound, (0.4, 0.6), None)[:, 0]
    edges_hz = np.geomspace(LOWEST_HZ, highest_hz(sound), len(level_db) + 1)
    assert edges_hz[level_db.argmax()] == pytest.approx(300, rel=0.025)
    assert -1.1 < level_db.max() + 6.02 < 0.01  # a Blackman window loses 1.1 dB between bins
    assert level_db[0] < -70
