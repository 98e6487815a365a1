"""A picture of the visible part of a recording. Its cost does not depend on the length."""

import numpy as np

from analysis.arrays import Floats, to_db
from ui.panels.record.sound import Sound, Span

LOWEST_HZ = 20.0
RANGE_DB = 80.0  # below the recording's peak

_HIGHEST_HZ = 20_000.0
_COLUMNS = 700
_ROWS = 400
# A window of this many periods shows the harmonics apart.
_PERIODS = 10
_WINDOW_RANGE_S = (0.03, 0.2)
_LONGEST_WINDOW = 16_384
_USUAL_PITCH_HZ = 150.0


def highest_hz(sound: Sound) -> float:
    return min(_HIGHEST_HZ, sound.rate_hz / 2)


def spectrogram(sound: Sound, span: Span, pitch_hz: float | None) -> Floats:
    """(rows, columns) of levels in dB. The rows are even in log frequency."""
    from scipy.fft import rfft

    window_s = np.clip(_PERIODS / (pitch_hz or _USUAL_PITCH_HZ), *_WINDOW_RANGE_S)
    size = min(round(window_s * sound.rate_hz), _LONGEST_WINDOW)
    edges = np.rint(np.linspace(*span, _COLUMNS + 1) * sound.rate_hz).astype(np.int64)
    # Columns wider than a window would otherwise miss the short notes between them.
    sparse = edges[1] - edges[0] > size
    centres = sound.loudest_between(edges) if sparse else (edges[:-1] + edges[1:]) // 2
    pieces = np.zeros((_COLUMNS, size), np.float32)
    for piece, first in zip(pieces, (centres - size // 2).tolist(), strict=True):
        inside = sound.samples[max(first, 0) : first + size]
        piece[max(-first, 0) :][: len(inside)] = inside / (sound.peak or 1.0)
    window = np.blackman(size).astype(np.float32)
    pieces -= (pieces @ window / window.sum())[:, None]  # an offset would glow along the bottom
    padded = 1 << size.bit_length()
    magnitude = np.abs(rfft(pieces * window, padded)) * (2 / window.sum())

    # A row takes the strongest of its bins; where bins are fewer than rows, it lies between two.
    bins = np.geomspace(LOWEST_HZ, highest_hz(sound), _ROWS + 1) * padded / sound.rate_hz
    nearest = np.rint(bins).astype(int)
    rows = np.maximum.reduceat(magnitude[:, : nearest[-1] + 1], nearest[:-1], axis=1)
    narrow = np.diff(bins) < 1
    share, below = np.modf((bins[:-1] + bins[1:])[narrow] / 2)
    lower = below.astype(int)
    rows[:, narrow] = magnitude[:, lower] * (1 - share) + magnitude[:, lower + 1] * share
    return to_db(rows.T, floor_db=-RANGE_DB)
