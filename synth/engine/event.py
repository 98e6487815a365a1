"""What a host tells the engine. `Kind` says what each field holds."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from synth.engine.layout import LIVE_BANK, OWN_BANK, Kind

OWN_CHANNEL = OWN_BANK  # for the window's keys


class Event(NamedTuple):
    kind: Kind
    key: int = 0
    channel: int = OWN_CHANNEL
    value: float = 0.0
    amount: float = 0.0


def midi(message: Sequence[int], bank: int = LIVE_BANK) -> Event:
    return Event(Kind.MIDI, int.from_bytes(bytes(message), "little"), bank)


def note_on(key: int, pitch: float | None, velocity: float, channel: int = OWN_CHANNEL) -> Event:
    """A note finer than MIDI's: any pitch, or None for the key's in the tuning."""
    return Event(Kind.NOTE_ON, key, channel, math.nan if pitch is None else pitch, velocity)


def note_off(key: int, channel: int = OWN_CHANNEL) -> Event:
    return Event(Kind.NOTE_OFF, key, channel)


def wheel(position: float) -> Event:
    return Event(Kind.WHEEL, value=position)


def tempo(bpm: float, beats: float = math.nan) -> Event:
    return Event(Kind.TEMPO, value=bpm, amount=beats)


def let_go(channel: int, channels: int = 1) -> Event:
    return Event(Kind.LET_GO, channels, channel)
