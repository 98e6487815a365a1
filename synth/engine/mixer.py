"""Makes one block of stereo sound from the voices, their noise and the clips."""

import math

import numpy as np

from analysis.noise_bands import NOISE_BANDS
from synth.engine import inbox, polyphony
from synth.engine.compiler import array_at, inlined, kernel
from synth.engine.layout import BLOCK, CHANNELS, CROSSFADE_S, FREE, LIVE, Record
from synth.engine.limiter import limit
from synth.engine.oscillators import drain
from synth.engine.reverb import add_reverb
from synth.engine.voice import play_voice, unison_place
from synth.voicing import MAX_UNISON

f32 = np.float32
# Volume, pan and bend follow their controls this slowly, so that their steps are not heard.
_SMOOTHING_S = 0.004


@inlined
def make_block(engine: Record) -> None:
    """Leaves the block before this one in `engine.mix`: the limiter looks a block ahead."""
    table = inbox.current_table(engine)
    inbox.take_events(engine, table, engine.live)
    inbox.take_events(engine, table, engine.timed)
    follow = 1 - math.exp(-BLOCK / (_SMOOTHING_S * engine.rate_hz))
    for channel in range(CHANNELS):
        engine.bend[channel] = _towards(engine.bend[channel], engine.target_bend[channel], follow)
    for n in range(BLOCK):
        engine.mix[0, n] = engine.mix[1, n] = 0
    for copy in range(MAX_UNISON):
        _add_copy(engine, table, copy, follow)
    _add_noise(engine, table)
    add_reverb(engine, table)
    _add_clip(engine, engine.clips[0], 1.0)
    _add_clip(engine, engine.clips[1], -1.0)
    volume = _towards(engine.volume, engine.target_volume, follow)
    for n in range(BLOCK):
        gain = f32(engine.volume + (volume - engine.volume) * n / BLOCK)
        engine.mix[0, n] *= gain
        engine.mix[1, n] *= gain
    engine.volume = volume
    limit(engine)
    polyphony.shed_overload(engine)
    _take_stock(engine)
    engine.clock += BLOCK


@kernel
def _towards(value: float, target: float, follow: float) -> float:
    """A step of a smooth approach that ends on the target instead of in denormals."""
    return target if abs(target - value) < 1e-7 else value + (target - value) * follow


@inlined
def _add_copy(engine: Record, table: Record, copy: int, follow: float) -> None:
    """All voices that are the same unison copy share a place in the stereo field."""
    bus, playing = engine.bus, False
    for n in range(BLOCK):
        bus[n] = 0
    for slot in range(engine.used_slots):
        voice = engine.voices[slot]
        if voice.note.status != FREE and voice.note.copy == copy:
            play_voice(engine, table, voice)
            playing = True
    before = engine.pans[copy]
    wanted = table.spread * unison_place(table, copy) if copy < table.unison else before
    engine.pans[copy] = _towards(before, wanted, follow) if playing else wanted
    if not playing:
        return
    drain(engine.bank, bus)
    if engine.sounding_voices == 0:
        before = engine.pans[copy] = wanted
    for side in range(2):
        sign = 2 * side - 1
        start, end = math.sqrt(1 + sign * before), math.sqrt(1 + sign * engine.pans[copy])
        for n in range(BLOCK):
            engine.mix[side, n] += bus[n] * f32(start + (end - start) * n / BLOCK)


@kernel
def _add_noise(engine: Record, table: Record) -> None:
    """One loop of noise a band serves every voice."""
    if table.noise:
        engine.noise_loops, engine.noise_bounds = table.noise_loops, table.noise_bounds
    if not engine.noise_loops:
        return
    bounds = array_at(engine.noise_bounds, NOISE_BANDS + 1, np.int64)
    loops = array_at(engine.noise_loops, bounds[NOISE_BANDS], np.float32)
    bus = engine.bus
    for n in range(BLOCK):
        bus[n] = 0
    for band in range(NOISE_BANDS):
        before, level = engine.noise_levels[band], f32(math.sqrt(engine.noise_power[band]))
        engine.noise_levels[band], engine.noise_power[band] = level, 0
        if before > 0 or level > 0:
            start = bounds[band] + engine.clock % (bounds[band + 1] - bounds[band])
            noise, slope = loops[start : start + BLOCK], (level - before) * f32(1 / BLOCK)
            for n in range(BLOCK):
                bus[n] += noise[n] * (before + slope * f32(n))
    for n in range(BLOCK):
        engine.mix[0, n] += bus[n]
        engine.mix[1, n] += bus[n]


@kernel
def _add_clip(engine: Record, clip: Record, direction: float) -> None:
    if not clip.address:
        return
    samples = array_at(clip.address, clip.length, np.float32)
    fade_step = direction / (CROSSFADE_S * engine.rate_hz)
    for n in range(min(BLOCK, clip.length - clip.position)):
        clip.fade = min(max(clip.fade + fade_step, 0.0), 1.0)
        ending = (clip.length - clip.position) * abs(fade_step)
        sample = f32(samples[clip.position] * min(clip.fade, ending))
        engine.mix[0, n] += sample
        engine.mix[1, n] += sample
        clip.position += 1
    if clip.position >= clip.length or clip.fade == 0:
        clip.address, clip.fade = 0, 0.0


@kernel
def _take_stock(engine: Record) -> None:
    used, sounding, youngest_s, playhead_s = 0, 0, np.inf, -1.0
    for slot in range(engine.used_slots):
        note = engine.voices[slot].note
        if note.status != FREE:
            used, sounding = slot + 1, sounding + 1
        if note.status == LIVE and note.age_s < youngest_s:
            youngest_s, playhead_s = note.age_s, note.position_s
    engine.used_slots, engine.sounding_voices, engine.playhead_s = used, sounding, playhead_s
