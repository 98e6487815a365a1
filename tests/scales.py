"""Notes and takes with known keys, dynamics and onsets."""

import numpy as np
import soundfile
from scipy.signal import lfilter

from analysis.notes import midi_to_hz

RATE = 16_000
MAJOR = (0, 2, 4, 5, 7, 9, 11, 12)
_RELEASE_S = 0.06


def played(key, seconds=0.5, *, level_db=0.0, slope=1.0, decay_db_per_s=0.0):
    """Harmonics that fall by 6 dB an octave for each unit of slope."""
    times_s = np.arange(round((seconds + _RELEASE_S) * RATE)) / RATE
    numbers = np.arange(1.0, min(12, 0.45 * RATE / midi_to_hz(key)))
    amplitudes = numbers**-slope
    phases = 2 * np.pi * midi_to_hz(key) * np.outer(times_s, numbers) + numbers**2
    rise = np.minimum(times_s / (0.002 if decay_db_per_s else 0.03), 1)
    fall = np.minimum((times_s[-1] - times_s) / _RELEASE_S, 1)
    gain = 0.2 * 10 ** ((level_db - decay_db_per_s * times_s) / 20) / np.linalg.norm(amplitudes)
    return np.sin(phases) @ amplitudes * rise * fall * gain


def cough(*, voiced, rate=RATE):
    random = np.random.default_rng(3)
    times_s = np.arange(round(0.3 * rate)) / rate
    sound = random.normal(size=len(times_s))
    if voiced:
        jitter = np.interp(times_s, np.linspace(0, 0.3, 60), random.normal(1, 0.06, 60))
        pulses = np.diff(np.floor(np.cumsum((260 - 300 * times_s) * jitter) / rate), prepend=0)
        sound = 0.15 * sound + 8 * pulses
    radius = 0.96 ** (44_100 / rate)
    for formant_hz in (500, 1400):
        poles = [1, -2 * radius * np.cos(2 * np.pi * formant_hz / rate), radius**2]
        sound = lfilter([1], poles, sound)
    sound *= np.minimum(times_s / 0.01, 1) * np.exp(-times_s / 0.08)
    return 0.2 * sound / np.abs(sound).max()


def take(sounds, gaps_s, rate=RATE):
    """The sounds in a room with hiss and hum, and their starts. A negative gap overlaps."""
    steps = [len(sound) + round(gap_s * rate) for sound, gap_s in zip(sounds, gaps_s, strict=True)]
    starts = np.cumsum([rate // 2, *steps])
    samples = np.random.default_rng(1).normal(0, 5e-5, starts[-1] + rate // 2)
    samples += 2e-4 * np.sin(2 * np.pi * 100 * np.arange(len(samples)) / rate)
    for start, sound in zip(starts, sounds, strict=False):
        samples[start : start + len(sound)] += sound
    return samples, starts[:-1] / rate


def folder_of(folder, sounds):
    """sounds: the samples, by the file's name without `.wav`."""
    for name, samples in sounds.items():
        (path := folder / f"{name}.wav").parent.mkdir(parents=True, exist_ok=True)
        soundfile.write(path, samples, RATE)
    return folder


def places(instrument):
    return [(note.key, note.velocity) for note in instrument.notes]
