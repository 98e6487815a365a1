"""Makes the band noises that the engine plays, once for each sample rate.

A loop has the band's spectrum with random phases. Seen as rows of one block, its columns are
short inverse Fourier transforms, which are all done side by side.
"""

import math
from typing import Any

import numpy as np

from analysis.noise_bands import BAND_CENTRES_HZ, NOISE_BANDS
from synth.engine.kernels.maths import cosine_and_sine
from synth.engine.layout import BLOCK, LANES, Record, Row
from synth.engine.layout.state import NOISE_BOUNDS
from synth.engine.native.compiler import kernel
from synth.engine.native.lanes import counting, load, narrow, rint, store, widen

u64 = np.uint64
_CORNERS_HZ = np.concatenate([[0.0], BAND_CENTRES_HZ, BAND_CENTRES_HZ[-1:]])
# numpy's PCG64 from seed 0. Stored sounds play this very noise.
_SEED: Any = np.random.PCG64(0).state["state"]
_STATE, _INCREMENT, _MULTIPLIER = (
    (u64(number >> 64), u64(number % 2**64))
    for number in (*_SEED.values(), 0x2360ED051FC65DA44385DF649FCCF645)
)


@kernel
def make_loops(noise: Record, rate_hz: float) -> None:
    state = _STATE
    for band in range(NOISE_BANDS):
        length = NOISE_BOUNDS[band + 1] - NOISE_BOUNDS[band]
        rows, spectrum, bin_hz = length // BLOCK, noise.scratch[0], rate_hz / length
        for n in range(length):
            spectrum[0, n] = spectrum[1, n] = 0
        lowest = int(_CORNERS_HZ[band] / bin_hz) + 1
        end = min(int(_CORNERS_HZ[band + 2] / bin_hz) + 1, length // 2)
        whole = 0.0
        for index in range(lowest, end):
            whole += _share(band, index * bin_hz)
        for index in range(lowest, end):
            share = _share(band, index * bin_hz)
            if share > 0:
                state, turns = _random(state)
                amplitude = math.sqrt(2 * share / whole)
                _add_bin(spectrum, index % rows, amplitude, turns, index / length)
        samples = noise.scratch[_transform(noise.scratch, rows), 0]
        for n in range(length):
            noise.loops[NOISE_BOUNDS[band] + n] = samples[n]


@kernel
def _share(band: int, frequency_hz: float) -> float:
    below, centre, above = _CORNERS_HZ[band], _CORNERS_HZ[band + 1], _CORNERS_HZ[band + 2]
    if frequency_hz <= centre:
        return float((frequency_hz - below) / (centre - below))
    return float((above - frequency_hz) / (above - centre))


@kernel
def _random(state: tuple[u64, u64]) -> tuple[tuple[u64, u64], float]:
    """The next state of 128 bits, and a number from 0 to 1."""
    half, mask = u64(32), u64(0xFFFFFFFF)
    (a1, a0), (b1, b0) = _halves(state[1]), _halves(_MULTIPLIER[1])
    cross = a1 * b0 + (a0 * b0 >> half)
    carry = a1 * b1 + (cross >> half) + ((cross & mask) + a0 * b1 >> half)
    low = state[1] * _MULTIPLIER[1] + _INCREMENT[1]
    high = carry + state[0] * _MULTIPLIER[1] + state[1] * _MULTIPLIER[0] + _INCREMENT[0]
    high += u64(low < _INCREMENT[1])
    bits, turn = high ^ low, high >> u64(58)
    bits = bits >> turn | bits << (u64(64) - turn & u64(63))
    return (high, low), float(bits >> u64(11)) / 2.0**53


@kernel
def _halves(number: u64) -> tuple[u64, u64]:
    return number >> u64(32), number & u64(0xFFFFFFFF)


@kernel
def _add_bin(spectrum: Row, row: int, amplitude: float, turns: float, step: float) -> None:
    real, imaginary = spectrum[0], spectrum[1]
    for n in range(0, BLOCK, LANES):
        phase, at = widen(counting(n)) * step + turns, row * BLOCK + n
        cosine, sine = cosine_and_sine(narrow(phase - rint(phase)))
        store(real, at, load(real, at) + cosine * amplitude)
        store(imaginary, at, load(imaginary, at) + sine * amplitude)


@kernel
def _transform(scratch: Row, rows: int) -> int:
    """Stockham's FFT down the rows of the first half; returns the half that holds the result."""
    half, size, stride = 0, rows, BLOCK
    while size > 1:
        radix = 2
        while size % radix:
            radix += 1
        part, source, result = size // radix, scratch[half], scratch[1 - half]
        for place in range(part):
            for output in range(radix):
                to = stride * (radix * place + output)
                for term in range(radix):
                    angle = 2 * math.pi * (output * (place + term * part) % size) / size
                    cosine, sine = math.cos(angle), math.sin(angle)
                    start = stride * (place + term * part)
                    for n in range(0, stride, LANES):
                        real, imaginary = load(source[0], start + n), load(source[1], start + n)
                        x, y = real * cosine - imaginary * sine, real * sine + imaginary * cosine
                        if term:
                            x, y = x + load(result[0], to + n), y + load(result[1], to + n)
                        store(result[0], to + n, x)
                        store(result[1], to + n, y)
        half, size, stride = 1 - half, part, stride * radix
    return half
