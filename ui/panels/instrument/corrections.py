"""Changes to the notes on the map."""

from dataclasses import replace
from typing import Any

import numpy as np

from analysis.errors import SinewrightError
from analysis.notes import hz_to_midi
from synth.edits.partials import room_for_partials
from synth.instrument import Instrument
from synth.timbre import Timbre

# The mistakes of pitch finding, in semitones, and the factor on the root that each stands for.
_MISTAKES = {12: 2.0, 19: 3.0, 24: 4.0, -12: 1 / 2, -19: 1 / 3, -24: 1 / 4}
_FROM_A_HARMONIC = 0.2


def with_note(instrument: Instrument, place: int, **changes: Any) -> Instrument:
    notes = list(instrument.notes)
    notes[place] = replace(notes[place], **changes)
    return replace(instrument, notes=tuple(notes))


def without_note(instrument: Instrument, place: int) -> Instrument:
    if len(instrument.notes) == 1:
        raise SinewrightError("the only note cannot be deleted")
    return replace(instrument, notes=instrument.notes[:place] + instrument.notes[place + 1 :])


def moved(instrument: Instrument, place: int, key: int, velocity: int) -> Instrument:
    """A note at another spot, no longer in doubt.

    A recording moved an octave, a twelfth or two octaves from its root was misheard, and keeps
    its frequencies. Any other is transposed, so that its new key is in tune.
    """
    note = instrument.notes[place]
    if (key, velocity) == (note.key, note.velocity):
        return instrument
    timbre = note.timbre
    changes = {"key": key, "velocity": velocity, "doubt": ""}
    if key != note.key and timbre.recording and timbre.root_hz:
        factor = _MISTAKES.get(round(key - hz_to_midi(timbre.root_hz)))
        if factor:  # its harmonics get other numbers
            rerooted = _rerooted(timbre, timbre.root_hz * factor, factor)
            return with_note(instrument, place, timbre=rerooted, outline_db=(), **changes)
    return with_note(instrument, place, **changes)


def _rerooted(timbre: Timbre, root_hz: float, factor: float) -> Timbre:
    """The same sound, with the harmonics of the new root first and the other partials after."""
    ratios = timbre.ratios / factor
    numbers = ratios.round().astype(int)
    fits = (np.abs(ratios - numbers) < _FROM_A_HARMONIC) & (numbers >= 1)
    power = (timbre.a**2 + timbre.b**2).sum(axis=0)
    # Silent columns fill the harmonics that are missing, as far as there is room.
    spare = room_for_partials(timbre) - timbre.partials
    harmonics = {int(numbers[at]): int(at) for at in np.argsort(power) if fits[at]}
    kept = [n for rank, n in enumerate(sorted(harmonics), 1) if n - rank <= spare]
    columns = [harmonics.get(number, -1) for number in range(1, max(kept, default=0) + 1)]
    columns += sorted(set(np.flatnonzero(power).tolist()) - set(columns))
    if not columns:
        return replace(timbre, root_hz=root_hz)
    taken = np.array(columns)
    new_numbers = {old + 1: new for new, old in enumerate(columns, 1)}
    return replace(
        timbre,
        a=timbre.a[:, taken] * (taken >= 0),
        b=timbre.b[:, taken] * (taken >= 0),
        ratios=np.where(taken >= 0, ratios[taken], np.arange(1, len(taken) + 1)),
        root_hz=root_hz,
        outline=None,
        muted=frozenset(new_numbers[n] for n in timbre.muted if n in new_numbers),
        soloed=frozenset(new_numbers[n] for n in timbre.soloed if n in new_numbers),
    )
