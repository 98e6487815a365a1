"""Independent answers for the SBF tests and benchmark."""

import numpy as np

from analysis.sbf import Oscillator

# Equation 36 at 10 Hz, sampled as in the paper.
OSCILLATOR = Oscillator(10, 0.2)
TIMES = np.arange(561) * 0.001
IMPULSE = OSCILLATOR.impulse(TIMES)


def transform(spectrum):
    return spectrum.cosine - 1j * spectrum.sine


def noisy_nodes(count, seed=0):
    random = np.random.default_rng(seed)
    times = np.sort(random.uniform(0, 0.56, count))
    return times, OSCILLATOR.impulse(times) + random.normal(size=count)


def extended_sum(times, values, frequencies):
    """Gauss-Legendre on each panel in long doubles; for panels shorter than a tenth of a cycle."""
    t, y = times.astype(np.longdouble) - times[0], values.astype(np.longdouble)
    turn = 8 * np.arctan(np.longdouble(1))
    total = np.zeros(len(frequencies), dtype=np.clongdouble)
    for place, weight in zip(*np.polynomial.legendre.leggauss(4), strict=True):
        at = t[:-1] + np.diff(t) * (1 + place) / 2
        areas = (y[:-1] + np.diff(y) * (1 + place) / 2) * np.diff(t) * weight / 2
        for index, frequency in enumerate(frequencies):
            # Whole turns go in extended precision; what is left needs none.
            angle = (turn * (frequency * at % 1)).astype(float)
            total[index] += np.sum(areas * np.cos(angle)) - 1j * np.sum(areas * np.sin(angle))
    return total.astype(complex)


def relative_error(found, expected):
    return np.abs(found - expected).max() / np.abs(expected).max()


def ring(times, natural_hz=12.0, damping=0.02):
    """A free decay of amplitude 1 that starts at time 0."""
    angle = 2 * np.pi * natural_hz * np.maximum(times, 0)
    return np.exp(-damping * angle) * np.sin(np.sqrt(1 - damping**2) * angle)
