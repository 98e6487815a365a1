"""The textbook shapes, and organs.

The shapes have no routes, so they are exact at every velocity; the wheel gives them vibrato.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from analysis.arrays import from_db
from presets.factory.expression import DRAWBARS_OUT, SWELL_BOX, played
from presets.factory.ingredients import Recipes, blooming, breathy, levels_db, sines
from synth.sources.period import timbre_from_period
from synth.sources.shapes import SHAPES, shape
from synth.timbre import Timbre

# The harmonics that the 8', 4', 2 2/3', 2', 1 3/5', 1 1/3' and 1' drawbars sound.
_DRAWBAR_HARMONICS = (1, 2, 3, 4, 5, 6, 8)
_DRAWBAR_STEP_DB = 3.0


def _article_triangle() -> Timbre:
    falling = [1.0, 0.6666, 0.3333, 0.0, -0.3333, -0.6666]
    timbre = timbre_from_period([*falling, *np.negative(falling)])
    return replace(timbre, credit="The 12 points of Ching-Tang Tseng's example (2018)")


def _drawbars(registration: str, **voicing: float) -> Timbre:
    amplitudes = np.zeros(max(_DRAWBAR_HARMONICS))
    for harmonic, stop in zip(_DRAWBAR_HARMONICS, map(int, registration), strict=True):
        amplitudes[harmonic - 1] = from_db(_DRAWBAR_STEP_DB * (stop - 8)) if stop else 0
    wheels = sines(amplitudes / 2)
    return played(wheels, DRAWBARS_OUT, release_s=0.04, velocity_brightness=1, **voicing)


def _church_organ() -> Timbre:
    chorus = levels_db(0, -2, -9, -5, -22, -12, -28, -10, -30, -32, -36, -18, -40, -42, -44, -20)
    pipes = breathy(blooming(chorus, 0.05), -30, 2500, burst_s=0.3)
    in_church = pipes.voiced(attack_s=0.03, release_s=0.2, reverb=0.45, reverb_s=3)
    return played(in_church, SWELL_BOX, velocity_brightness=0.9)


RECIPES: Recipes = {
    "Basic": {
        **{name.capitalize(): partial(shape, name) for name in SHAPES},
        "Tseng triangle": _article_triangle,
    },
    "Organs": {
        "Jazz organ": partial(_drawbars, "8580000", vibrato_cents=6, vibrato_hz=6.8),
        "Full drawbars": partial(_drawbars, "8888888"),
        "Flute stops": partial(_drawbars, "8403001"),
        "Church organ": _church_organ,
    },
}
