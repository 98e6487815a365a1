"""A note's level and brightness, as functions of its age."""

import math

from synth.engine.layout import ENVELOPE_CURVE, SHORTEST_RELEASE_S, Record
from synth.engine.native.compiler import kernel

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
def envelope(
    note: Record, attack_s: float, decay_s: float, sustain: float, release_s: float
) -> float:
    released = 0 <= note.released_at_s < note.age_s
    held_s = note.released_at_s if released else note.age_s
    level: float
    if held_s < attack_s:
        level = held_s / attack_s
    else:
        level = sustain + (1 - sustain) * _fall(held_s - attack_s, max(decay_s, SHORTEST_RELEASE_S))
    if released:
        level *= _fall(note.age_s - held_s, max(release_s, SHORTEST_RELEASE_S))
    return level


@kernel
def darkness(note: Record, dynamics: float) -> float:
    """The fundamental over the brightness filter's corner; 0 leaves every partial alone."""
    now = note.now
    octaves = now.velocity_brightness * (1 - dynamics) * _SOFTEST_NOTE_OCTAVES
    if now.sweep_octaves > 0:
        octaves += now.sweep_octaves * (1 - _fall(note.age_s, now.sweep_s))
    elif now.sweep_octaves < 0:
        octaves -= now.sweep_octaves * _fall(note.age_s, now.sweep_s)
    return float((2.0**octaves - 1) / 2.0**_OPEN_OCTAVES) if octaves else 0.0


@kernel
def smoothstep(fade: float) -> float:
    """A fade without corners. It and its mirror image sum to 1."""
    return fade * fade * (3 - 2 * fade)
