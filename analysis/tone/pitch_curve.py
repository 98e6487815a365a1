"""The pitch over time, from how the phases of the partials drift."""

import numpy as np
from scipy.linalg import solveh_banded

from analysis.arrays import Floats, Integers
from analysis.tone.fit import Fit
from analysis.tone.frames import BLOCK, block_turns

_FIRST_SHARE = 0.1  # of the power, which the lowest partials must hold to be followed alone
_MOST_PARTIALS = 24
_FAINT = 1e-3  # of the usual power; 30 dB down, the curve stops following
_WIDEST = 1.26  # four semitones


def follow_pitch(
    samples: Floats,
    rate_hz: float,
    frames: Integers,
    frequency_hz: Floats,
    ratios: Floats,
    *,
    fastest_hz: float,
) -> Floats:
    """(F,) a better `frequency_hz`, which leaves out changes faster than `fastest_hz`.

    A high partial strays into its neighbour's place on a small change of pitch, so the low
    ones are followed first, and then twice as many each time.
    """
    ratios = ratios[:_MOST_PARTIALS]
    centre_hz = float(np.median(frequency_hz))
    count = 0
    while count < len(ratios):
        fit = Fit(samples, frames, block_turns(frames, frequency_hz, rate_hz))
        fit.sweep(fit.add(ratios[: 2 * count or None]))
        energies = np.cumsum(fit.energies())
        count = 2 * count or max(2, 1 + int(np.searchsorted(energies, _FIRST_SHARE * energies[-1])))
        fit.sweep(range(min(count, len(ratios))))
        drift_hz, trust = _drift(fit, count, np.diff(frames) * BLOCK / rate_hz)
        measured_hz = (frequency_hz[1:] + frequency_hz[:-1]) / 2 + drift_hz
        frame_rate_hz = len(drift_hz) * rate_hz / (frames[-1] * BLOCK)
        bend_hz = _smooth(measured_hz - centre_hz, trust, frame_rate_hz / (2 * np.pi * fastest_hz))
        frequency_hz = np.clip(centre_hz + bend_hz, centre_hz / _WIDEST, centre_hz * _WIDEST)
    return frequency_hz


def _drift(fit: Fit, count: int, steps_s: Floats) -> tuple[Floats, Floats]:
    """Each (F - 1,): how far the fundamental lies above the curve, and how sure that is, 0 to 1."""
    values, ratios = fit.values[:count], fit.ratios[:count, None]
    turned = values[:, :-1] * values[:, 1:].conj()
    power = np.abs(turned)
    # Weighing by ratio² would fit the phase best, but lets the noise in high partials steer.
    drift = (power * np.angle(turned)).sum(axis=0) / ((power * ratios).sum(axis=0) + 1e-30)
    loudness = power.sum(axis=0) + 1e-30
    usual = loudness @ loudness / loudness.sum()
    coherence = ((turned * np.exp(-1j * ratios * drift)).real.sum(axis=0) / loudness).clip(0) ** 2
    return drift / (2 * np.pi * steps_s), coherence * loudness**2 / (
        loudness + 10 * _FAINT * usual
    ) ** 2


def _smooth(between: Floats, trust: Floats, frames_per_radian: float) -> Floats:
    """(F,) the curve whose midpoints best match `between`, with a price on bends and on slopes."""
    count = len(between) + 1
    bands = np.zeros((3, count))
    # The price on slopes is slight, and levels the curve where nothing is to be trusted.
    for stencil, weight in (
        ((0.5, 0.5), trust + 1e-9),
        ((-1.0, 1.0), 0.05 * frames_per_radian**2),
        ((1.0, -2.0, 1.0), frames_per_radian**4),
    ):
        places = count - len(stencil) + 1
        for i, left in enumerate(stencil):
            for j, right in enumerate(stencil[i:]):
                bands[j, i : i + places] += weight * left * right
    pull = np.convolve(trust * between, [0.5, 0.5])
    return np.asarray(solveh_banded(bands, pull, lower=True))
