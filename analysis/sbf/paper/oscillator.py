"""The damped oscillator of the paper's experiments, in closed form (34 to 37)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.arguments import checked_number
from analysis.arrays import Floats
from analysis.errors import SinewrightError
from analysis.sbf.integrals import Spectrum
from analysis.sbf.nodes import as_floats


@dataclass(frozen=True)
class Oscillator:
    """H(s) = Ω² / (s² + 2ζΩs + Ω²), with Ω = 2π · natural_hz and ζ = damping."""

    natural_hz: float
    damping: float

    def __post_init__(self) -> None:
        natural_hz = checked_number(self.natural_hz, "the frequency")
        if not (0 < natural_hz < math.inf and 0 < checked_number(self.damping, "the damping") < 1):
            raise SinewrightError("an oscillator needs a frequency above 0 and a damping below 1")

    def spectrum(self, frequencies_hz: ArrayLike) -> Spectrum:
        """G as `cosine` and B as `sine`."""
        frequencies = as_floats(frequencies_hz, "frequencies")
        ratio = frequencies / self.natural_hz
        transfer = 1 / (1 - ratio**2 + 2j * self.damping * ratio)
        return Spectrum(frequencies, transfer.real, -transfer.imag)

    def impulse(self, times_s: ArrayLike) -> Floats:
        envelope, angle = self._swing(times_s)
        return 2 * np.pi * self.natural_hz * envelope * np.sin(angle)

    def step(self, times_s: ArrayLike) -> Floats:
        """Equation 37, at the damped frequency: the printed one has the natural frequency."""
        envelope, angle = self._swing(times_s)
        return 1 - envelope * np.sin(angle + math.acos(self.damping))

    def _swing(self, times_s: ArrayLike) -> tuple[Floats, Floats]:
        undamped = 2 * np.pi * self.natural_hz * as_floats(times_s, "times")
        slowing = math.sqrt(1 - self.damping**2)
        return np.exp(-self.damping * undamped) / slowing, slowing * undamped


# The systems of figures 3 to 5, and of figures 6 and 7.
PAPER_OSCILLATOR = Oscillator(10.0, 0.2)
PAPER_PAIR = (Oscillator(7.0, 0.1), Oscillator(10.0, 0.15))
