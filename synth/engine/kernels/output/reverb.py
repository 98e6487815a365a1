"""A small stereo room: all-pass diffusers into a feedback delay network."""

import math

from synth.engine.layout import BLOCK, CROSSFADE_S, TAIL_REVERB_TIMES, Record
from synth.engine.layout.state import REVERB_DIFFUSERS, REVERB_LINES, REVERB_SAMPLES
from synth.engine.native.compiler import kernel

# No two in a simple ratio, so their echoes do not pile up into a pitch. The diffusers come last.
_DELAYS_MS = (23.3, 29.7, 34.1, 39.7, 46.3, 53.9, 61.7, 71.3, 4.7, 7.9, 12.7)
_DIFFUSION = 0.6
_DAMPING_HZ = 7000.0  # walls take the treble first
_SILENCE = 1e-15  # flushed to 0 long before it could become a denormal
_LONGEST_DELAY_MS = max(_DELAYS_MS)
_MASK = REVERB_SAMPLES - 1


@kernel
def set_delays(room: Record, rate_hz: float) -> None:
    samples_per_ms = min(rate_hz / 1000, (_MASK - 1) / _LONGEST_DELAY_MS)
    for line in range(REVERB_LINES + REVERB_DIFFUSERS):
        room.lengths[line] = round(_DELAYS_MS[line] * samples_per_ms) | 1


@kernel
def add_reverb(engine: Record) -> None:
    room = engine.reverb
    if room.amount > 0 and engine.used_slots:
        room.times_left = TAIL_REVERB_TIMES
    if room.times_left == 0:
        return
    for line in range(REVERB_LINES):
        room.feedback[line] = 1e-3 ** (room.lengths[line] / (room.time_s * engine.rate_hz))
    damping = 1 - math.exp(-2 * math.pi * _DAMPING_HZ / engine.rate_hz)
    # A longer tail stores more energy; this keeps the amount's loudness the same.
    send = room.amount * 0.35 / math.sqrt(room.time_s)
    fade_step = 1 / (CROSSFADE_S * engine.rate_hz)
    for n in range(BLOCK):
        room.send += min(max(send - room.send, -fade_step), fade_step)
        _circulate(room, room.send * (engine.mix[0, n] + engine.mix[1, n]) / 2, damping)
        audible = 1.0
        if room.hush > 0:
            audible = room.hush = max(room.hush - fade_step, _SILENCE)
        engine.mix[0, n] += audible * (room.damped[0] - room.damped[3] + room.damped[5])
        engine.mix[1, n] += audible * (room.damped[1] - room.damped[2] + room.damped[6])
    room.times_left -= BLOCK / (room.time_s * engine.rate_hz)
    if room.times_left <= 0 or room.hush == _SILENCE:
        clear_room(room)


@kernel
def _circulate(room: Record, sample: float, damping: float) -> None:
    now = room.position
    for line in range(REVERB_LINES, REVERB_LINES + REVERB_DIFFUSERS):
        delayed = room.lines[line, (now - room.lengths[line]) & _MASK]
        sample += _DIFFUSION * delayed
        room.lines[line, now] = sample if abs(sample) > _SILENCE else 0.0
        sample = delayed - _DIFFUSION * sample
    taps = room.taps
    for line in range(REVERB_LINES):
        delayed = room.lines[line, (now - room.lengths[line]) & _MASK]
        damped = room.damped[line] + damping * (delayed - room.damped[line])
        room.damped[line] = damped if abs(damped) > _SILENCE else 0.0
        taps[line] = room.damped[line] * room.feedback[line] / math.sqrt(REVERB_LINES)
    # A Hadamard matrix feeds every line into every other without adding energy.
    for stride in (1, 2, 4):
        for line in range(REVERB_LINES):
            if not line & stride:
                first, second = taps[line], taps[line + stride]
                taps[line], taps[line + stride] = first + second, first - second
    for line in range(REVERB_LINES):
        room.lines[line, now] = taps[line] + sample
    room.position = (now + 1) & _MASK


@kernel
def clear_room(room: Record) -> None:
    for line in range(REVERB_LINES + REVERB_DIFFUSERS):
        for back in range(1, room.lengths[line] + 1):
            room.lines[line, (room.position - back) & _MASK] = 0
    for line in range(REVERB_LINES):
        room.damped[line] = 0
    room.times_left = room.hush = room.send = 0.0
