"""Plays one voice for one block."""

import math

import numpy as np

from analysis.noise_bands import NOISE_BANDS
from synth.engine import spectrum
from synth.engine.compiler import array_at, inlined, kernel
from synth.engine.envelopes import envelope, smoothstep
from synth.engine.layout import BLOCK, CROSSFADE_S, ENVELOPE_CURVE, FADING, FREE, LIVE, Record
from synth.engine.oscillators import drain, gather


@kernel
def unison_place(table: Record, copy: int) -> float:
    """Where a copy stands among the others, from -1 to 1."""
    return 2 * copy / (table.unison - 1) - 1 if table.unison > 1 else 0.0


@kernel
def play_voice(engine: Record, table: Record, voice: Record) -> None:
    """Add the voice's partials to the grid or the bus, and its noise to the bands."""
    note, bank = voice.note, engine.bank
    fade_step = BLOCK / (CROSSFADE_S * engine.rate_hz)
    count, gain_from = note.count, note.gain
    if note.status == LIVE:
        count = _advance(engine, table, voice)
        note.fade = min(note.fade + fade_step, 1.0)
    else:
        note.fade = max(note.fade - fade_step, 0.0)
        for k in range(count):
            bank.next_real[k], bank.next_imaginary[k] = voice.real[k], voice.imaginary[k]
    share = smoothstep(note.fade)
    note.gain = note.level * share
    if note.delay:
        _start_within_block(engine, voice, count, gain_from)
    else:
        gather(bank, voice, count, gain_from, note.gain)
    # Noises are independent, so it is their powers that add and crossfade.
    power = np.float32(note.level * note.level * share)
    for band in range(NOISE_BANDS):
        engine.noise_power[band] += power * voice.noise[band] * voice.noise[band]
    if note.status == FADING and note.gain == 0:
        note.status = FREE


@inlined
def _advance(engine: Record, table: Record, voice: Record) -> int:
    """Move a live voice to the end of the block; returns how many partials sound in it."""
    note = voice.note
    last_s = array_at(table.times_s, table.frames, np.float64)[table.frames - 1]
    if table.loop_start_s >= 0 and note.position_s >= last_s:
        spectrum.turn_at_loop(table, voice)
        note.position_s = table.loop_start_s
    finished = not table.holds and table.loop_start_s < 0 and note.position_s >= last_s
    elapsed_s = (BLOCK - note.delay) / engine.rate_hz
    start_share = spectrum.seek(table, note)
    start_pitch = spectrum.between_frames(table, table.pitch, note.frame, start_share)
    if note.age_s == 0:
        note.step = _step(engine, table, note, 0.0) * start_pitch
        _reveal(engine, table, voice, spectrum.audible_partials(table, note.step))
        spectrum.read_spectrum(engine.bank, table, voice, note.count, start_share)
        for k in range(note.count):
            voice.real[k] = engine.bank.next_real[k]
            voice.imaginary[k] = engine.bank.next_imaginary[k]

    note.age_s += elapsed_s
    note.position_s = min(note.position_s + elapsed_s * table.speed, last_s)
    share = spectrum.seek(table, note)
    end_pitch = spectrum.between_frames(table, table.pitch, note.frame, share)
    note.step = _step(engine, table, note, elapsed_s) * (start_pitch + end_pitch) / 2
    audible = spectrum.audible_partials(table, note.step)
    _reveal(engine, table, voice, audible)
    count: int = note.count  # includes partials that have just risen out of range, to fade them
    spectrum.read_spectrum(engine.bank, table, voice, count, share)
    note.count = audible
    note.turns += note.step * (BLOCK - note.delay)

    level = envelope(table, note)
    strength = note.velocity * note.velocity
    note.level = strength * level
    # A note in its attack is about to be loud, so it must not be taken for a quiet one.
    rising = note.age_s < table.attack_s
    loudness = spectrum.between_frames(table, table.loudness, note.frame, share)
    note.loudness = strength * loudness * (1.0 if rising else level)
    if finished or (level == 0 and not rising):
        note.status = FADING
    return count


@kernel
def _step(engine: Record, table: Record, note: Record, elapsed_s: float) -> float:
    """The fundamental in cycles a sample, before the timbre's own pitch curve."""
    remaining = math.exp(-ENVELOPE_CURVE * elapsed_s / table.glide_s)
    note.pitch = note.target_pitch + (note.pitch - note.target_pitch) * remaining
    cents = table.detune_cents * unison_place(table, note.copy)
    cents += table.vibrato_cents * math.sin(2 * math.pi * table.vibrato_hz * note.age_s)
    semitones = note.pitch - 69 + engine.bend[note.channel] + cents / 100
    return float(440.0 * 2.0 ** (semitones / 12) / engine.rate_hz)


@kernel
def _reveal(engine: Record, table: Record, voice: Record, count: int) -> None:
    """Start partials that have come into range: silent, and in phase with the fundamental."""
    note = voice.note
    ratios = array_at(table.ratios, table.partials, np.float64)
    for k in range(note.count, count):
        voice.phases[k] = ratios[k] * (note.turns - note.delay * note.step) % 1.0
        voice.real[k] = voice.imaginary[k] = 0
    note.count = max(note.count, count)


@kernel
def _start_within_block(engine: Record, voice: Record, count: int, gain_from: float) -> None:
    """Sound a note from its exact sample. The grid only knows ramps over a whole block."""
    note = voice.note
    drain(engine.bank, engine.bus)
    gather(engine.bank, voice, count, 1.0, 1.0)
    for n in range(BLOCK):
        engine.lone[n] = 0
    drain(engine.bank, engine.lone)
    slope = (note.gain - gain_from) / (BLOCK - note.delay)
    for n in range(note.delay, BLOCK):
        engine.bus[n] += engine.lone[n] * (gain_from + slope * (n - note.delay))
    note.delay = 0
