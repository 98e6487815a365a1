"""Synthetic notes with known answers, and the faults of a recording made at home."""

import numpy as np
from scipy.signal import fftconvolve

RATE = 44_100
HARMONICS = np.arange(1.0, 21)


def note(
    f0_hz,
    ratios=HARMONICS,
    amplitudes=None,
    *,
    seconds=1.0,
    rate=RATE,
    decay_s=np.inf,
    vibrato_cents=0.0,
    fade_s=0.01,
):
    """Partials with seeded phases; amplitudes default to 1/ratio, and `decay_s` may be one each."""
    ratios = np.asarray(ratios, dtype=float)
    amplitudes = 0.3 / ratios if amplitudes is None else np.asarray(amplitudes, dtype=float)
    t = np.arange(round(seconds * rate)) / rate
    phase = 2 * np.pi * f0_hz * np.cumsum(vibrato(t, vibrato_cents)) / rate
    offsets = np.random.default_rng(0).uniform(0, 2 * np.pi, len(ratios))
    sound = np.zeros(len(t))
    for ratio, amplitude, offset, decay in np.broadcast(ratios, amplitudes, offsets, decay_s):
        if ratio * f0_hz < 0.45 * rate:
            sound += amplitude * np.exp(-t / decay) * np.cos(ratio * phase + offset)
    return sound * np.clip(np.minimum(t, t[::-1]) / fade_s, 0, 1)


def vibrato(t, cents):
    return 2 ** (cents / 1200 * np.sin(2 * np.pi * 5.5 * t))


def cents(frequency_hz, reference_hz):
    return 1200 * np.log2(frequency_hz / reference_hz)


def silence(seconds, rate=RATE):
    return np.zeros(round(seconds * rate))


def noise(count, rms=1.0):
    return rms * np.random.default_rng(1).standard_normal(count)


def with_noise(sound, rate=RATE, level_db=-20):
    padded = np.concatenate([silence(2, rate), sound, silence(0.5, rate)])
    return padded + noise(len(padded), sound.std() * 10 ** (level_db / 20))


def with_hum(sound, rate=RATE, mains_hz=50.0, level_db=-15):
    t = np.arange(len(sound)) / rate
    hum = sum(np.sin(2 * np.pi * k * mains_hz * t + k) / k for k in range(1, 8))
    return sound + hum * sound.std() / hum.std() * 10 ** (level_db / 20)


def with_reverb(sound, rate=RATE, reverb_s=0.8):
    """As much reflected sound as direct."""
    t = np.arange(round(reverb_s * rate)) / rate
    room = noise(len(t)) * 10 ** (-3 * t / reverb_s)
    room /= np.linalg.norm(room)
    room[0] = 1
    return fftconvolve(sound, room)


def after_silence(sound, rate=RATE):
    return np.concatenate([silence(3, rate), sound])
