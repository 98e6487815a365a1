"""What an instrument plays at one key and velocity, as a timbre."""

from analysis.arrays import to_db
from synth.instrument import TOP_VELOCITY, Instrument
from synth.timbre import Timbre


def timbre_at(instrument: Instrument, key: float, velocity: float) -> Timbre:
    place = instrument.nearest_place(key, velocity)
    note, timbre = instrument.notes[place], instrument.timbre_of(place)
    lift_db = note.level_db + 2 * float(to_db(TOP_VELOCITY / note.velocity))
    return timbre.voiced(level_db=timbre.voicing.level_db + lift_db) if lift_db else timbre
