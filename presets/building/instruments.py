"""Making an instrument, and adding to one."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analysis.arguments import checked_array
from analysis.errors import SinewrightError
from analysis.progress import Progress, no_progress
from analysis.reading import Audio
from presets.building import levels
from presets.building.placing.velocities import layered_velocities, velocities_among
from presets.building.sources.files import Source, gather
from presets.building.sources.item import Gathered, Item
from synth.instrument import Instrument, Note, Sound
from synth.timbre import Timbre
from synth.voicing import Voicing

_NEIGHBOUR_KEYS = 4.0
_SAME_GAIN_DB = 6.0  # new notes that stray further were recorded at another gain


class Built(NamedTuple):
    instrument: Instrument
    warnings: tuple[str, ...]


def build_instrument(
    sources: Source | Iterable[Source],
    *,
    even_levels: bool = False,
    progress: Progress | None = None,
) -> Built:
    """An instrument from recordings of one note or of many, folders, timbre files or an SFZ.

    What cannot be used is left out, and named in the warnings.
    even_levels: make all keys equally loud. Default: keep the levels that they were played at.
    """
    return build_with_files(sources, even_levels=even_levels, progress=progress)[0]


def build_from_samples(
    samples: ArrayLike,
    rate_hz: int,
    *,
    name: str = "take",
    even_levels: bool = False,
    progress: Progress | None = None,
) -> Built:
    """The same from the (N,) samples of a take."""
    item = Item(file=name, audio=Audio(checked_array(samples, "the samples"), rate_hz))
    return _build(Gathered([item]), name, even_levels, progress)[0]


def build_with_files(
    sources: Source | Iterable[Source], *, even_levels: bool, progress: Progress | None
) -> tuple[Built, list[Item]]:
    """As `build_instrument`, with what each note was made from."""
    listed = _listed(sources)
    paths = [Path(os.path.abspath(each)) for each in listed if not isinstance(each, Audio)]  # noqa: PTH100
    name = "" if not paths else paths[0].stem if len(paths) == 1 else paths[0].parent.name
    return _build(gather(listed), name, even_levels, progress)


def add_notes(
    sound: Sound, sources: Source | Iterable[Source], *, progress: Progress | None = None
) -> Built:
    """The instrument with the notes of these sources after its own. An `Audio` is a take."""
    instrument, gathered = Instrument.of(sound), gather(_listed(sources))
    notes, _ = _placed(gathered, _recorded(instrument), progress)
    return Built(_joined(instrument, notes), tuple(gathered.warnings))


def add_timbre(
    sound: Sound,
    timbre: Timbre,
    *,
    key: int | None = None,
    velocity: int | None = None,
    source: str = "",
) -> Instrument:
    """The instrument with one more note, its last, at a level that suits its neighbours.

    key: default: the timbre's own pitch, or middle C.
    velocity: default: for a recording, by its level and brightness; else the nearest note's.
    """
    instrument = Instrument.of(sound)
    key = Instrument.of(timbre).notes[0].key if key is None else key
    note = Note(timbre, key, source=source or timbre.name)
    nearest = instrument.notes[instrument.nearest_place(key, levels.FIRM_VELOCITY)]
    if velocity is None and timbre.recording and nearest.timbre.recording:
        velocity = velocities_among(_recorded(instrument), [note], [False])[0]
    note = replace(note, velocity=nearest.velocity if velocity is None else velocity)
    return _joined(instrument, [note])


def _build(
    gathered: Gathered, name: str, even_levels: bool, progress: Progress | None
) -> tuple[Built, list[Item]]:
    placed, items = _placed(gathered, (), progress)
    notes, were_flat = levels.with_rising_layers(placed)
    if were_flat:
        gathered.warnings.append(
            "the soft notes were as loud as the loud ones, and are turned down"
        )
    order = sorted(range(len(notes)), key=lambda place: (notes[place].key, notes[place].velocity))
    # The frames hold each note's own attack, which an envelope's would blunt.
    voicing = Voicing(**{"attack_s": 0.0, **gathered.settings})  # type: ignore[arg-type]
    instrument = Instrument(notes=tuple(notes[at] for at in order), voicing=voicing, name=name)
    instrument = levels.with_even_levels(instrument) if even_levels else instrument
    built = Built(levels.at_standard_level(instrument), tuple(gathered.warnings))
    return built, [items[at] for at in order]


def _placed(
    gathered: Gathered, known: Sequence[Note], progress: Progress | None
) -> tuple[list[Note], list[Item]]:
    from presets.building.collecting import collect  # which brings in the whole analysis

    held = [note.timbre.holds for note in known]
    holds = 2 * sum(held) > len(held) if held else None
    collected = collect(gathered.items, gathered.warnings, progress or no_progress, holds=holds)
    if not collected:
        causes = [warning.removeprefix("skipped: ") for warning in gathered.warnings]
        more = f" (and {len(causes) - 1} more)" * (len(causes) > 1)
        raise SinewrightError(f"there is no note to use: {(*causes, 'no source')[0]}{more}")
    notes, items = [each.note for each in collected], [each.item for each in collected]
    if places := [place for place, item in enumerate(items) if not item.velocity]:
        known = [*known, *(note for note, item in collected if item.velocity)]
        unknown = [notes[place] for place in places]
        follows = [at > 0 and items[at].follows(items[at - 1]) for at in places]
        velocities = (
            velocities_among(known, unknown, follows)
            if known
            else layered_velocities(unknown, follows)
        )
        for place, velocity in zip(places, velocities, strict=True):
            notes[place] = replace(notes[place], velocity=velocity)
    return notes, items


def _joined(instrument: Instrument, notes: Sequence[Note]) -> Instrument:
    """Recordings keep their levels against each other; a drawn timbre has none to keep."""
    old = instrument.notes
    levels_db, gains_db = levels.played_db(old), np.array([note.level_db for note in old])
    places = [(note.key, note.velocity, _NEIGHBOUR_KEYS) for note in notes]
    wanted_db = np.array([levels.level_at(old, levels_db, *place) for place in places])
    nearest = [instrument.nearest_place(note.key, note.velocity) for note in notes]
    lacking_db = wanted_db - levels.played_db(notes)
    raise_db = gains_db[nearest]
    if abs(stray_db := np.median(lacking_db - raise_db)) > _SAME_GAIN_DB:
        raise_db += stray_db
    are_recorded = [
        bool(n.timbre.recording and old[at].timbre.recording)
        for n, at in zip(notes, nearest, strict=True)
    ]
    added = levels.raised(notes, np.where(are_recorded, raise_db, lacking_db))
    return replace(instrument, notes=old + added)


def _recorded(instrument: Instrument) -> list[Note]:
    """The level and brightness of a drawn timbre tell nothing of a dynamic."""
    return [note for note in instrument.notes if note.timbre.recording]


def _listed(sources: Source | Iterable[Source]) -> list[Source]:
    return [sources] if isinstance(sources, str | Path | Audio) else list(sources)
