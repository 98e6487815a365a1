"""The level of what the partials leave over, by band and frame."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from analysis.arrays import Floats, Integers
from analysis.noise_bands import BAND_CENTRES_HZ, NOISE_BANDS, band_shape
from analysis.tone.fitting.kernels import BLOCK

_HELD_WINDOW_S = 0.046
_STRUCK_WINDOW_S = 0.023  # keeps the thump of an attack short
_WINDOWS_AT_ONCE = 256
_DRONE_SHARE = 0.7  # of the root
_HIGHEST_DRONE_HZ = 200.0
_DRONE_RIPPLE = 2.5
# The mean root of the magnitudes of Gaussian noise whose power is 1.
_MEAN_ROOT = math.gamma(1.25)


def noise_levels(
    residual: Floats, rate_hz: float, frames: Integers, root_hz: float, *, sustains: bool
) -> Floats:
    """(F, NOISE_BANDS) the RMS of the noise in each band, around each frame.

    The roots of the magnitudes are averaged, not their squares. For noise both give the same
    level, but what is left close beside a partial is not spread over its whole band as hiss.
    """
    window_s = _HELD_WINDOW_S if sustains else _STRUCK_WINDOW_S
    hop = fft.next_fast_len(round(window_s * rate_hz / 4), real=True)
    size = 4 * hop
    window = np.hanning(size + 1)[:-1].astype(np.float32)
    frequencies_hz = fft.rfftfreq(size, 1 / rate_hz)
    shapes = np.array([band_shape(band, frequencies_hz) for band in range(NOISE_BANDS)], np.float32)
    padded = np.pad(residual.astype(np.float32), (size // 2, size // 2 + hop), mode="reflect")
    pieces = sliding_window_view(padded, size)[::hop]
    batches = np.split(pieces, range(_WINDOWS_AT_ONCE, len(pieces), _WINDOWS_AT_ONCE))
    sums = np.concatenate([np.sqrt(np.abs(fft.rfft(each * window))) @ shapes.T for each in batches])

    # Each frame takes the mean from halfway to the frame before until halfway to the next.
    edges = np.concatenate([frames[:1], (frames[1:] + frames[:-1]) / 2, frames[-1:]]) * BLOCK / hop
    so_far = np.cumsum(np.pad(sums, ((1, 0), (0, 0))), axis=0, dtype=float)
    places = np.arange(len(so_far)) - 0.5
    at_edges = np.transpose([np.interp(edges, places, band) for band in so_far.T])
    bins = shapes.sum(axis=1, dtype=float)
    roots = np.diff(at_edges, axis=0) / np.diff(edges)[:, None] / np.maximum(bins, 1e-9)
    levels = (roots / _MEAN_ROOT) ** 2 * np.sqrt(2 * bins / (size * (window @ window)))
    return np.asarray(levels if sustains else _without_drone(levels, frames, root_hz))


def _without_drone(levels: Floats, frames: Integers, root_hz: float) -> Floats:
    """What stays on below a struck note is the room's, and would pile up in a chord."""
    low = min(_DRONE_SHARE * root_hz, _HIGHEST_DRONE_HZ) > BAND_CENTRES_HZ
    quarters = np.searchsorted(frames, frames[-1] * np.array([0.5, 0.75]))
    if not 0 < quarters[0] < quarters[1]:
        return levels
    _, third, last = (np.median(part, axis=0) for part in np.split(levels, quarters))
    drone = _DRONE_RIPPLE * np.minimum(third, last) * (low & (last > third / 2))
    return np.asarray(np.sqrt(np.maximum(levels**2 - drone**2, 0)))
