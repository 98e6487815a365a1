"""Where a note's frames lie, and its phase between them. Positions count blocks."""

import numpy as np

from analysis.arrays import Floats, Integers

# The engine's control block. With frames on its multiples, it plays exactly what was fitted.
BLOCK = 64
# Frames one period apart could hold any signal, so that a partial would no longer be a partial.
_PERIODS_PER_FRAME = 1.5
_MAX_FRAME_RATE_HZ = 344.0
# A line's squared error falls with the fourth power of its length, so the best density of
# frames is the fifth root of the error that even frames leave.
_DENSITY_POWER = 0.2
_SPARSEST = 0.4  # of the mean density


def frame_rate_hz(f0_hz: float, rate_hz: float) -> float:
    """The mean number of frames a second."""
    return min(f0_hz / _PERIODS_PER_FRAME, _MAX_FRAME_RATE_HZ, rate_hz / BLOCK)


def even_frames(samples: int, f0_hz: float, rate_hz: float) -> Integers:
    """(F,) from block 0 to the end of the samples."""
    blocks = -(-samples // BLOCK)
    steps = max(2, int(samples / rate_hz * frame_rate_hz(f0_hz, rate_hz)))
    return np.unique(np.rint(np.linspace(0, blocks, steps + 1)).astype(np.int64))


def adapted_frames(frames: Integers, residual: Floats, period_samples: float) -> Integers:
    """As many frames, crowded where `frames` left most, as at an attack; a period apart at least."""
    errors = np.add.reduceat(residual**2, frames[:-1] * BLOCK) / np.diff(frames)
    errors = np.convolve(np.pad(errors, 1, mode="edge"), [0.25, 0.5, 0.25], mode="valid")
    wanted = np.repeat((errors / (errors.max() or 1.0) + 1e-12) ** _DENSITY_POWER, np.diff(frames))
    steps = len(frames) - 1
    mean = steps / frames[-1]
    densest = max(mean, min(1.0, BLOCK / period_samples))
    density = wanted * mean / wanted.mean()
    for _ in range(8):  # clipping changes the total, and rescaling what is clipped
        density = np.clip(density, _SPARSEST * mean, densest)
        density *= steps / density.sum()
    passed = np.append(0, np.cumsum(density))
    places = np.interp(np.linspace(0, passed[-1], steps + 1), passed, np.arange(len(passed)))
    return np.unique(np.rint(places).astype(np.int64))


def block_turns(frames: Integers, frequency_hz: Floats, rate_hz: float) -> Floats:
    """(frames[-1] + 1,) the periods passed at each block, for a frequency linear between frames."""
    at_blocks = np.interp(np.arange(frames[-1] + 1), frames, frequency_hz)
    return np.append(0, np.cumsum(at_blocks[1:] + at_blocks[:-1])) * (BLOCK / 2 / rate_hz)
