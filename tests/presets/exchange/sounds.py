"""Small sounds whose samples are known in closed form."""

import numpy as np

from synth.timbre import Recording, Timbre


def error_db(found, expected):
    return 20 * np.log10(np.linalg.norm(found - expected) / np.linalg.norm(expected) + 1e-300)


def random_table(frames=4, harmonics=20, seed=0):
    a, b = np.random.default_rng(seed).normal(size=(2, frames, harmonics))
    fall = 0.1 / np.arange(1, harmonics + 1)
    return Timbre(a=a * fall, b=b * fall, times_s=np.linspace(0, 2, frames), name="Table")


def wavering_note(ratios=(1, 2, 3, 4), **changes):
    """Like an analysed note: vibrato, and partials whose phases drift apart."""
    times_s = np.linspace(0, 1.5, 301)
    numbers = np.arange(1, len(ratios) + 1)
    drift = np.exp(2j * np.pi * np.outer(times_s, 0.37 * (numbers - 1)) + 1j * numbers)
    coefficients = 0.3 / numbers * drift * (1 + 0.2 * np.sin(3 * np.outer(times_s, numbers)))
    return Timbre(
        a=coefficients.real,
        b=-coefficients.imag,
        times_s=times_s,
        ratios=np.array(ratios, dtype=float),
        pitch=1 + 0.01 * np.sin(2 * np.pi * 5 * times_s),
        root_hz=220.0,
        recording=Recording(48_000, 0.0, 1.5),
        **changes,
    )


def sum_of_partials(timbre, times_s):
    """The model's formula, at evenly spaced times from 0."""
    pitch = np.interp(times_s, timbre.times_s, timbre.pitch)
    turns = np.append(0, np.cumsum(np.diff(times_s) * (pitch[1:] + pitch[:-1]) / 2))
    return sum(
        np.interp(times_s, timbre.times_s, column) * np.exp(2j * np.pi * hz * turns)
        for column, hz in zip(timbre.coefficients.T, timbre.ratios * timbre.root_hz, strict=True)
    ).real
