"""No partial may be much louder than the recording is at its frequency and time.

Straight lines between frames have side lobes, so a faint partial picks up some of any loud sound
that the others leave, however far away. Played on another key, that is a sound of its own.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.sparse import csr_array

from analysis.arrays import Complexes, Floats
from analysis.tone.fitting.frames import Carrier
from analysis.tone.fitting.kernels import BLOCK

_SHORTEST_HOP_S = 0.025
_FRAMES_A_HOP = 3
_LOBE_BINS = 2.5
_ALLOWED_POWER = 3.0
_WINDOWS_AT_ONCE = 256


def gains_to_ceiling(note: Floats, carrier: Carrier, ratios: Floats, values: Complexes) -> Floats:
    """(K, F) at most 1, for the (K, F) values of the partials fitted to (N,) samples."""
    step = carrier.frames[-1] * BLOCK / (len(carrier.frames) - 1)
    least = max(_SHORTEST_HOP_S * carrier.rate_hz, _FRAMES_A_HOP * step)
    hop = fft.next_fast_len(round(least), real=True)
    # Windows are two hops long, so each frame lies in this one and the next.
    place = carrier.frames * BLOCK / hop
    before, share = place.astype(int), place % 1
    windows = before[-1] + 2
    edges = np.concatenate([place[:1], (place[1:] + place[:-1]) / 2, place[-1:]])
    weights = np.cos(np.pi / 2 * np.array([share, 1 - share])) ** 4 * np.diff(edges) / 0.75
    cells = np.append(before, before + 1), np.tile(np.arange(len(place)), 2)
    own = csr_array((weights.ravel(), cells)) @ (values.real**2 + values.imag**2).T

    lowest_hz, highest_hz = np.full(windows, np.inf), np.zeros(windows)
    np.minimum.at(lowest_hz, cells[0], carrier.hz[cells[1]])
    np.maximum.at(highest_hz, cells[0], carrier.hz[cells[1]])
    reach = max(_LOBE_BINS, hop / step)  # in bins: half the frame rate
    spans = np.array([np.minimum(lowest_hz, highest_hz), highest_hz])[..., None] * ratios
    bins = spans * (2 * hop / carrier.rate_hz) + np.array([-reach, reach + 1])[:, None, None]
    there = _band_powers(note, hop, np.rint(bins).astype(int).clip(0, hop + 1))
    gains = np.sqrt(np.minimum(1, (_ALLOWED_POWER * there + 1e-30) / (own + 1e-30)))
    return np.asarray(gains[before].T + (gains[before + 1] - gains[before]).T * share)


def _band_powers(note: Floats, hop: int, bins: np.ndarray) -> Floats:
    """(windows, K) the squared amplitude of a sinusoid with the power from bins[0] to bins[1]."""
    window = np.hanning(2 * hop + 1)[:-1].astype(np.float32)
    padded = np.pad(note.astype(np.float32), (hop, 3 * hop))
    pieces = sliding_window_view(padded, 2 * hop)[::hop][: bins.shape[1]]
    powers = []
    for first in range(0, len(pieces), _WINDOWS_AT_ONCE):
        batch = slice(first, first + _WINDOWS_AT_ONCE)
        spectra = np.abs(fft.rfft(pieces[batch] * window)) ** 2
        so_far = np.cumsum(np.pad(spectra, ((0, 0), (1, 0))), axis=1, dtype=float)
        low, high = (np.take_along_axis(so_far, edge, axis=1) for edge in bins[:, batch])
        powers.append(high - low)
    return np.asarray(np.concatenate(powers) * 2 / (hop * float(window @ window)))
