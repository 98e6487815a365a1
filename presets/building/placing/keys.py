"""Each note's key: from its sound, checked against its name and against the other notes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analysis.notes import note_name
from presets.building.hearing import Heard
from presets.building.placing.evidence import harmonic_levels_db
from presets.building.placing.hints import agrees, expected_keys, is_possible
from synth.instrument import KEYS

_COMPARED_NOTES = 3
_DB_PER_SEMITONE = 0.4  # how unlike its neighbours a note is for lying far from them
_CLEAR_DB = 3.0


class Choice(NamedTuple):
    pitch: float | None  # the key with its fraction; None where there is no note
    doubt: str = ""
    key: int | None = None  # where a hint and the sound agree on it


def choose_pitches(notes: Sequence[Heard]) -> tuple[list[Choice], list[str]]:
    expected, warnings = expected_keys(notes)
    choices = [_by_hint(note, key) for note, key in zip(notes, expected, strict=True)]
    for place, key in enumerate(expected):
        if key is None and notes[place].pitch is not None:
            choices[place] = _by_the_others(place, notes, choices)
    return choices, warnings


def keys_of(pitches: Sequence[float]) -> list[int]:
    """Rounded alike, also where the whole instrument is tuned nearly a quarter tone off."""
    mean = np.exp(2j * np.pi * np.array(pitches)).mean()
    offset = np.angle(mean) / (2 * np.pi) if abs(mean) > 0.5 else 0.0
    return [_on_keyboard(pitch - offset) for pitch in pitches]


def _by_hint(note: Heard, key: float | None) -> Choice:
    if key is None:
        return Choice(note.pitch)
    if agrees(note, key):
        return Choice(note.pitch, key=_on_keyboard(key))
    if is_possible(note, key):
        alone = "has no clear pitch" if note.pitch is None else f"sounds like {_name(note.pitch)}"
        doubt = f"taken for {_name(key)} as labelled, though by itself it {alone}"
        return Choice(key, doubt, _on_keyboard(key))
    if note.pitch is None:
        return Choice(None)
    return Choice(note.pitch, f"it sounds {_name(note.pitch)}, but its label means {_name(key)}")


def _by_the_others(place: int, notes: Sequence[Heard], choices: Sequence[Choice]) -> Choice:
    """Of the keys that a note could be, the one on which it is most like its neighbours."""
    note, pitch, lines = notes[place], choices[place].pitch, notes[place].lines
    if pitch is None or lines is None:
        return choices[place]
    octaves = (pitch - 12, pitch + 12) if note.is_harmonic else ()
    rivals = [key for key in (*note.rivals, *octaves) if is_possible(note, key)]
    others = {
        at: (choice.pitch, other.lines)
        for at, (other, choice) in enumerate(zip(notes, choices, strict=True))
        if at != place and choice.pitch is not None and other.lines is not None
    }
    beside = [
        others[at][0]
        for at in (place - 1, place + 1)
        if at in others and notes[max(at, place)].item.follows(notes[min(at, place)].item)
    ]

    def unlikeness_db(key: float) -> float:
        own = harmonic_levels_db(lines, key)
        near = sorted(others.values(), key=lambda other: abs(other[0] - key))[:_COMPARED_NOTES]
        timbre_db = np.median([np.abs(own - harmonic_levels_db(n[1], n[0])).mean() for n in near])
        # In a take, a note mostly lies close to the one before it or the one after.
        leap = min((abs(other - key) for other in beside), default=0)
        return float(timbre_db + _DB_PER_SEMITONE * leap)

    # A low note is unlike high ones anyway, so among files only near neighbours have a say.
    has_neighbours = beside or any(abs(other[0] - pitch) <= 12 for other in others.values())
    lead_db = 0.0
    if rivals and has_neighbours and len(others) >= _COMPARED_NOTES:
        rival = min(rivals, key=unlikeness_db)
        if (lead_db := unlikeness_db(pitch) - unlikeness_db(rival)) > _CLEAR_DB:
            doubt = f"taken for {_name(rival)} to match the others; by itself it sounds like"
            return Choice(rival, f"{doubt} {_name(pitch)}")
    open_keys = rivals if lead_db > 0 else () if beside and lead_db < -_CLEAR_DB else note.rivals
    return Choice(pitch, f"it may be {' or '.join(map(_name, open_keys))}" if open_keys else "")


def _on_keyboard(pitch: float) -> int:
    return min(max(round(pitch), 0), KEYS - 1)


def _name(pitch: float) -> str:
    return note_name(round(pitch))
