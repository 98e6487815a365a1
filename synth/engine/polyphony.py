"""Starts, stops and steals voices, and carries them over to a new table."""

import numpy as np

from analysis.noise_bands import NOISE_BANDS
from synth.engine import spectrum
from synth.engine.compiler import array_at, kernel
from synth.engine.envelopes import envelope
from synth.engine.layout import FADING, FREE, LIVE, MAX_LIVE_VOICES, MAX_NOTES, VOICE_SLOTS, Record

# A voice's own bookkeeping costs about as much as this many partials.
VOICE_OVERHEAD_PARTIALS = 40


@kernel
def start_note(engine: Record, table: Record, event: Record, delay: int) -> None:
    limit = min(MAX_NOTES * table.unison, MAX_LIVE_VOICES)
    while _live_voices(engine) + table.unison > limit:
        _fade_key(engine, _least_missed_key(engine))
    for copy in range(table.unison):
        voice = _free_voice(engine)
        note = voice.note
        note.key, note.channel, note.velocity = event.key, event.channel, event.amount
        note.timed = event.frame > 0
        note.pitch = note.target_pitch = event.value
        note.age_s = note.position_s = 0.0
        note.released_at_s = -1.0
        note.status, note.copy, note.delay, note.frame, note.count = LIVE, copy, delay, 0, 0
        note.turns, note.fade, note.loudness = _first_turns(copy, table.unison), 1.0, np.inf
        note.gain = note.level = note.velocity**2 * envelope(table, note)
        _join_table(engine, table, voice)


@kernel
def release(engine: Record, note: Record, delay: int) -> None:
    if note.released_at_s < 0:
        note.released_at_s = note.age_s + max(delay - note.delay, 0) / engine.rate_hz


@kernel
def crossfade_to(engine: Record, table: Record) -> None:
    """Leave a twin of each voice to fade out as it was, while the voice fades in on `table`."""
    old_ratios = engine.bank.ratios[engine.current_bank]
    engine.current_bank = 1 - engine.current_bank
    ratios, offered = engine.bank.ratios[engine.current_bank], table.ratios
    for k in range(table.partials):
        ratios[k] = array_at(offered, table.partials, np.float64)[k]
    last_s = array_at(table.times_s, table.frames, np.float64)[table.frames - 1]
    copies = 0
    for slot in range(engine.used_slots):
        voice = engine.voices[slot]
        note = voice.note
        if note.status != LIVE:
            continue
        _clone(engine, voice).note.status = FADING
        copies = max(copies, note.copy + 1)
        if note.copy >= table.unison:
            note.status = FREE
            continue
        note.fade = note.gain = 0.0
        note.count = min(note.count, table.partials)
        if note.position_s > last_s:
            note.position_s = table.loop_start_s if table.loop_start_s >= 0 else last_s
        for k in range(note.count):
            # A partial that becomes a harmonic again takes up the phase that gives the drawn shape.
            if ratios[k] != old_ratios[k] and ratios[k] == np.rint(ratios[k]):
                voice.phases[k] = ratios[k] * note.turns % 1.0
        _join_table(engine, table, voice)
    if 0 < copies < table.unison:
        _add_copies(engine, copies, table.unison)


@kernel
def shed_overload(engine: Record) -> None:
    """Drop the quietest notes until the rest can be played in time."""
    while True:
        work, key, quietest, notes = 0, 0, np.inf, 0
        for slot in range(engine.used_slots):
            note = engine.voices[slot].note
            if note.status == LIVE:
                work += note.count + VOICE_OVERHEAD_PARTIALS
                notes += note.copy == 0
                if note.loudness <= quietest:
                    key, quietest = note.key, note.loudness
        if work <= engine.work_budget or notes <= 1 or quietest == np.inf:
            return
        _fade_key(engine, key)
        engine.dropped_voices += 1


@kernel
def _first_turns(copy: int, copies: int) -> float:
    """Evenly detuned copies would all peak together once a beat; phases on a parabola never do."""
    return copy * copy / (2 * copies)


@kernel
def _join_table(engine: Record, table: Record, voice: Record) -> None:
    voice.note.bank = engine.current_bank
    spectrum.set_formant_gains(table, voice)
    for band in range(NOISE_BANDS):
        voice.noise[band] = 0


@kernel
def _add_copies(engine: Record, present: int, wanted: int) -> None:
    for slot in range(engine.used_slots):
        voice = engine.voices[slot]
        if voice.note.status == LIVE and voice.note.copy == 0:
            for copy in range(present, wanted):
                if _live_voices(engine) < MAX_LIVE_VOICES:
                    note = _clone(engine, voice).note
                    note.copy, note.count = copy, 0
                    note.turns += _first_turns(copy, wanted)


@kernel
def _clone(engine: Record, voice: Record) -> Record:
    twin = _free_voice(engine)
    twin.note = voice.note
    for k in range(len(voice.formant_gains)):
        twin.formant_gains[k] = voice.formant_gains[k]
    for k in range(voice.note.count):
        twin.phases[k] = voice.phases[k]
        twin.real[k], twin.imaginary[k] = voice.real[k], voice.imaginary[k]
    for band in range(NOISE_BANDS):
        twin.noise[band] = voice.noise[band]
    return twin


@kernel
def _free_voice(engine: Record) -> Record:
    """A free slot; in a flood of notes, that of the faintest fading voice."""
    chosen, faintest = 0, np.inf
    for slot in range(VOICE_SLOTS):
        note = engine.voices[slot].note
        if note.status == FREE:
            chosen = slot
            break
        if note.status == FADING and note.gain < faintest:
            chosen, faintest = slot, note.gain
    engine.used_slots = max(engine.used_slots, chosen + 1)
    return engine.voices[chosen]


@kernel
def _live_voices(engine: Record) -> int:
    count = 0
    for slot in range(engine.used_slots):
        count += engine.voices[slot].note.status == LIVE
    return count


@kernel
def _least_missed_key(engine: Record) -> int:
    """The quietest released note, or else the oldest held one."""
    key, best = 0, -np.inf
    for slot in range(engine.used_slots):
        note = engine.voices[slot].note
        # Released notes score from 0 up, held ones below 0.
        score = 1 / (1 + note.loudness) if note.released_at_s >= 0 else -1 / (1 + note.age_s)
        if note.status == LIVE and not score <= best:
            key, best = note.key, score
    return key


@kernel
def _fade_key(engine: Record, key: int) -> None:
    for slot in range(engine.used_slots):
        note = engine.voices[slot].note
        if note.status == LIVE and note.key == key:
            note.status = FADING
