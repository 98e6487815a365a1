"""Keys and pedals: which notes start, glide and end."""

import math

from synth.engine.kernels.control.polyphony import release, start_note
from synth.engine.kernels.maths import within
from synth.engine.layout import Record
from synth.engine.layout.voice import FADING, LIVE
from synth.engine.native.compiler import kernel
from synth.instrument import KEYS

_FARTHEST_PITCH = 256.0
# A dying note that has fallen this far is struck anew by a legato key, which would go unheard.
_SPENT = 0.25


@kernel
def _is_sustained(note: Record, channel: int) -> bool:
    return bool(note.status == LIVE and note.channel == channel and note.released_at_s < 0)


@kernel
def _zone(engine: Record, channel: int) -> int:
    """In mono, the channels of an MPE zone share their one voice."""
    manager = engine.channels[channel].manager
    return int(manager) if manager >= 0 else channel


@kernel
def _is_rival(engine: Record, note: Record, channel: int) -> bool:
    is_sustained = note.status == LIVE and note.released_at_s < 0
    return bool(is_sustained and _zone(engine, note.channel) == _zone(engine, channel))


@kernel
def _answers(engine: Record, channel: int, to: int) -> bool:
    """What is sent to an MPE manager reaches its whole zone."""
    return channel == to or bool(engine.channels[channel].manager == to)


@kernel
def press(
    engine: Record, channel: int, key: int, pitch: float, velocity: float, delay: int
) -> None:
    if math.isnan(pitch):
        return
    pitch, state = within(pitch, -_FARTHEST_PITCH, _FARTHEST_PITCH), engine.channels[channel]
    mono = engine.values.mono != 0
    legato = mono and _last_key_down(engine, channel) >= 0
    engine.presses += 1
    state.pressed_as[key % KEYS], state.pitches[key % KEYS] = engine.presses, pitch
    if legato and _glide(engine, channel, key, pitch, _SPENT, delay):
        return
    start_pitch = pitch
    for slot in range(engine.used_slots):
        note = engine.voices[slot].note
        is_same = _is_sustained(note, channel) and note.key == key
        if is_same or (mono and _is_rival(engine, note, channel)):
            start_pitch = note.pitch if legato else pitch
            release(engine, note, delay)
    start_note(engine, channel, key, (start_pitch, pitch), within(velocity, 0.0, 1.0), delay)


@kernel
def lift(engine: Record, channel: int, key: int, delay: int) -> None:
    state = engine.channels[channel]
    state.pressed_as[key % KEYS] = 0
    remaining, was_sounding = _last_key_down(engine, channel) if engine.values.mono else -1, False
    for slot in range(engine.used_slots):
        note = engine.voices[slot].note
        if _is_sustained(note, channel) and note.key == key:
            note.held, was_sounding = 0, True
    if was_sounding and remaining >= 0:
        channel, key = remaining // KEYS, remaining % KEYS
        _glide(engine, channel, key, engine.channels[channel].pitches[key], 0.0, delay)
    settle(engine, delay)


@kernel
def lift_all(engine: Record, channel: int, at_once: bool, delay: int) -> None:
    """As if every finger were lifted, which the pedals outlast; or else silence at once."""
    for other in range(len(engine.channels)):
        if _answers(engine, other, channel):
            for key in range(KEYS):
                engine.channels[other].pressed_as[key] = 0
    for slot in range(engine.used_slots):
        note = engine.voices[slot].note
        if note.status == LIVE and _answers(engine, note.channel, channel):
            note.held = 0
            if at_once:
                note.status = FADING
    settle(engine, delay)


@kernel
def set_sostenuto(engine: Record, channel: int, down: bool) -> None:
    """It catches the keys that are down at this moment, and no later ones."""
    if down != (engine.channels[channel].sostenuto != 0):
        engine.channels[channel].sostenuto = down
        for slot in range(engine.used_slots):
            note = engine.voices[slot].note
            if note.status == LIVE and _answers(engine, note.channel, channel):
                note.caught = note.held if down else 0


@kernel
def press_key_harder(engine: Record, channel: int, key: int, pressure: float) -> None:
    for slot in range(engine.used_slots):
        note = engine.voices[slot].note
        if _is_sustained(note, channel) and (note.key == key or key < 0):
            note.key_pressure = pressure


@kernel
def settle(engine: Record, delay: int) -> None:
    """Release every note that neither a finger nor a pedal holds."""
    for slot in range(engine.used_slots):
        note = engine.voices[slot].note
        if note.status == LIVE and not (note.held or note.caught):
            state = engine.channels[note.channel]
            if not (state.pedal or (state.manager >= 0 and engine.channels[state.manager].pedal)):
                release(engine, note, delay)


@kernel
def _last_key_down(engine: Record, channel: int) -> int:
    """In the channel's zone, as its channel times KEYS plus its key; below 0 for none."""
    last, latest = -1, 0
    for other in range(len(engine.channels)):
        if _zone(engine, other) == _zone(engine, channel):
            for key in range(KEYS):
                if engine.channels[other].pressed_as[key] > latest:
                    last, latest = other * KEYS + key, engine.channels[other].pressed_as[key]
    return last


@kernel
def _glide(engine: Record, channel: int, key: int, pitch: float, spent: float, delay: int) -> bool:
    """Move the zone's newest note to a key, and end its others. False if none can go on."""
    newest = 0
    for slot in range(engine.used_slots):
        note = engine.voices[slot].note
        if _is_rival(engine, note, channel) and note.vigour >= spent:
            newest = max(newest, note.serial)
    if not newest:
        return False
    for slot in range(engine.used_slots):
        note = engine.voices[slot].note
        if _is_rival(engine, note, channel):
            if note.serial == newest:
                note.channel, note.key, note.target_pitch, note.held = channel, key, pitch, 1
            else:
                release(engine, note, delay)
    return True
