"""Sums any number of sinusoids over one block, at a cost that hardly depends on its length.

With m counting samples from the block's middle, a partial is Re((c + d m) exp(iωm)). Split ω
into the nearest grid frequency and a rest δ. Then |δm| < 0.1, so (c + d m) exp(iδm) is a cubic
in m to within 4e-6. Partials that share a grid frequency add their cubics, across all voices,
and each grid frequency is turned into samples once.
"""

import math

import numpy as np

from analysis.arrays import Floats32
from synth.engine.compiler import add_to, kernel
from synth.engine.layout import BLOCK, GRID_BINS, GRID_SIZE, Record

f32 = np.float32
_HALF = BLOCK // 2
_MIDDLE = (BLOCK - 1) / 2


def fill_grid_waves(bank: np.ndarray) -> None:
    angles = np.outer(np.arange(GRID_BINS), np.arange(_HALF) + 0.5) * (2 * np.pi / GRID_SIZE)
    bank["cosines"], bank["sines"] = np.cos(angles), np.sin(angles)


@kernel
def cosine_and_sine(cycles: np.float32) -> tuple[np.float32, np.float32]:
    """For -0.5 to 0.5 cycles, within 4e-7. Unlike the library's, this one vectorises."""
    x = cycles * f32(math.pi)  # half the angle, where the Taylor series are short
    q = x * x
    sine = f32(1 / 362880) + q * (f32(-1 / 39916800) + q * f32(1 / 6227020800))
    sine = x + x * q * (f32(-1 / 6) + q * (f32(1 / 120) + q * (f32(-1 / 5040) + q * sine)))
    cosine = f32(1 / 40320) + q * (f32(-1 / 3628800) + q * f32(1 / 479001600))
    cosine = f32(1) + q * (f32(-1 / 2) + q * (f32(1 / 24) + q * (f32(-1 / 720) + q * cosine)))
    return cosine * cosine - sine * sine, f32(2) * sine * cosine


@kernel
def gather(bank: Record, voice: Record, count: int, gain_from: float, gain_to: float) -> None:
    """Add a voice to the grid as it moves to the bank's next amplitudes, and advance it."""
    ratios = bank.ratios[voice.note.bank]
    step = voice.note.step
    moments = bank.moments
    # Phases stay in float64, so rounding cannot build up; the rest needs only float32.
    for k in range(count):
        frequency = ratios[k] * step
        middle = voice.phases[k] + frequency * _MIDDLE
        middle -= np.rint(middle)
        voice.phases[k] = middle + frequency * (BLOCK - _MIDDLE)
        place = (frequency if frequency < 0.5 else 0.5) * GRID_SIZE
        nearest = np.rint(place)
        bank.bins[k] = np.int32(nearest)
        moments[0, k] = f32(middle)
        moments[1, k] = f32(place - nearest)
    _expand(bank, voice, count, f32(gain_from), f32(gain_to))
    for k in range(count):
        low = moments[0, k], moments[1, k], moments[2, k], moments[3, k]
        high = moments[4, k], moments[5, k], moments[6, k], moments[7, k]
        add_to(bank.grid[bank.bins[k]], low + high)


@kernel
def _expand(
    bank: Record, voice: Record, count: int, gain_from: np.float32, gain_to: np.float32
) -> None:
    """Turn each phase and rest frequency into the cubic's four complex coefficients."""
    moments = bank.moments
    for k in range(count):
        cosine, sine = cosine_and_sine(moments[0, k])
        rest = moments[1, k] * f32(2 * math.pi / GRID_SIZE)
        real, imaginary = voice.real[k] * gain_from, voice.imaginary[k] * gain_from
        voice.real[k], voice.imaginary[k] = bank.next_real[k], bank.next_imaginary[k]
        real_slope = (bank.next_real[k] * gain_to - real) * f32(1 / BLOCK)
        imaginary_slope = (bank.next_imaginary[k] * gain_to - imaginary) * f32(1 / BLOCK)
        real += real_slope * f32(_MIDDLE)
        imaginary += imaginary_slope * f32(_MIDDLE)
        c_re, c_im = real * cosine - imaginary * sine, real * sine + imaginary * cosine
        d_re = real_slope * cosine - imaginary_slope * sine
        d_im = real_slope * sine + imaginary_slope * cosine
        half, third = rest * f32(1 / 2), rest * f32(1 / 3)
        moments[0, k], moments[1, k] = c_re, c_im
        moments[2, k], moments[3, k] = d_re - rest * c_im, d_im + rest * c_re
        moments[4, k], moments[5, k] = -rest * (d_im + half * c_re), rest * (d_re - half * c_im)
        moments[6, k] = -rest * half * (d_re - third * c_im)
        moments[7, k] = -rest * half * (d_im + third * c_re)


@kernel
def drain(bank: Record, samples: Floats32) -> None:
    """Add the grid's sound to `samples`, and empty the grid."""
    even, odd = bank.even, bank.odd
    for n in range(_HALF):
        even[n] = odd[n] = 0
    for row in range(GRID_BINS):
        cell = bank.grid[row]
        re0, im0, re1, im1 = cell[0], cell[1], cell[2], cell[3]
        if re0 == 0 and im0 == 0 and re1 == 0 and im1 == 0:
            continue
        re2, im2, re3, im3 = cell[4], cell[5], cell[6], cell[7]
        for term in range(8):
            cell[term] = 0
        cosines, sines = bank.cosines[row], bank.sines[row]
        # Samples at m and -m share all their products, which halves the work.
        for n in range(_HALF):
            m = f32(n) + f32(0.5)
            square = m * m
            even[n] += cosines[n] * (re0 + re2 * square) - sines[n] * m * (im1 + im3 * square)
            odd[n] += cosines[n] * m * (re1 + re3 * square) - sines[n] * (im0 + im2 * square)
    for n in range(_HALF):
        samples[_HALF + n] += even[n] + odd[n]
        samples[_HALF - 1 - n] += even[n] - odd[n]
