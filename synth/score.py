"""What to play and when: one note, or a MIDI file."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from analysis.errors import SinewrightError
from analysis.limits import MAX_RENDER_S
from analysis.notes import hz_to_midi
from synth.engine import event
from synth.engine.event import Event
from synth.engine.layout import Kind
from synth.midi_file import read_midi
from synth.performer import NOTE_OFF, NOTE_ON, Performer
from synth.timbre import Timbre
from synth.voicing import Voicing

__all__ = ["Score", "midi_score", "note_score"]

DEFAULT_VELOCITY = 100 / 127
_DRUM_CHANNEL = 9
_WHEEL_VIBRATO_CENTS = 50.0


@dataclass(frozen=True)
class Score:
    events: list[tuple[float, Event]]  # in order of time, in seconds
    wheel: list[tuple[float, float]]  # the modulation wheel's positions, 0 to 1
    length_s: float  # to the last key's release; the sound's tail follows
    warnings: tuple[str, ...] = ()


def note_score(frequency_hz: float, held_s: float, *, velocity: float = DEFAULT_VELOCITY) -> Score:
    if not 0 < held_s <= MAX_RENDER_S:
        raise SinewrightError(f"a note can be held for up to {MAX_RENDER_S:,.0f} s, not {held_s:g}")
    if not 0.01 <= frequency_hz <= 1e6:
        raise SinewrightError(f"{frequency_hz:g} Hz is outside the range of 0.01 Hz to 1 MHz")
    start = event.note_on(0, hz_to_midi(frequency_hz), velocity)
    return Score([(0.0, start), (held_s, event.note_off(0))], [], held_s)


def midi_score(path: str | Path, voicing: Voicing, *, drums: bool = False) -> Score:
    """A MIDI file as played with a voicing's mono mode and bend range."""
    midi = read_midi(path)
    events: list[tuple[float, Event]] = []
    wheel = [(0.0, 0.0)]
    now_s = 0.0

    def turn_wheel(position: float) -> None:
        if position != wheel[-1][1]:
            wheel.append((now_s, position))

    performer = Performer(lambda sent: events.append((now_s, sent)), turn_wheel, voicing)
    skipped_drums = False
    for now_s, message in _without_early_offs(midi.messages):  # noqa: B007 - read above
        if drums or message[0] & 0x0F != _DRUM_CHANNEL:
            performer.receive(message)
        else:
            skipped_drums = True
    now_s = midi.length_s
    performer.let_go()
    if not any(sent.kind == Kind.NOTE_ON for _, sent in events):
        cause = " but drums, which are skipped unless asked for" if skipped_drums else ""
        raise SinewrightError(f"{path} holds no notes{cause}")
    return Score(events, wheel[1:], midi.length_s, midi.warnings)


def _without_early_offs(messages: list[tuple[float, bytes]]) -> list[tuple[float, bytes]]:
    """Where a key is struck again before its note-off, that off must not end the new note.

    Such offs are dropped only once every note has had one, so a doubled note-on cannot stick.
    """
    unended: Counter[tuple[int, int]] = Counter()
    early: dict[tuple[int, int], list[int]] = {}  # the places of offs that left a note unended
    dropped: set[int] = set()
    for place, (_, message) in enumerate(messages):
        kind, key = message[0] & 0xF0, (message[0] & 0x0F, message[1])
        if kind == NOTE_ON and message[2]:
            unended[key] += 1
        elif kind in (NOTE_ON, NOTE_OFF) and unended[key]:
            unended[key] -= 1
            if unended[key]:
                early.setdefault(key, []).append(place)
            else:
                dropped.update(early.pop(key, ()))
    return [timed for place, timed in enumerate(messages) if place not in dropped]


def with_wheel(timbre: Timbre, position: float) -> Timbre:
    """The modulation wheel morphs the rest of the way to the partner; without one, adds vibrato."""
    voicing = timbre.voicing
    if position == 0:
        return timbre
    if timbre.partner is not None:
        return timbre.voiced(morph=min(voicing.morph + position * (1 - voicing.morph), 1.0))
    return timbre.voiced(vibrato_cents=max(voicing.vibrato_cents, position * _WHEEL_VIBRATO_CENTS))
