"""The level of what the partials leave over, by band and frame."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from analysis.arrays import Floats, Integers
from analysis.noise_bands import NOISE_BANDS, band_shape
from analysis.tone.frames import BLOCK

_WINDOW_S = 0.023
_WINDOWS_AT_ONCE = 256


def noise_levels(residual: Floats, rate_hz: float, frames: Integers) -> Floats:
    """(F, NOISE_BANDS) the RMS of `residual` in each band, around each frame."""
    hop = fft.next_fast_len(round(_WINDOW_S * rate_hz / 4), real=True)
    size = 4 * hop
    window = np.hanning(size + 1)[:-1].astype(np.float32)
    frequencies_hz = fft.rfftfreq(size, 1 / rate_hz)
    shapes = np.array([band_shape(band, frequencies_hz) for band in range(NOISE_BANDS)], np.float32)
    shapes *= 2 / (size * (window @ window))
    padded = np.pad(residual.astype(np.float32), (size // 2, size // 2 + hop), mode="reflect")
    pieces = sliding_window_view(padded, size)[::hop]
    power = np.concatenate(
        [
            np.abs(fft.rfft(pieces[first : first + _WINDOWS_AT_ONCE] * window)) ** 2 @ shapes.T
            for first in range(0, len(pieces), _WINDOWS_AT_ONCE)
        ]
    )
    # Each frame takes the mean from halfway to the frame before until halfway to the next.
    edges = np.concatenate([frames[:1], (frames[1:] + frames[:-1]) / 2, frames[-1:]]) * BLOCK / hop
    so_far = np.cumsum(np.pad(power, ((1, 0), (0, 0))), axis=0, dtype=float)
    places = np.arange(len(so_far)) - 0.5
    at_edges = np.transpose([np.interp(edges, places, band) for band in so_far.T])
    return np.asarray(np.sqrt(np.maximum(np.diff(at_edges, axis=0), 0) / np.diff(edges)[:, None]))
