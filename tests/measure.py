"""Measurements of rendered sound, written without any of the code that they judge."""

import numpy as np
from scipy.signal import butter, sosfilt
from scipy.signal.windows import kaiser

RATE_HZ = 48_000


def db(amplitude):
    return 20 * np.log10(np.maximum(np.abs(amplitude), 1e-15))


def rms(samples):
    return float(np.sqrt(np.mean(np.square(samples, dtype=float))))


def tone(samples, frequency_hz, rate_hz=RATE_HZ):
    """The complex amplitude at a frequency. The window's side lobes are under -150 dB."""
    window = kaiser(len(samples), 20)
    turn = np.exp(-2j * np.pi * frequency_hz * np.arange(len(samples)) / rate_hz)
    return 2 * (samples * window) @ turn / window.sum()


def spectrum(samples, rate_hz=RATE_HZ):
    window = kaiser(len(samples), 20)
    amplitudes = 2 * np.abs(np.fft.rfft(samples * window)) / window.sum()
    return np.fft.rfftfreq(len(samples), 1 / rate_hz), amplitudes


def cents_off(samples, frequency_hz, rate_hz=RATE_HZ):
    """From how far the phase moves between the whole stretch and the same one a little later."""
    lag = len(samples) // 16
    first, later = (
        tone(samples[:-lag], frequency_hz, rate_hz),
        tone(samples[lag:], frequency_hz, rate_hz),
    )
    surplus = np.angle(later / first * np.exp(-2j * np.pi * frequency_hz * lag / rate_hz))
    return 1200 * np.log2(1 + surplus / (2 * np.pi) * rate_hz / lag / frequency_hz)


def largest_step(samples):
    return float(np.abs(np.diff(samples)).max())


def splatter_db(samples, above_hz=6000, rate_hz=RATE_HZ):
    """The peak of what lies above a frequency, against the sound's: a click is broadband."""
    high = sosfilt(butter(8, above_hz, "highpass", fs=rate_hz, output="sos"), samples)
    return float(db(np.abs(high).max() / np.abs(samples).max()))


def levels_db(samples, window):
    """RMS in successive windows."""
    whole = samples[: len(samples) // window * window].reshape(-1, window)
    return db(np.sqrt(np.mean(np.square(whole, dtype=float), axis=1)))
