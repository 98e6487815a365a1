"""What Python tells the callback. The makers here keep every value within safe bounds."""

import math
from typing import NamedTuple

from synth.engine.layout import CHANNELS, Kind

OWN_CHANNEL = CHANNELS - 1  # for notes that do not come from MIDI
_FARTHEST_SEMITONES = 256.0


class Event(NamedTuple):
    kind: Kind
    key: int = 0  # names a note from its start to its end
    channel: int = OWN_CHANNEL
    value: float = 0.0
    amount: float = 0.0


def note_on(key: int, pitch: float, velocity: float, channel: int = OWN_CHANNEL) -> Event:
    return Event(Kind.NOTE_ON, key, channel % CHANNELS, _bounded(pitch), _bounded(velocity, 1.0))


def note_off(key: int) -> Event:
    return Event(Kind.NOTE_OFF, key)


def glide(key: int, pitch: float) -> Event:
    return Event(Kind.GLIDE, key, value=_bounded(pitch))


def bend(channel: int, semitones: float) -> Event:
    return Event(Kind.BEND, channel=channel % CHANNELS, value=_bounded(semitones))


def _bounded(value: float, limit: float = _FARTHEST_SEMITONES) -> float:
    return 0.0 if math.isnan(value) else min(max(value, -limit), limit)
