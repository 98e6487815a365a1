"""Reads one side's amplitudes and noise out of its tables, and blends their levels."""

import math

import numpy as np

from analysis.noise_bands import NOISE_BANDS
from synth.blend.levels import LARGEST_LIFT, LOUDEST_OWN_GAIN, SILENT
from synth.engine.kernels.maths import within
from synth.engine.kernels.voice.choosing import curve_at
from synth.engine.layout import LANES, OWN_COLUMNS, Lanes, Record, Row
from synth.engine.layout.sound import FRAMES, PLACED, TABLE
from synth.engine.native.compiler import inlined, kernel
from synth.engine.native.lanes import load, root, spread, store, total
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
    for index in range(mix.count):
        reading = mix.readings[index]
        frames, placed = record_at(reading.frames, FRAMES), record_at(reading.placed, PLACED)
        if not (frames.noise and gain):
            continue
        rows = array_at(reading.frames + frames.noise, (frames.count, NOISE_BANDS), np.float32)
        before, after = rows[reading.frame], rows[min(reading.frame + 1, frames.count - 1)]
        lower, upper, key_share = _body_around(reading, mix.key)
        share, weight = spread(reading.share), spread(gain * reading.weight * placed.evenness)
        for band in range(0, NOISE_BANDS, LANES):
            level = _between(before, after, band, share) * weight
            if placed.body:
                level *= _between(lower, upper, len(lower) - NOISE_BANDS + band, key_share)
            store(spectrum.noise, band, load(spectrum.noise, band) + level)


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
    rows = array_at(reading.placed + placed.body, (keys, width + NOISE_BANDS), np.float32)
    place = within(key - placed.body_first_key, 0.0, keys - 1.0)
    return rows[int(place)], rows[min(int(place) + 1, keys - 1)], spread(place - int(place))


@kernel
def _read_carrier(mix: Record, spectrum: Record, first: int, end: int) -> None:
    reading, table = mix.carrier, record_at(mix.carrier.table, TABLE)
    (before, after), share = _frames_around(reading), spread(reading.share)
    lower, upper, key_share = _body_around(reading, mix.key)
    placed, start, width = record_at(reading.placed, PLACED), table.first, table.width
    has_body, evenness = placed.body != 0, spread(placed.evenness)
    low, high = min(max(first, start), end), max(min(end, start + width), first)
    if has_body or reading.share:
        for k in range(low, high, LANES):
            gain = _between(lower, upper, k - start, key_share) * evenness if has_body else evenness
            store(spectrum.real, k, _between(before, after, k - start, share) * gain)
            store(spectrum.imaginary, k, _between(before, after, k - start + width, share) * gain)
    else:
        for k in range(low, high, LANES):
            store(spectrum.real, k, load(before, k - start) * evenness)
            store(spectrum.imaginary, k, load(before, k - start + width) * evenness)
    _silence(spectrum, first, low)
    _silence(spectrum, high, end)


@kernel
def _silence(spectrum: Record, first: int, end: int) -> None:
    for k in range(first, end, LANES):
        store(spectrum.real, k, 0.0)
        store(spectrum.imaginary, k, 0.0)


@kernel
def _blend_shared(mix: Record, spectrum: Record, end: int) -> None:
    """The mean of the amplitudes' roots: nearly one in dB, but a partial that one note lacks stays.

    The lift gives the whole the notes' mean level in dB, so there is no dip between them.
    """
    sizes, log_wanted = spectrum.sizes, 0.0
    for k in range(OWN_COLUMNS, end, LANES):
        store(sizes, k, 0.0)
    for index in range(mix.count):
        reading = mix.readings[index]
        table, placed = record_at(reading.table, TABLE), record_at(reading.placed, PLACED)
        (before, after), share = _frames_around(reading), spread(reading.share)
        lower, upper, key_share = _body_around(reading, mix.key)
        start, width, has_body = table.first, table.width, placed.body != 0
        weight, powers = spread(reading.weight * math.sqrt(placed.evenness)), spread(0.0)
        for k in range(OWN_COLUMNS, min(end, start + width), LANES):
            real = _between(before, after, k - start, share)
            imaginary = _between(before, after, k - start + width, share)
            power = real * real + imaginary * imaginary
            if has_body:
                gain = _between(lower, upper, k - start, key_share)
                power *= gain * gain
            powers += power
            store(sizes, k, load(sizes, k) + weight * root(root(power)))
        log_wanted += reading.weight * math.log(math.sqrt(total(powers)) * placed.evenness + SILENT)
    powers = spread(0.0)
    for k in range(OWN_COLUMNS, end, LANES):
        size = load(sizes, k) * load(sizes, k)
        powers += size * size
        store(sizes, k, size)
    mix.lift = min(math.exp(log_wanted) / (math.sqrt(total(powers)) + SILENT), LARGEST_LIFT)


@kernel
def _scale_own(mix: Record, spectrum: Record, first: int) -> None:
    """Partials that only the carrier has take on the level of the others' own."""
    wanted = 0.0
    for index in range(mix.count):
        wanted += mix.readings[index].weight * _own_level(mix.readings[index])
    gain = min(wanted / _own_level(mix.carrier), LOUDEST_OWN_GAIN) / mix.lift
    for k in range(first, OWN_COLUMNS, LANES):
        real, imaginary = load(spectrum.real, k), load(spectrum.imaginary, k)
        store(spectrum.sizes, k, root(real * real + imaginary * imaginary) * gain)


@kernel
def _own_level(reading: Record) -> float:
    level = curve_at(reading, record_at(reading.frames, FRAMES).own_level)
    return float(level * record_at(reading.placed, PLACED).evenness + SILENT)
