"""Reads one side's amplitudes and noise out of its tables, blending their levels in dB."""

import math

import numpy as np

from analysis.noise_bands import NOISE_BANDS
from synth.blend.levels import FLOOR, LOUDEST_OWN_GAIN, SILENT
from synth.engine.kernels.maths import exp2, log2, within
from synth.engine.kernels.voice.choosing import curve_at
from synth.engine.layout import LANES, OWN_COLUMNS, Lanes, Record, Row
from synth.engine.layout.sound import FRAMES, PLACED, TABLE
from synth.engine.native.compiler import inlined, kernel
from synth.engine.native.lanes import greater, load, root, spread, store, total
from synth.engine.native.memory import array_at, record_at


@kernel
def read_side(mix: Record, spectrum: Record, first: int, end: int) -> None:
    _read_carrier(mix, spectrum, first, end)
    mix.lift, mix.is_blend = 1.0, mix.count > 1 or mix.readings[0].placed != mix.carrier.placed
    if mix.is_blend:
        _blend_shared(mix, spectrum, end)
        _scale_own(mix, spectrum, first)


@kernel
def read_noise(mix: Record, spectrum: Record, gain: float) -> None:
    for band in range(0, NOISE_BANDS, LANES):
        store(spectrum.noise, band, 0.0)
    floor_octaves = math.log2(SILENT)
    for index in range(mix.count):
        reading = mix.readings[index]
        frames = record_at(reading.frames, FRAMES)
        rows = array_at(reading.frames + frames.noise, (frames.count, NOISE_BANDS), np.float32)
        before, after = reading.frame, min(reading.frame + 1, frames.count - 1)
        for band in range(0, NOISE_BANDS, LANES):
            level = spread(0.0)
            if frames.noise:
                level = _between(rows[before], rows[after], band, spread(reading.share))
            if mix.count > 1:
                level = (log2(level + SILENT) - floor_octaves) * reading.weight
            store(spectrum.noise, band, load(spectrum.noise, band) + level)
    for band in range(0, NOISE_BANDS, LANES):
        level = load(spectrum.noise, band)
        if mix.count > 1:
            level = greater(exp2(level) - 1.001, 0.0) * SILENT
        store(spectrum.noise, band, level * gain)


@inlined
def _between(before: Row, after: Row, k: int, share: Lanes) -> Lanes:
    start = load(before, k)
    return start + share * (load(after, k) - start)


@inlined
def _frames_around(reading: Record) -> tuple[Row, Row]:
    frames, width = record_at(reading.frames, FRAMES), record_at(reading.table, TABLE).width
    rows = array_at(reading.frames + frames.coefficients, (frames.count, 2 * width), np.float32)
    return rows[reading.frame], rows[min(reading.frame + 1, frames.count - 1)]


@inlined
def _body_around(reading: Record, key: float) -> tuple[Row, Row, Lanes]:
    placed, width = record_at(reading.placed, PLACED), record_at(reading.table, TABLE).width
    keys = max(placed.body_keys, 1)
    rows = array_at(reading.placed + placed.body, (keys, width), np.float32)
    place = within(key - placed.body_first_key, 0.0, keys - 1.0)
    return rows[int(place)], rows[min(int(place) + 1, keys - 1)], spread(place - int(place))


@kernel
def _read_carrier(mix: Record, spectrum: Record, first: int, end: int) -> None:
    reading, table = mix.carrier, record_at(mix.carrier.table, TABLE)
    (before, after), share = _frames_around(reading), spread(reading.share)
    lower, upper, key_share = _body_around(reading, mix.key)
    start, width, has_body = table.first, table.width, record_at(reading.placed, PLACED).body != 0
    for k in range(first, end, LANES):
        real = imaginary = spread(0.0)
        if start <= k < start + width:
            real = _between(before, after, k - start, share)
            imaginary = _between(before, after, k - start + width, share)
            if has_body:
                gain = _between(lower, upper, k - start, key_share)
                real, imaginary = real * gain, imaginary * gain
        store(spectrum.real, k, real)
        store(spectrum.imaginary, k, imaginary)


@kernel
def _blend_shared(mix: Record, spectrum: Record, end: int) -> None:
    """A mean in dB loses power where the notes differ; the lift makes that good."""
    sizes, wanted, floor = spectrum.sizes, 1.0, 1.0
    for k in range(OWN_COLUMNS, end, LANES):
        store(sizes, k, 0.0)
    for index in range(mix.count):
        reading = mix.readings[index]
        table, frames = record_at(reading.table, TABLE), record_at(reading.frames, FRAMES)
        (before, after), share = _frames_around(reading), spread(reading.share)
        lower, upper, key_share = _body_around(reading, mix.key)
        start, width, has_body = table.first, table.width, record_at(reading.placed, PLACED).body
        own_floor = (FLOOR * curve_at(reading, frames.shared_level)) ** 2 + SILENT**2
        over_floor, weight, powers = spread(1 / own_floor), spread(reading.weight), spread(0.0)
        for k in range(OWN_COLUMNS, min(end, start + width), LANES):
            real = _between(before, after, k - start, share)
            imaginary = _between(before, after, k - start + width, share)
            power = real * real + imaginary * imaginary
            if has_body:
                gain = _between(lower, upper, k - start, key_share)
                power *= gain * gain
            powers += power
            store(sizes, k, load(sizes, k) + weight * log2(1.0 + power * over_floor))
        wanted *= (total(powers) + SILENT**2) ** reading.weight
        floor *= own_floor**reading.weight
    powers = spread(0.0)
    for k in range(OWN_COLUMNS, end, LANES):
        power = greater(exp2(load(sizes, k)) - 1.0001, 0.0) * floor
        powers += power
        store(sizes, k, root(power))
    mix.lift = min(math.sqrt(wanted / (total(powers) + SILENT**2)), 1 / FLOOR)


@kernel
def _scale_own(mix: Record, spectrum: Record, first: int) -> None:
    """Partials that only the carrier has take on the level of the others' own."""
    wanted = 1.0
    for index in range(mix.count):
        reading = mix.readings[index]
        frames = record_at(reading.frames, FRAMES)
        floor = FLOOR * curve_at(reading, frames.shared_level) + SILENT
        wanted *= (curve_at(reading, frames.own_level) + floor) ** reading.weight
    frames = record_at(mix.carrier.frames, FRAMES)
    floor = FLOOR * curve_at(mix.carrier, frames.shared_level) + SILENT
    gain = min(wanted / (curve_at(mix.carrier, frames.own_level) + floor), LOUDEST_OWN_GAIN)
    for k in range(first, OWN_COLUMNS, LANES):
        real, imaginary = load(spectrum.real, k), load(spectrum.imaginary, k)
        store(spectrum.sizes, k, root(real * real + imaginary * imaginary) * (gain / mix.lift))
