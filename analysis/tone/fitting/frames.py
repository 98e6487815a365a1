"""Where a note's frames lie, and its phase between them. Positions count blocks."""

from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats, Integers
from analysis.tone.fitting.kernels import BLOCK

# Frames one period apart could hold any signal, so that a partial would no longer be a partial.
_PERIODS_PER_FRAME = 1.5
_MAX_FRAME_RATE_HZ = 344.0
# A line's squared error falls with the fourth power of its length, so the best density of
# frames is the fifth root of the error that even frames leave.
_DENSITY_POWER = 0.2
_FEWEST_PERIODS = 1.25
_STRIKE_CROWDING = 2.0
_STRIKE_S = 0.06
_SPARSEST = 0.4  # of the mean density
_CLIPPING_ROUNDS = 12  # clipping the density changes its total, and rescaling what is clipped


def frame_rate_hz(f0_hz: float, rate_hz: float) -> float:
    """The mean number of frames a second."""
    return min(f0_hz / _PERIODS_PER_FRAME, _MAX_FRAME_RATE_HZ, rate_hz / BLOCK)


class Carrier(NamedTuple):
    """The frames of a note, and the frequency of its fundamental, which is linear between them."""

    frames: Integers  # (F,) from block 0 to the end of the samples or just past it
    hz: Floats  # (F,)
    rate_hz: float

    @property
    def times_s(self) -> Floats:
        return np.asarray(self.frames * BLOCK / self.rate_hz)

    def turns(self) -> Floats:
        """(frames[-1] + 1,) the periods passed at the start of each block."""
        hz = np.interp(np.arange(self.frames[-1] + 1), self.frames, self.hz)
        return np.append(0, np.cumsum(hz[1:] + hz[:-1])) * (BLOCK / 2 / self.rate_hz)

    def at(self, frames: Integers) -> "Carrier":
        return self._replace(frames=frames, hz=np.interp(frames, self.frames, self.hz))

    def within_budget(self, samples: int, root_hz: float = np.inf) -> "Carrier":
        """On even frames that are not too many for its root, nor for the low part of its curve."""
        lowest_hz, low_hz = np.quantile(self.hz, [0.05, 0.3])
        spaced_hz = min(root_hz, low_hz, lowest_hz * _PERIODS_PER_FRAME / _FEWEST_PERIODS)
        return self.at(even_carrier(samples, float(spaced_hz), self.rate_hz).frames)

    def adapted(self, residual: Floats, *, strike: int | None) -> "Carrier":
        """As many frames, crowded where these left most over.

        They stay a period apart, except around the sample of a `strike`.
        """
        lengths = np.diff(self.frames)
        errors = np.add.reduceat(residual**2, self.frames[:-1] * BLOCK) / lengths
        errors = np.convolve(np.pad(errors, 1, mode="edge"), [0.25, 0.5, 0.25], mode="valid")
        density = np.repeat((errors / (errors.max() or 1.0) + 1e-12) ** _DENSITY_POWER, lengths)
        mean = len(lengths) / len(density)
        periods_a_block = BLOCK * float(np.median(self.hz)) / self.rate_hz
        crowding = np.ones(len(density))
        if strike is not None:
            since_s = (np.arange(len(density)) * BLOCK - strike) / self.rate_hz
            crowding += (_STRIKE_CROWDING - 1) * np.exp(-((since_s / _STRIKE_S) ** 2))
            density *= crowding
        densest = np.clip(periods_a_block * crowding, mean, 1.0)
        for _ in range(_CLIPPING_ROUNDS):
            density = np.clip(density * mean / density.mean(), _SPARSEST * mean, densest)
        passed = np.append(0, np.cumsum(density))
        places = np.interp(np.linspace(0, passed[-1], len(self.frames)), passed, range(len(passed)))
        return self.at(np.unique(np.rint(places).astype(np.int64)))


def even_carrier(samples: int, f0_hz: float, rate_hz: float) -> Carrier:
    """Evenly spaced frames and a steady pitch."""
    blocks = -(-samples // BLOCK)
    steps = max(2, int(samples / rate_hz * frame_rate_hz(f0_hz, rate_hz)))
    frames = np.unique(np.rint(np.linspace(0, blocks, steps + 1)).astype(np.int64))
    return Carrier(frames, np.full(len(frames), f0_hz), rate_hz)
