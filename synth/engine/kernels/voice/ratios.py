"""A voice's frequency ratios, and the columns that lie below the Nyquist frequency."""

import numpy as np

from synth.engine.kernels.maths import exp2
from synth.engine.layout import LANES, OWN_COLUMNS, Record
from synth.engine.layout.sound import TABLE
from synth.engine.native.compiler import kernel
from synth.engine.native.lanes import counting, greater, load, narrow, root, store, widen
from synth.engine.native.memory import array_at, record_at


@kernel
def audible_columns(mix: Record, step: float) -> tuple[int, int]:
    end = OWN_COLUMNS
    for index in range(mix.count):
        address = mix.readings[index].table
        table = record_at(address, TABLE)
        lowest = array_at(address + table.lowest_ratios, table.width // LANES, np.float64)
        low, high = 0, len(lowest)
        while low < high:
            middle = (low + high) >> 1
            if lowest[middle] * step < 0.5:
                low = middle + 1
            else:
                high = middle
        end = max(end, table.first + low * LANES)
    return record_at(mix.carrier.table, TABLE).first, end


@kernel
def copy_ratios(voice: Record, reading: Record, first: int, end: int, restores: bool) -> None:
    """restores: a partial that is a harmonic again takes the phase that gives the drawn shape."""
    table, note = record_at(reading.table, TABLE), voice.note
    ratios = array_at(reading.table + table.ratios, table.width, np.float64)
    for k in range(max(first, table.first), min(end, table.first + table.width)):
        ratio = ratios[k - table.first]
        if restores and ratio != voice.ratios[k] and ratio == np.rint(ratio):
            voice.phases[k] = ratio * note.turns - np.rint(ratio * note.turns)
        voice.ratios[k] = voice.rough_ratios[k] = ratio


@kernel
def blend_ratios(bank: Record, voice: Record, morph: float, first: int, end: int) -> None:
    """The mean in octaves, over the tables that have a partial in each column."""
    octaves, weights = bank.rows[0], bank.rows[1]
    for k in range(first, end, LANES):
        store(octaves, k, 0.0)
        store(weights, k, 1e-20)
    for side in range(2):
        mix, share = bank.mixes[side], morph if side else 1 - morph
        if share > 0:
            _add(bank, mix.carrier, share, first, min(end, OWN_COLUMNS))
            for index in range(mix.count):
                reading = mix.readings[index]
                _add(bank, reading, share * reading.weight, max(first, OWN_COLUMNS), end)
    for k in range(first, end, LANES):
        harmonics = greater(counting(k - OWN_COLUMNS + 1), 1.0)
        ratios = harmonics * exp2(load(octaves, k) / load(weights, k))
        store(voice.ratios, k, widen(ratios))
        store(voice.rough_ratios, k, ratios)


@kernel
def _add(bank: Record, reading: Record, weight: float, first: int, end: int) -> None:
    table, octaves, weights = record_at(reading.table, TABLE), bank.rows[0], bank.rows[1]
    own = array_at(reading.table + table.octaves, table.width, np.float32)
    present, start = array_at(reading.table + table.present, table.width, np.float32), table.first
    for k in range(max(first, start), min(end, start + table.width), LANES):
        store(octaves, k, load(octaves, k) + load(own, k - start) * weight)
        store(weights, k, load(weights, k) + load(present, k - start) * weight)


@kernel
def stiffen(voice: Record, stiffness: float, first: int, end: int) -> None:
    for k in range(first, end, LANES):
        ratios = load(voice.ratios, k)
        ratios *= widen(root(narrow(1.0 + ratios * ratios * stiffness)))
        store(voice.ratios, k, ratios)
        store(voice.rough_ratios, k, narrow(ratios))
