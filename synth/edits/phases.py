"""Sets the partials' phases and leaves their amplitudes."""

import numpy as np

from analysis.arguments import checked_count
from analysis.arrays import Floats
from analysis.errors import SinewrightError
from synth.frames import coefficients_at, loudest_moment_s
from synth.loudness import period_peak
from synth.timbre import Timbre

__all__ = ["set_phases"]

PHASE_RULES = ("zero", "random", "lowest-peak")
_CLIPPING_ROUNDS = 150
_CLIP_AT_PEAK_SHARE = 0.85


def set_phases(timbre: Timbre, rule: str, seed: int = 0) -> Timbre:
    """`zero` makes every partial a cosine; `lowest-peak` searches for the flattest period."""
    present = coefficients_at(timbre, loudest_moment_s(timbre))
    if rule == "zero":
        phases = np.zeros(timbre.partials)
    elif rule == "random":
        phases = np.random.default_rng(checked_count(seed, "the seed")).uniform(
            -np.pi, np.pi, timbre.partials
        )
    elif rule == "lowest-peak":
        phases = _lowest_peak(np.abs(present), np.angle(present))
    else:
        raise SinewrightError(f"no phase rule {rule!r}; choose from {', '.join(PHASE_RULES)}")
    if timbre.recording is None:
        return timbre.with_coefficients(np.abs(timbre.coefficients) * np.exp(1j * phases))
    # In a recording, the drift of a phase is that partial's tuning: turn it, do not flatten it.
    return timbre.with_coefficients(timbre.coefficients * np.exp(1j * (phases - np.angle(present))))


def _lowest_peak(amplitudes: Floats, present: Floats) -> Floats:
    """Schroeder's sweep, improved by clipping the wave and taking back only its phases."""
    if not amplitudes.any():
        return present
    shares = amplitudes**2 / (amplitudes @ amplitudes)
    phases = -2 * np.pi * np.cumsum(np.cumsum(shares) - shares)
    best, lowest = present, period_peak(amplitudes * np.exp(1j * present))
    points = 1 << (8 * len(amplitudes)).bit_length()
    for _ in range(_CLIPPING_ROUNDS):
        spectrum = np.insert(amplitudes * np.exp(1j * phases), 0, 0)
        wave = np.fft.irfft(spectrum, points, norm="forward") / 2
        if (peak := np.abs(wave).max()) < lowest:
            best, lowest = phases, peak
        limit = _CLIP_AT_PEAK_SHARE * peak
        phases = np.angle(np.fft.rfft(wave.clip(-limit, limit))[1 : len(amplitudes) + 1])
    return best
