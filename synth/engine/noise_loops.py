"""The band noises that the engine plays, made once for each sample rate."""

import threading
from functools import cache

import numpy as np

from analysis.arrays import Floats32, Integers
from analysis.noise_bands import NOISE_BANDS, band_shape
from synth.engine.layout import BLOCK

# Each band's loop has its own length, so their sum never repeats, as one loop audibly would.
_BLOCKS = sorted(
    blocks
    for twos in range(11)
    for threes in range(7)
    for fives in range(5)
    for others in (1, 7, 11, 13)
    if (blocks := 2**twos * 3**threes * 5**fives * others) >= 512  # lengths with a quick FFT
)[:NOISE_BANDS][::-1]


_making = threading.Lock()


def noise_loops(rate_hz: float) -> tuple[Floats32, Integers]:
    """Loops of unit RMS laid end to end, and the (NOISE_BANDS + 1,) bounds between them."""
    with _making:  # of two copies made at once, the cache would keep only one alive
        return _loops(float(rate_hz))


@cache  # never evicted: a running callback may hold the addresses
def _loops(rate_hz: float) -> tuple[Floats32, Integers]:
    bounds = np.concatenate([[0], np.cumsum(_BLOCKS) * BLOCK]).astype(np.int64)
    loops = np.zeros(bounds[-1], dtype=np.float32)
    random = np.random.default_rng(0)
    for band, blocks in enumerate(_BLOCKS):
        length = blocks * BLOCK
        shape = band_shape(band, np.linspace(0, rate_hz / 2, length // 2 + 1))
        shape[[0, -1]] = 0
        if (inside := np.flatnonzero(shape)).size:
            spectrum = np.zeros(len(shape), dtype=np.complex64)
            amplitudes = np.sqrt(shape[inside] / (2 * shape.sum()))
            spectrum[inside] = amplitudes * np.exp(2j * np.pi * random.random(inside.size))
            loops[bounds[band] : bounds[band + 1]] = np.fft.irfft(spectrum, length, norm="forward")
    return loops, bounds
