"""Each note's key: from its sound, checked against its name and against the other notes."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analysis.notes import note_name
from presets.building.hearing import Heard
from presets.building.placing.evidence import could_be, harmonic_levels_db
from presets.building.sources.names import NAMED
from synth.instrument import KEYS

_SAME_NOTE = 0.75  # semitones
_SHIFTS = (0, 12, -12, 24, -24)  # libraries call middle C anything from C2 to C6
_FEWEST_FOR_A_RULE = 3  # names, to show that they are transposed or that a number is the key
_AS_WRITTEN = 0.75  # the share of names that must be possible, for all to stand as written
_COMPARED_NOTES = 3
_DB_PER_SEMITONE = 0.4  # how unlike its neighbours a note is for lying far from them
_CLEAR_DB = 3.0


class Choice(NamedTuple):
    pitch: float | None  # the key with its fraction; None where there is no note
    doubt: str = ""
    key: int | None = None  # where a hint and the sound agree on it


def choose_pitches(notes: Sequence[Heard]) -> tuple[list[Choice], list[str]]:
    expected, warnings = _expected(notes)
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


def _expected(notes: Sequence[Heard]) -> tuple[list[float | None], list[str]]:
    """Each note's key by the kind of hint that agrees best with the sounds."""
    expected: list[float | None] = [None] * len(notes)
    warnings = []
    kinds = dict.fromkeys(kind for note in notes for kind in note.item.keys)
    rules = [(kind, *_rule(kind, [n for n in notes if kind in n.item.keys])) for kind in kinds]
    for kind, shift, _ in sorted((rule for rule in rules if rule[2]), key=lambda rule: -rule[2]):
        open_places = [
            p for p, n in enumerate(notes) if expected[p] is None and kind in n.item.keys
        ]
        for place in open_places:
            expected[place] = notes[place].item.keys[kind] + shift
        if shift and open_places and not kind.startswith("number"):
            size = {12: "an octave", 24: "two octaves"}.get(abs(shift), f"{abs(shift)} semitones")
            way = "higher" if shift > 0 else "lower"
            warnings.append(f"the notes sound {size} {way} than labelled, and lie where they sound")
    return expected, warnings


def _rule(kind: str, notes: Sequence[Heard]) -> tuple[int, float]:
    """The semitones from this kind of hint to the sound, and how many notes bear it out."""
    gaps = Counter(round(n.pitch - n.item.keys[kind]) for n in notes if n.pitch is not None)
    is_key = not kind.startswith("number")

    def agreeing(shift: int) -> int:
        return sum(_agrees(note, note.item.keys[kind] + shift) for note in notes)

    possible = sum(_is_possible(note, note.item.keys[kind]) for note in notes)
    varies = len({note.item.keys[kind] for note in notes}) > 1
    if possible >= _AS_WRITTEN * len(notes) and (is_key or agreeing(0) > len(notes) / 2):
        return 0, (possible + agreeing(0)) / 2
    shift = max([*_SHIFTS, *gaps], key=agreeing)
    count = agreeing(shift)
    is_rule = varies and count >= _FEWEST_FOR_A_RULE and count > len(notes) / 2
    if is_rule or (kind.startswith(NAMED) and shift in _SHIFTS and count >= len(notes) / 3):
        return shift, count
    # Editors write 60 into every smpl chunk, and most numbers are not keys.
    return 0, 0.5 * (is_key and (varies or len(notes) == 1))


def _agrees(note: Heard, key: float) -> bool:
    return note.pitch is not None and abs(note.pitch - key) < _SAME_NOTE


def _is_possible(note: Heard, key: float) -> bool:
    if _agrees(note, key) or any(abs(rival - key) < _SAME_NOTE for rival in note.rivals):
        return True
    if note.lines is None or not 0 <= key < KEYS:
        return False
    return could_be(note.lines, key, heard=note.pitch, is_harmonic=note.is_harmonic)


def _by_hint(note: Heard, key: float | None) -> Choice:
    if key is None:
        return Choice(note.pitch)
    if _agrees(note, key):
        return Choice(note.pitch, key=_on_keyboard(key))
    if _is_possible(note, key):
        alone = "has no clear pitch" if note.pitch is None else f"sounds like {_name(note.pitch)}"
        doubt = f"taken for {_name(key)} as labelled, though by itself it {alone}"
        return Choice(key, doubt, _on_keyboard(key))
    if note.pitch is None:
        return Choice(None)
    return Choice(note.pitch, f"it sounds {_name(note.pitch)}, but its label means {_name(key)}")


def _by_the_others(place: int, notes: Sequence[Heard], choices: Sequence[Choice]) -> Choice:
    """Of the keys that a note could be, the one on which it is most like its neighbours."""
    note, pitch = notes[place], choices[place].pitch
    if pitch is None or note.lines is None:
        return choices[place]
    lines = note.lines
    rivals = [key for key in (*note.rivals, pitch - 12, pitch + 12) if _is_possible(note, key)]
    others = [
        (choice.pitch, other.lines, abs(at - place) == 1 and other.item.file == note.item.file)
        for at, (other, choice) in enumerate(zip(notes, choices, strict=True))
        if at != place and choice.pitch is not None and other.lines is not None
    ]
    if not rivals or len(others) < _COMPARED_NOTES:
        unsure = note.rivals and f"it may be {_name(note.rivals[0])}"
        return Choice(pitch, unsure or "")

    def unlikeness_db(key: float) -> float:
        own = harmonic_levels_db(lines, key)
        near = sorted(others, key=lambda other: abs(other[0] - key))[:_COMPARED_NOTES]
        timbre_db = np.median([np.abs(own - harmonic_levels_db(n[1], n[0])).mean() for n in near])
        # In a take, a note mostly lies close to the one before it or the one after.
        beside = [other for other in others if other[2]] or near
        return float(timbre_db + _DB_PER_SEMITONE * np.mean([abs(n[0] - key) for n in beside]))

    rival = min(rivals, key=unlikeness_db)
    lead_db = unlikeness_db(pitch) - unlikeness_db(rival)
    if lead_db > _CLEAR_DB:
        doubt = f"taken for {_name(rival)} to match the others; by itself it sounds like"
        return Choice(rival, f"{doubt} {_name(pitch)}")
    is_close = lead_db > (-_CLEAR_DB if rival in note.rivals else 0)
    return Choice(pitch, f"it may be {_name(rival)}" * is_close)


def _on_keyboard(pitch: float) -> int:
    return min(max(round(pitch), 0), KEYS - 1)


def _name(pitch: float) -> str:
    return note_name(round(pitch))
