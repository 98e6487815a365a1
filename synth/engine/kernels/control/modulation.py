"""A voice's expression: its sources, and the settings with its routes added."""

import math

import numpy as np

from synth.engine.kernels.control.envelopes import envelope
from synth.engine.kernels.control.settings import HIGH, IN_OCTAVES, LOW
from synth.engine.kernels.maths import scrambled, sine_of, towards, within
from synth.engine.layout import BLOCK, WHEEL_VIBRATO_CENTS, Record
from synth.engine.native.compiler import kernel
from synth.engine.native.memory import as_row
from synth.morph import BLENDED_SETTINGS, EASED_BELOW
from synth.voicing import LFO_MODES, LFO_SHAPES, SETTINGS

_MORPH = list(SETTINGS).index("morph")
_BLENDED = np.array([list(SETTINGS).index(name) for name in BLENDED_SETTINGS])
_SINE, _TRIANGLE, _SAW, _SQUARE = map(LFO_SHAPES.index, ("sine", "triangle", "saw", "square"))
_BY_KEY, _IN_TEMPO = map(LFO_MODES.index, ("key", "tempo"))
_MIDDLE_C = 60


@kernel
def express(engine: Record, patch: Record, note: Record, elapsed_s: float) -> float:
    """Bring `note.now` up to date; returns the partner's share."""
    follow = engine.follow if note.age_s > 0 else 1.0
    _follow_channel(engine, note, follow)
    if patch.route_count:
        _move_sources(engine, note, elapsed_s, follow)
    note.now = engine.values
    now, morph = as_row(note.now), 0.0
    sources = as_row(note.sources)
    if patch.sides[1]:
        morph = note.now.morph
        if not patch.routes_wheel:
            morph += engine.wheel * (1 - morph)
        for index in range(patch.route_count):
            route = engine.routes[index]
            if route.target == _MORPH:
                morph += sources[route.source] * route.amount
        morph = within(morph, 0.0, 1.0)
        note.now.morph = morph
        morph *= min(morph / EASED_BELOW, 1.0)
        for index in range(len(_BLENDED)):
            place = _BLENDED[index]
            now[place] += morph * (as_row(patch.values[1])[place] - now[place])
    elif not patch.routes_wheel:
        note.now.vibrato_cents = max(note.now.vibrato_cents, engine.wheel * WHEEL_VIBRATO_CENTS)
    for index in range(patch.route_count):
        route = engine.routes[index]
        change = sources[route.source] * route.amount
        if IN_OCTAVES[route.target]:
            now[route.target] *= 2.0 ** within(change, -30.0, 30.0)
        elif route.target != _MORPH:
            now[route.target] += change
    for index in range(patch.route_count):
        target = engine.routes[index].target
        now[target] = within(now[target], LOW[target], HIGH[target])
    return float(morph)


@kernel
def _follow_channel(engine: Record, note: Record, follow: float) -> None:
    channel, sources = engine.channels[note.channel], note.sources
    # In MPE a released note's channel may already belong to the next note.
    if channel.manager >= 0 and not note.held and note.age_s > 0:
        bend, pressure, slide = note.own_bend, sources.pressure, sources.slide
    else:
        bend, pressure, slide = _bend(engine, channel), channel.pressure, channel.slide
    note.own_bend = bend
    volume, pan = channel.volume * channel.expression, channel.pan
    if channel.manager >= 0:
        manager = engine.channels[channel.manager]
        bend, pan = bend + _bend(engine, manager), pan + manager.pan
        pressure, slide = max(pressure, manager.pressure), max(slide, manager.slide)
        volume *= manager.volume * manager.expression
    note.bend = towards(note.bend, bend, follow)
    note.volume = towards(note.volume, volume * volume, follow)
    note.channel_pan = towards(note.channel_pan, pan, follow)
    sources.pressure = towards(sources.pressure, max(pressure, note.key_pressure), follow)
    sources.slide = towards(sources.slide, slide, follow)


@kernel
def _bend(engine: Record, channel: Record) -> float:
    reach = channel.bend_semitones if channel.bend_semitones >= 0 else engine.values.bend_semitones
    return float(channel.bend * reach)


@kernel
def _move_sources(engine: Record, note: Record, elapsed_s: float, follow: float) -> None:
    sources, now = note.sources, note.now
    lfos = as_row(sources)
    for lfo, (hz, shape, mode, beats) in enumerate(
        (
            (now.lfo1_hz, now.lfo1_shape, now.lfo1_mode, now.lfo1_beats),
            (now.lfo2_hz, now.lfo2_shape, now.lfo2_mode, now.lfo2_beats),
            (now.lfo3_hz, now.lfo3_shape, now.lfo3_mode, now.lfo3_beats),
        )
    ):
        if mode == _IN_TEMPO:
            ahead_s = (BLOCK if elapsed_s else note.delay) / engine.rate_hz
            note.lfo_turns[lfo] = (engine.tempo.beats + ahead_s * engine.tempo.bpm / 60) / beats
        elif note.age_s == 0 or not (note.joined or mode == _BY_KEY):
            since = engine.lfo_turns[lfo] + hz * note.delay / engine.rate_hz
            note.lfo_turns[lfo] = 0.0 if mode == _BY_KEY else since
        else:
            note.lfo_turns[lfo] += hz * elapsed_s
        seed = lfo + 3 * note.serial * (mode == _BY_KEY)
        value = _wave(shape, note.lfo_turns[lfo], seed)
        # An edge within one block would click.
        lfos[lfo] = value if shape in (_SINE, _TRIANGLE) else towards(lfos[lfo], value, follow)
    first = now.env1_attack_s, now.env1_decay_s, now.env1_sustain, now.env1_release_s
    second = now.env2_attack_s, now.env2_decay_s, now.env2_sustain, now.env2_release_s
    sources.env1, sources.env2 = envelope(note, *first), envelope(note, *second)
    values = engine.values
    sources.macro1, sources.macro2 = values.macro1, values.macro2
    sources.macro3, sources.macro4 = values.macro3, values.macro4
    sources.velocity, sources.wheel, sources.breath = note.velocity, engine.wheel, engine.breath
    sources.key, sources.random = (note.pitch - _MIDDLE_C) / 12, scrambled(note.serial)


@kernel
def _wave(shape: float, turns: float, seed: int) -> float:
    cycle = math.floor(turns)
    phase = turns - cycle
    if shape == _SINE:
        return sine_of(phase)
    if shape == _TRIANGLE:
        return 4 * phase if phase < 0.25 else abs(4 * phase - 3) - 1
    if shape == _SAW:
        return 2 * phase - 1
    if shape == _SQUARE:
        return 1.0 if phase < 0.5 else -1.0
    return scrambled(((seed + 1) << 32) + cycle)
