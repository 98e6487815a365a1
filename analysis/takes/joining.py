"""Which neighbouring pieces of a take are one note."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.notes import hz_to_midi
from analysis.tone.pitch.identify import estimate_pitch

ATTACK = 1.0  # the change of a piece that is struck anew or follows a silence

_OTHER_KEY = 0.6  # semitones
_WIDEST_STEP = 7.5  # a larger leap may be one note whose partials shift, as a sitar's do
_LEAP_CHANGE = 0.3
_FEW_PIECES = 3
_STEADY = 0.3  # semitones between the halves of a piece
_CLEAR_STEP = 0.8
_HEARD_S = 0.5
_OVERHANG_S = 0.04  # of the note before, which says nothing about this one
_TAIL_DB = 18.0  # a piece this far below its neighbour is only that note's start or end
_BREATH_DB = 12.0
_STRAY_DB = -25.0
_RISING_DB = 3.0
_ATTACK_S = 0.3
_ORNAMENT_SHARE = 0.25  # of the length of the note that it leads into or ends
_LONGEST_BEAT_S = 1.0
_OVER_GAP = 4.0  # in RMS: what rises less above a gap was there all along


class Piece(NamedTuple):
    start: int
    end: int  # the sample past its last
    pitch: float | None  # the key with its fraction; None for a noise
    level_db: float  # against the loudest
    change: float  # the share of the power that came or went as it began


def pitch_of(samples: Floats, rate_hz: float) -> float | None:
    skipped = min(round(_OVERHANG_S * rate_hz), len(samples) // 5)
    found_hz = estimate_pitch(samples[skipped : skipped + round(_HEARD_S * rate_hz)], rate_hz)
    return hz_to_midi(found_hz) if found_hz else None


def joined(pieces: list[Piece], samples: Floats, rate_hz: float) -> list[Piece]:
    notes: list[Piece] = []
    for place, later in enumerate(pieces):
        earlier = notes[-1] if notes else None
        is_last = place + 1 == len(pieces) or pieces[place + 1].start > later.end
        if earlier is None:
            notes.append(later)
        elif _continues(earlier, later, samples, rate_hz, is_last):
            notes[-1] = _whole(earlier, later, earlier.pitch)
        elif (len(notes) == 1 or notes[-2].end < earlier.start) and _leads_in(
            earlier, later, rate_hz
        ):
            notes[-1] = _whole(earlier, later, later.pitch)
        else:
            notes.append(later)
    # What is both faint and brief beside the loudest note is a creak, or the last of a ring.
    loudest = max(notes, key=lambda note: note.level_db, default=None)
    notes = [
        n
        for n in notes
        if n.level_db > _STRAY_DB or not (loudest and _is_ornament(n, loudest, rate_hz))
    ]
    if 1 < len(notes) <= _FEW_PIECES and _only_wavers(notes, samples, rate_hz):
        return [_whole(notes[0], notes[-1], notes[0].pitch)]
    return notes


def _only_wavers(pieces: list[Piece], samples: Floats, rate_hz: float) -> bool:
    """Whether all there is, is one breath or blow whose pitch slides or is hard to tell."""
    if any(piece.change == ATTACK for piece in pieces[1:]):
        return False
    for piece in pieces:
        early, late = (
            pitch_of(half, rate_hz) for half in np.array_split(samples[piece.start : piece.end], 2)
        )
        if (
            early is None
            or late is None
            or abs(late - early) > _STEADY
            or piece.level_db < -_TAIL_DB
        ):
            return True
    return any(_step(*pair) < _CLEAR_STEP for pair in pairwise(pieces))


def _whole(earlier: Piece, later: Piece, pitch: float | None) -> Piece:
    return earlier._replace(
        end=later.end, pitch=pitch, level_db=max(earlier.level_db, later.level_db)
    )


def _continues(
    earlier: Piece, later: Piece, samples: Floats, rate_hz: float, is_last: bool
) -> bool:
    is_tail = later.level_db < earlier.level_db - _TAIL_DB
    if later.start > earlier.end:
        gap, sound = samples[earlier.end : later.start], samples[later.start : later.end]
        is_beat = len(gap) < _LONGEST_BEAT_S * rate_hz and sound.std() < _OVER_GAP * gap.std()
        return is_tail and is_beat and (later.pitch is None or _step(earlier, later) < _OTHER_KEY)
    if later.change == ATTACK:
        is_rising = earlier.level_db < later.level_db - _RISING_DB
        is_early = is_rising and _length(earlier) < _ATTACK_S * rate_hz
        is_echo = is_tail and later.pitch is None
        return is_echo or (is_early and _step(earlier, later) < _OTHER_KEY)
    if later.pitch is None or (step := _step(earlier, later)) < _OTHER_KEY:
        return True
    if earlier.pitch is None:
        return False
    is_fall = is_last and _is_ornament(later, earlier, rate_hz)
    return is_fall or (step > _WIDEST_STEP and later.change < _LEAP_CHANGE)


def _leads_in(first: Piece, note: Piece, rate_hz: float) -> bool:
    """Whether the first piece after a silence is a breath or a scoop."""
    if first.end < note.start or note.pitch is None:
        return False
    is_faint = first.level_db < note.level_db - _BREATH_DB
    if first.pitch is None:
        return is_faint and _length(first) < _ATTACK_S * rate_hz
    return _is_ornament(first, note, rate_hz) and (is_faint or note.change != ATTACK)


def _is_ornament(piece: Piece, note: Piece, rate_hz: float) -> bool:
    return _length(piece) < min(_ATTACK_S * rate_hz, _ORNAMENT_SHARE * _length(note))


def _step(earlier: Piece, later: Piece) -> float:
    if earlier.pitch is None or later.pitch is None:
        return np.inf
    return abs(later.pitch - earlier.pitch)


def _length(piece: Piece) -> int:
    return piece.end - piece.start
