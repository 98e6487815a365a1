"""The callback's side of what Python sends: tables and events."""

from synth.engine import polyphony
from synth.engine.compiler import (
    array_at,
    field_address,
    inlined,
    kernel,
    load_acquire,
    store_release,
)
from synth.engine.layout import BLOCK, CROSSFADE_S, FADING, LIVE, RING_EVENTS, TABLE, Kind, Record


@inlined
def current_table(engine: Record) -> Record:
    """Take up the newest table on offer, once the last one has faded in."""
    offered = load_acquire(field_address(engine, "offered_table"))
    if engine.crossfade_blocks > 0:
        engine.crossfade_blocks -= 1
    elif offered != engine.table:
        table = array_at(offered, 1, TABLE)[0]
        engine.table = offered
        polyphony.crossfade_to(engine, table)
        if engine.used_slots:
            engine.crossfade_blocks = int(CROSSFADE_S * engine.rate_hz / BLOCK)
        store_release(field_address(engine, "table_serial"), table.serial)
    return array_at(engine.table, 1, TABLE)[0]


@kernel
def take_events(engine: Record, table: Record, ring: Record) -> None:
    """Act on the events that fall before the end of this block."""
    written = load_acquire(field_address(ring, "written"))
    read = ring.read
    while read < written:
        event = ring.events[read % RING_EVENTS]
        delay = max(event.frame - engine.clock, 0)
        if delay >= BLOCK:
            break
        _act(engine, table, event, delay)
        read += 1
    store_release(field_address(ring, "read"), read)


@inlined
def _act(engine: Record, table: Record, event: Record, delay: int) -> None:
    kind = event.kind
    if kind == Kind.NOTE_ON.value:
        polyphony.start_note(engine, table, event, delay)
    elif kind == Kind.BEND.value:
        engine.target_bend[event.channel] = event.value
    elif kind == Kind.DROP_TIMED.value:
        store_release(field_address(engine.timed, "read"), max(engine.timed.read, event.key))
        for slot in range(engine.used_slots):
            if engine.voices[slot].note.timed:
                polyphony.release(engine, engine.voices[slot].note, delay)
    elif kind == Kind.CLIP.value:
        _change_clip(engine, event.key, int(event.amount), int(event.value))
    else:
        for slot in range(engine.used_slots):
            note = engine.voices[slot].note
            if note.status != LIVE:
                continue
            if kind == Kind.PANIC.value:
                note.status = FADING
            elif kind == Kind.GLIDE.value:
                if note.key == event.key:
                    note.target_pitch = event.value
            elif kind == Kind.RELEASE_ALL.value or note.key == event.key:
                polyphony.release(engine, note, delay)
        if kind == Kind.PANIC.value and engine.reverb.times_left:
            engine.reverb.hush = 1.0


@kernel
def _change_clip(engine: Record, address: int, length: int, start: int) -> None:
    playing, leaving = engine.clips[0], engine.clips[1]
    if playing.fade >= leaving.fade:
        engine.clips[1] = playing
    if start >= 0:
        playing.position = start
    playing.address, playing.length, playing.fade = address, length, 0.0
