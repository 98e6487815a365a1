"""From sources to notes on their keys: hear each, let them check each other, hear some again."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from analysis.errors import SinewrightError
from analysis.progress import Progress, stage
from presets.building.hearing import Heard, hear, hear_or_split
from presets.building.placing.keys import Choice, choose_pitches, keys_of
from presets.building.sources.files import check_count
from presets.building.sources.item import Item
from presets.building.workers import in_parallel
from presets.timbre_file import is_timbre_file, load_instrument
from synth.instrument import Note

_FIRST_HEARING = 0.9  # of the progress
_MIXED_SHARE = 0.25


class Collected(NamedTuple):
    note: Note  # its velocity is only set where the item has one
    item: Item


def collect(
    items: Sequence[Item], warnings: list[str], progress: Progress, *, holds: bool | None = None
) -> list[Collected]:
    """holds: whether the notes are held or die away. Default: as most of them do."""
    stored = [item for item in items if not item.audio and is_timbre_file(item.file)]
    recorded = [item for item in items if item not in stored]
    notes = _hear_all(recorded, warnings, stage(progress, 0, _FIRST_HEARING))
    choices, remarks = choose_pitches(notes)
    warnings += remarks
    holds = _most_hold(notes, warnings) if holds is None else holds

    def settle(pair: tuple[Heard, Choice], progress: Progress) -> tuple[Heard, Choice]:
        note, choice = pair
        is_settled = note.timbre and note.pitch == choice.pitch and note.timbre.holds == holds
        if is_settled or choice.pitch is None:
            return pair
        again = hear(note.item, progress, key=choice.pitch, holds=holds)
        if not again.timbre:
            return note, choice if note.pitch == choice.pitch else Choice(note.pitch, choice.doubt)
        return replace(again, warnings=note.warnings), choice

    pairs = list(zip(notes, choices, strict=True))
    pairs = in_parallel(settle, pairs, stage(progress, _FIRST_HEARING, 1))
    return [*_on_keys(pairs, warnings), *(n for item in stored for n in _stored(item, warnings))]


def _hear_all(items: Sequence[Item], warnings: list[str], progress: Progress) -> list[Heard]:
    # A take is quick to split and slow to analyse, and a few files may well be takes.
    share = min(len(items) / 12, 0.95)
    first = in_parallel(hear_or_split, items, stage(progress, 0, share))
    cut = [item for each in first if isinstance(each, list) for item in each]
    check_count(len(cut) + sum(isinstance(each, Heard) and bool(each.timbre) for each in first))
    later = iter(in_parallel(hear, cut, stage(progress, share, 1)))
    notes: list[Heard] = []
    for each in first:
        if isinstance(each, Heard):
            notes.append(each)
        else:
            notes += [next(later) for _ in each]
            remarks = each[0].audio.warnings if each[0].audio else ()
            warnings += [f"{Path(each[0].file).name}: {remark}" for remark in remarks]
    return notes


def _most_hold(notes: Sequence[Heard], warnings: list[str]) -> bool:
    held = [note.timbre.holds for note in notes if note.timbre]
    share = float(np.mean(held)) if held else 1.0
    if _MIXED_SHARE < share < 1 - _MIXED_SHARE:
        verdict = "are held" if share > 0.5 else "die away"
        warnings.append(
            f"{sum(held)} of {len(held)} notes seem held; in the instrument all {verdict}"
        )
    return share > 0.5


def _on_keys(pairs: Sequence[tuple[Heard, Choice]], warnings: list[str]) -> list[Collected]:
    pitches = [note.pitch for note, _ in pairs if note.pitch is not None]
    keys = iter(keys_of(pitches) if pitches else ())
    collected = []
    for heard, choice in pairs:
        item = heard.item
        if not heard.timbre:
            named = "" if item.file in heard.failure else f"{item.label}: "
            warnings.append(f"skipped: {named}{heard.failure}")
            continue
        key = next(keys)
        key = key if choice.key is None else choice.key
        note = Note(heard.timbre, key, item.velocity or 1, item.level_db, item.label, choice.doubt)
        collected.append(Collected(note, item))
        warnings += [f"{item.label}: {text}" for text in (*heard.warnings, choice.doubt) if text]
    return collected


def _stored(item: Item, warnings: list[str]) -> list[Collected]:
    """The notes of a timbre file. Those of an instrument keep their places."""
    try:
        instrument = load_instrument(item.file)
    except SinewrightError as error:
        warnings.append(f"skipped: {error}")
        return []
    if len(instrument.notes) > 1:
        return [Collected(note, replace(item, velocity=note.velocity)) for note in instrument.notes]
    note = instrument.notes[0]
    if note.timbre.root_hz is None:
        note = replace(note, key=round(next(iter(item.keys.values()), note.key)))
    return [Collected(replace(note, velocity=item.velocity or 1, source=item.label), item)]
