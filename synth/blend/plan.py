"""All that is worked out about an instrument's notes before they are blended."""

import itertools
from collections.abc import Hashable
from dataclasses import dataclass, replace

import numpy as np

from analysis.arrays import Integers
from synth.audible import unmuted
from synth.blend.body import formant_gains
from synth.blend.columns import Columns, common_columns
from synth.blend.neighbours import neighbour_map
from synth.instrument import KEYS, Instrument, Note
from synth.morph import attack_end_s
from synth.timbre import Timbre


@dataclass(frozen=True)
class PlannedNote:
    note: Note
    heard: Timbre  # without its muted partials; the same object for as long as it holds
    columns: Columns
    attack_s: float
    body: np.ndarray | None = None  # float32 (keys, K) gains, a row for each key
    body_first_key: int = 0


@dataclass(frozen=True)
class Plan:
    identity: Hashable
    notes: list[PlannedNote]  # the takes of one place stand together
    first_takes: Integers  # (places + 1,)
    pace_per_octave: float

    @property
    def neighbour_map(self) -> tuple[np.ndarray, np.ndarray]:
        firsts = (self.notes[index].note for index in self.first_takes[:-1])
        return neighbour_map(tuple((note.key, note.velocity) for note in firsts))


def plan_of(instrument: Instrument, before: Plan | None = None) -> Plan:
    """`before` itself if only settings have changed since."""
    notes = sorted(instrument.notes, key=_place)
    spectra = [_spectrum_identity(note.timbre) for note in notes]
    keeps_formants = instrument.voicing.keep_formants
    identity = (*spectra, *((*_place(note), note.level_db) for note in notes), keeps_formants)
    if before and before.identity == identity:
        return before
    known = {
        _spectrum_identity(each.note.timbre): each for each in (before.notes if before else ())
    }
    heard = [
        known[spectrum].heard if spectrum in known else unmuted(note.timbre)
        for note, spectrum in zip(notes, spectra, strict=True)
    ]
    planned = [
        PlannedNote(note, timbre, columns, attack_end_s(timbre))
        for note, timbre, columns in zip(notes, heard, common_columns(heard), strict=True)
    ]
    if keeps_formants:
        keys = np.arange(KEYS, dtype=float)
        planned = [
            replace(p, body=formant_gains(p.heard, keys).astype(np.float32)) for p in planned
        ]
    takes = [len(list(group)) for _, group in itertools.groupby(notes, _place)]
    return Plan(identity, planned, np.cumsum([0, *takes], dtype=np.int64), 0.0)


def _spectrum_identity(timbre: Timbre) -> Hashable:
    """Edits share the arrays that they leave alone, and a plan keeps its arrays alive."""
    arrays = timbre.a, timbre.b, timbre.times_s, timbre.ratios, timbre.pitch, timbre.noise
    course = timbre.holds, tuple(timbre.loop_s or ()), timbre.root_hz, timbre.recording
    return *map(id, arrays), *course, frozenset(timbre.muted), frozenset(timbre.soloed)


def _place(note: Note) -> tuple[int, int]:
    return note.key, note.velocity
