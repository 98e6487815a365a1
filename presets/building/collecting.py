"""From sources to notes on their keys: hear each, let them check each other, hear some again."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from analysis.errors import SinewrightError
from analysis.progress import Progress, stage
from presets.building.hearing import Heard, hear, hear_or_split
from presets.building.placing.keys import Choice, choose_pitches, keys_of
from presets.building.sources.files import check_count
from presets.building.sources.item import Item
from presets.timbre_file import is_timbre_file, load_instrument
from presets.workers.sharing import in_parallel
from synth.instrument import Note

_FIRST_HEARING = 0.9  # of the progress
_MIXED_SHARE = 0.25
_MOST_SLIPS = 8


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
    unsettled = {
        place: (note.item, choice.pitch, holds)
        for place, (note, choice) in enumerate(zip(notes, choices, strict=True))
        if choice.pitch is not None
        and not (note.timbre and note.pitch == choice.pitch and holds in (None, note.timbre.holds))
    }
    again = in_parallel(_hear_as, list(unsettled.values()), stage(progress, _FIRST_HEARING, 1))
    for place, note in zip(unsettled, again, strict=True):
        if note.timbre:
            notes[place] = replace(note, warnings=notes[place].warnings)
    pairs = list(zip(notes, choices, strict=True))
    return [*_on_keys(pairs, warnings), *(n for item in stored for n in _stored(item, warnings))]


def _hear_all(items: Sequence[Item], warnings: list[str], progress: Progress) -> list[Heard]:
    # A take is quick to split and slow to analyse, and a few files may well be takes.
    share = min(len(items) / 12, 0.95)
    first = in_parallel(hear_or_split, items, stage(progress, 0, share), check=_check_count)
    cut = [item for each in first if isinstance(each, list) for item in each]
    _check_count(first)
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


def _check_count(found: Sequence[Heard | list[Item]]) -> None:
    """Early, before a folder of whole pieces of music has filled the memory."""
    check_count(sum(len(each) if isinstance(each, list) else bool(each.timbre) for each in found))


def _hear_as(job: tuple[Item, float, bool | None], progress: Progress) -> Heard:
    item, key, holds = job
    return hear(item, progress, key=key, holds=holds)


def _most_hold(notes: Sequence[Heard], warnings: list[str]) -> bool | None:
    """None where so many go each way that it is no slip of the analysis, but meant."""
    held = [note.timbre.holds for note in notes if note.timbre]
    fewer, most_hold = min(sum(held), len(held) - sum(held)), 2 * sum(held) > len(held)
    if fewer <= _MIXED_SHARE * len(held):
        return most_hold
    verdict = "all are held" if most_hold else "all die away"
    verdict = "each stays as it is" if fewer > _MOST_SLIPS else verdict
    warnings.append(f"{sum(held)} of {len(held)} notes seem held; in the instrument {verdict}")
    return None if fewer > _MOST_SLIPS else most_hold


def _on_keys(pairs: Sequence[tuple[Heard, Choice]], warnings: list[str]) -> list[Collected]:
    pitches = [note.pitch for note, _ in pairs if note.pitch is not None]
    keys = iter(keys_of(pitches) if pitches else ())
    collected = []
    for heard, choice in pairs:
        item = heard.item
        if not heard.timbre:
            named = "" if item.file in heard.failure else f"{item.label}: "
            # Advice on how to play does not fit a cough in a take.
            cause = heard.failure if item.start_s is None else heard.failure.partition(";")[0]
            warnings.append(f"skipped: {named}{cause}")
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
