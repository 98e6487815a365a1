"""Note names, MIDI numbers and frequencies. A4 is 440 Hz and C4 is MIDI 60."""

import math
import re

from analysis.arguments import checked_count, checked_number
from analysis.errors import SinewrightError

__all__ = ["hz_to_midi", "midi_to_hz", "nearest_note", "note_name", "parse_note"]

_FURTHEST_NOTE = 12_000  # its frequency is still a float
_NAMES = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")
_ACCIDENTALS = {"": 0, "#": 1, "♯": 1, "s": 1, "b": -1, "♭": -1}


def midi_to_hz(note: float) -> float:
    if not abs(checked_number(note, "a note")) < _FURTHEST_NOTE:
        raise SinewrightError(f"there is no note number {note}")
    return float(440.0 * 2.0 ** ((note - 69) / 12))


def hz_to_midi(frequency_hz: float) -> float:
    if not 0 < (ratio := checked_number(frequency_hz, "a frequency") / 440.0) < math.inf:
        raise SinewrightError(f"a frequency must be above 0 Hz and finite, not {frequency_hz}")
    return 69 + 12 * math.log2(ratio)


def nearest_note(frequency_hz: float) -> tuple[int, float]:
    """The nearest MIDI note, and how many cents the frequency lies above it."""
    exact = hz_to_midi(frequency_hz)
    return round(exact), 100 * (exact - round(exact))


def note_name(note: int) -> str:
    note = checked_count(note, "a note", -_FURTHEST_NOTE, _FURTHEST_NOTE)
    return f"{_NAMES[note % 12]}{note // 12 - 1}"


def parse_note(text: str) -> int:
    """The MIDI number of `A4`, `c#3`, `Bb-1` or `60`."""
    word = text.strip()
    note = -1
    if named := re.fullmatch(r"([A-Ga-g])([#♯sb♭]?)(-?[0-9])", word):
        letter, accidental, octave = named.groups()
        note = _NAMES.index(letter.upper()) + _ACCIDENTALS[accidental] + 12 * (int(octave) + 1)
    elif re.fullmatch(r"[0-9]{1,3}", word):
        note = int(word)
    if not 0 <= note <= 127:
        raise SinewrightError(f"{text!r} is not a note from C-1 to G9, such as A4, C#3 or Bb2")
    return note
