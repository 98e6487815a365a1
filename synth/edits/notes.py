"""Takes an edit of a timbre to the notes of an instrument."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from analysis.arrays import to_db
from analysis.errors import SinewrightError
from analysis.notes import note_name
from synth.audible import audible
from synth.edits.scope import Edit
from synth.instrument import TOP_VELOCITY, Instrument
from synth.voicing import SETTINGS

_LEVEL = SETTINGS["level_db"]


def edit_notes(
    instrument: Instrument,
    edit: Edit,
    places: Iterable[int],
    passed_over: Callable[[str], object] = lambda _why: None,
) -> Instrument:
    """The edit made to the notes at `places`. Settings and names are taken from the first.

    A note that refuses it, as a high one with few partials may, stays as it is and is named to
    `passed_over`. Only if all refuse is the error raised.
    """
    edited, refusals = {}, {}
    for place in places:
        try:
            edited[place] = edit(instrument.timbre_of(place))
        except SinewrightError as error:
            refusals[note_name(instrument.notes[place].key)] = error
    if not edited:
        raise next(iter(refusals.values()))
    if refusals:
        passed_over(f"left as before: {', '.join(refusals)} ({next(iter(refusals.values()))})")
    first = next(iter(edited))
    result = instrument.with_timbre(first, edited[first])
    if len(instrument.notes) == 1:
        return result
    notes, level_db, rescaled = list(instrument.notes), instrument.voicing.level_db, False
    for place, timbre in edited.items():
        if timbre is instrument.timbre_of(place):
            continue
        note = replace(notes[place], timbre=timbre)
        # A level that makes up for new coefficients belongs to that note, not to them all.
        if timbre.voicing.level_db != level_db and timbre.cells is not notes[place].timbre.cells:
            own_db = note.level_db + timbre.voicing.level_db - level_db
            note = replace(note, level_db=min(max(own_db, _LEVEL.low), _LEVEL.high))
            rescaled = True
        notes[place] = note
    if tuple(notes) == instrument.notes:
        return instrument
    result = replace(result, notes=tuple(notes))
    return result.voiced(level_db=level_db) if rescaled else result


def flattened(instrument: Instrument) -> Instrument:
    """What is heard of each note, blended with the partner as that sounds at the note's place."""
    partner, timbres = instrument.partner, []
    for place, note in enumerate(instrument.notes):
        timbre = instrument.timbre_of(place)
        if partner:
            # A note's coefficients are those at its own velocity, and the partner's at the top.
            other = partner.timbre_at(note.key, note.velocity)
            level_db = other.voicing.level_db - note.level_db
            level_db += 2 * float(to_db(note.velocity / TOP_VELOCITY))
            level_db = min(max(level_db, _LEVEL.low), _LEVEL.high)
            timbre = timbre.revised(partner=other.voiced(level_db=level_db))
        timbres.append(audible(timbre))
    notes = (replace(n, timbre=t) for n, t in zip(instrument.notes, timbres, strict=True))
    return replace(instrument.with_timbre(0, timbres[0]), notes=tuple(notes))
