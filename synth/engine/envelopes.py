"""A note's level and brightness, as functions of its age."""

import math

from synth.engine.compiler import kernel
from synth.engine.layout import ENVELOPE_CURVE, Record

_CURVE_END = math.exp(-ENVELOPE_CURVE)
# Seven octaves of darkness bring the brightness filter's corner down to the fundamental.
_OPEN_OCTAVES = 7.0
_SOFTEST_NOTE_OCTAVES = 8.0


@kernel
def _fall(elapsed_s: float, length_s: float) -> float:
    if elapsed_s >= length_s:
        return 0.0
    return (math.exp(-ENVELOPE_CURVE * elapsed_s / length_s) - _CURVE_END) / (1 - _CURVE_END)


@kernel
def envelope(table: Record, note: Record) -> float:
    released = 0 <= note.released_at_s < note.age_s
    held_s = note.released_at_s if released else note.age_s
    level: float
    if held_s < table.attack_s:
        level = held_s / table.attack_s
    else:
        level = table.sustain + (1 - table.sustain) * _fall(held_s - table.attack_s, table.decay_s)
    if released:
        level *= _fall(note.age_s - held_s, table.release_s)
    return level


@kernel
def darkness(table: Record, note: Record) -> float:
    """The fundamental over the brightness filter's corner; 0 leaves every partial alone."""
    octaves = table.velocity_brightness * (1 - note.velocity) * _SOFTEST_NOTE_OCTAVES
    if table.sweep_octaves > 0:
        octaves += table.sweep_octaves * (1 - _fall(note.age_s, table.sweep_s))
    elif table.sweep_octaves < 0:
        octaves -= table.sweep_octaves * _fall(note.age_s, table.sweep_s)
    return float((2.0**octaves - 1) / 2.0**_OPEN_OCTAVES)


@kernel
def smoothstep(fade: float) -> float:
    """A fade without corners. It and its mirror image sum to 1."""
    return fade * fade * (3 - 2 * fade)
