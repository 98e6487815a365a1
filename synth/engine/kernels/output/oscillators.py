"""Sums any number of sinusoids over one block, at a cost that hardly depends on its length.

With m counting samples from the block's middle, a partial is Re((c + d m) exp(iωm)). Split ω
into the nearest grid frequency and a rest δ. Then |δm| < 0.1, so (c + d m) exp(iδm) is a cubic
in m to within 4e-6. Partials that share a grid frequency add their cubics, across all voices,
and each grid frequency is turned into samples once.
"""

import math

from synth.engine.kernels.maths import cosine_and_sine, scrambled
from synth.engine.layout import BLOCK, LANES, Lanes, Record, Row
from synth.engine.layout.state import GRID_BINS, GRID_SIZE
from synth.engine.layout.voice import ROW
from synth.engine.native.compiler import inlined, kernel
from synth.engine.native.lanes import (
    any_set,
    counting,
    greater,
    lesser,
    load,
    narrow,
    rint,
    spread,
    store,
    transposed,
)

_HALF = BLOCK // 2
_MIDDLE = (BLOCK - 1) / 2
# Partials fade out over this share of the rate, ending at the Nyquist frequency.
_NYQUIST_FADE = 0.02


@kernel
def prepare_bank(bank: Record) -> None:
    for n in range(_HALF):
        for row in range(GRID_BINS):
            angle = row * (n + 0.5) * (2 * math.pi / GRID_SIZE)
            bank.waves[n // LANES, row, n % LANES] = math.cos(angle)
            bank.waves[n // LANES, row, LANES + n % LANES] = math.sin(angle)
    for k in range(ROW):
        angle = math.pi * scrambled(k)
        bank.seeds[0, k], bank.seeds[1, k] = math.cos(angle), math.sin(angle)


@inlined
def below_nyquist(cycles_a_sample: Lanes) -> Lanes:
    return lesser(greater((0.5 - cycles_a_sample) * (1 / _NYQUIST_FADE), 0.0), 1.0)


@kernel
def advance_phases(bank: Record, voice: Record, first: int, end: int) -> None:
    """Find each partial's grid frequency, its rest and its phase for this block."""
    cosines, sines, rests = bank.rows[0], bank.rows[1], bank.rows[2]
    step, following = voice.note.step, bank.spectra[0]
    # Phases stay in float64, so rounding cannot build up; the rest needs only float32.
    for k in range(first, end, LANES):
        frequency = load(voice.ratios, k) * step
        middle = load(voice.phases, k) + frequency * _MIDDLE
        middle -= rint(middle)
        store(voice.phases, k, middle + frequency * (BLOCK - _MIDDLE))
        store(cosines, k, narrow(middle))
        place = lesser(frequency * GRID_SIZE, GRID_SIZE / 2)
        rough = narrow(place)
        nearest = rint(place)
        store(bank.bins, k, narrow(nearest))
        store(rests, k, narrow(place - nearest) * (2 * math.pi / GRID_SIZE))
        if any_set(greater(rough - GRID_SIZE * (0.5 - _NYQUIST_FADE), 0.0)):
            room = below_nyquist(rough * (1 / GRID_SIZE))
            store(following.real, k, load(following.real, k) * room)
            store(following.imaginary, k, load(following.imaginary, k) * room)
    for k in range(first, end, LANES):
        cosine, sine = cosine_and_sine(load(cosines, k))
        store(cosines, k, cosine)
        store(sines, k, sine)


@kernel
def gather(
    bank: Record, voice: Record, first: int, end: int, grid: int, gains: tuple[float, float]
) -> None:
    """Add a voice to a grid, as it moves from its amplitudes to the bank's next ones."""
    cosines, sines, rests = bank.rows[0], bank.rows[1], bank.rows[2]
    following, cells = bank.spectra[0], bank.grids[grid]
    before, after = spread(gains[0]), spread(gains[1])
    bank.used[grid] = 1
    for k in range(first, end, LANES):
        real, imaginary = load(voice.real, k) * before, load(voice.imaginary, k) * before
        real_slope = (load(following.real, k) * after - real) * (1 / BLOCK)
        imaginary_slope = (load(following.imaginary, k) * after - imaginary) * (1 / BLOCK)
        real += real_slope * _MIDDLE
        imaginary += imaginary_slope * _MIDDLE
        cosine, sine, rest = load(cosines, k), load(sines, k), load(rests, k)
        c_re, c_im = real * cosine - imaginary * sine, real * sine + imaginary * cosine
        d_re = real_slope * cosine - imaginary_slope * sine
        d_im = real_slope * sine + imaginary_slope * cosine
        half, third = rest * (1 / 2), rest * (1 / 3)
        # The cubic's four complex coefficients; `drain` allows for the signs left out.
        low = c_re, c_im, d_re - rest * c_im, d_im + rest * c_re
        square = rest * (d_im + half * c_re), rest * (d_re - half * c_im)
        cube = rest * half * (d_re - third * c_im), rest * half * (d_im + third * c_re)
        cubics = transposed(low + square + cube)
        _add(cells, bank.bins[k], cubics[0])
        _add(cells, bank.bins[k + 4], cubics[4])
        _add(cells, bank.bins[k + 1], cubics[1])
        _add(cells, bank.bins[k + 5], cubics[5])
        _add(cells, bank.bins[k + 2], cubics[2])
        _add(cells, bank.bins[k + 6], cubics[6])
        _add(cells, bank.bins[k + 3], cubics[3])
        _add(cells, bank.bins[k + 7], cubics[7])


@inlined
def _add(cells: Row, row: int, cubic: Lanes) -> None:
    store(cells, row * LANES, load(cells, row * LANES) + cubic)


@kernel
def drain(bank: Record, grid: int) -> None:
    """Add a grid's sound to its bus, and empty the grid."""
    if not bank.used[grid]:
        return
    bank.used[grid] = 0
    cells, samples, filled, count = bank.grids[grid], bank.buses[grid], bank.bins, 0
    for row in range(GRID_BINS):
        filled[count] = row
        count += any_set(load(cells, row * LANES))
    # Samples at m and -m share all their products, which halves the work.
    for part in range(_HALF // LANES):
        waves = bank.waves[part]
        re0 = im0 = re1 = im1 = re2 = im2 = re3 = im3 = spread(0.0)
        for index in range(count):
            row = filled[index]
            cosine, sine = load(waves, 2 * LANES * row), load(waves, 2 * LANES * row + LANES)
            re0, im0 = re0 + cosine * cells[row, 0], im0 + sine * cells[row, 1]
            re1, im1 = re1 + cosine * cells[row, 2], im1 + sine * cells[row, 3]
            re2, im2 = re2 + cosine * cells[row, 4], im2 + sine * cells[row, 5]
            re3, im3 = re3 + cosine * cells[row, 6], im3 + sine * cells[row, 7]
        m = counting(part * LANES + 0.5)
        even = re0 - m * (im1 + m * (re2 - m * im3))
        odd = m * (re1 - m * (im2 + m * re3)) - im0
        store(bank.rows[0], 0, even + odd)
        store(bank.rows[1], 0, even - odd)
        for lane in range(LANES):
            samples[_HALF + part * LANES + lane] += bank.rows[0, lane]
            samples[_HALF - 1 - part * LANES - lane] += bank.rows[1, lane]
    for index in range(count):
        store(cells, filled[index] * LANES, 0.0)
