"""A transient as a sum of damped oscillators."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats

MAX_MODES = 64


@dataclass(frozen=True)
class Mode:
    """amplitude · exp(-ζΩt) · cos(√(1 - ζ²) Ωt + phase), with Ω = 2π · natural_hz, ζ = damping.

    A damping of 1 is a plain exponential decay, and natural_hz its corner frequency.
    """

    natural_hz: float
    damping: float
    amplitude: float
    phase_rad: float

    @property
    def ringing_hz(self) -> float:
        return self.natural_hz * math.sqrt(1 - self.damping**2)

    @property
    def decay_per_s(self) -> float:
        return 2 * math.pi * self.natural_hz * self.damping

    def values(self, elapsed_s: Floats) -> Floats:
        angle = 2 * np.pi * self.ringing_hz * elapsed_s + self.phase_rad
        return self.amplitude * np.exp(-self.decay_per_s * elapsed_s) * np.cos(angle)

    def energy(self, duration_s: float) -> float:
        """∫ mode² dt from its start."""
        # cos² is a half plus a wave at twice the frequency; each part is an exponential.
        rates = 2 * duration_s * (np.array([0, 2j * np.pi * self.ringing_hz]) - self.decay_per_s)
        means = np.divide(np.expm1(rates), rates, out=np.ones(2, complex), where=rates != 0)
        square = means[0] + means[1] * np.exp(2j * self.phase_rad)
        return max(0.0, float(self.amplitude**2 * duration_s * square.real / 2))


@dataclass(frozen=True)
class ModeFit:
    """offset + the sum of the modes, from `start_s` on."""

    modes: tuple[Mode, ...]  # by rising natural frequency
    start_s: float  # the onset, on the samples' clock; amplitudes and phases hold there
    end_s: float  # the last sample
    offset: float  # the level that the signal settles to
    explained: float  # the share of the variance between start and end, 0 to 1
    warnings: tuple[str, ...] = ()

    @property
    def shares(self) -> Floats:
        """(K,) each mode's part of the modes' summed energies."""
        energies = np.array([mode.energy(self.end_s - self.start_s) for mode in self.modes])
        return energies / (energies.sum() or 1.0)

    def values(self, times_s: ArrayLike) -> Floats:
        """The fitted signal. Times before the start get its first value."""
        elapsed = np.maximum(np.asarray(times_s, dtype=float) - self.start_s, 0.0)
        total = np.full(elapsed.shape, self.offset)
        for mode in self.modes:
            total += mode.values(elapsed)
        return total
