"""Winds, bowed strings and voices, designed after the outlines of their spectra."""

from dataclasses import replace
from functools import partial

import numpy as np

from analysis.notes import midi_to_hz
from presets.factory.expression import BLOWN, BOWED, SUNG, played
from presets.factory.ingredients import Recipes, blooming, breathy, levels_db, sines
from synth.edits.partials import scaled
from synth.edits.spectral import low_pass, vowel
from synth.timbre import FORMANT_ROOT_HZ, Timbre

_BODY_OCTAVES = 0.25  # half the width of a body resonance


def _wind(attack_s: float, breath_db: float, *levels: float, **voicing: float) -> Timbre:
    blown = breathy(blooming(levels_db(*levels), attack_s), breath_db, 2200)
    return played(
        blown, BLOWN, attack_s=attack_s, release_s=0.12, velocity_brightness=0.9, **voicing
    )


def _bowed(note: int, body_db: dict[float, float], cutoff_hz: float, **voicing: float) -> Timbre:
    """A string's sawtooth through a body with resonances at these frequencies."""
    root_hz, numbers = midi_to_hz(note), np.arange(1, 129)
    octaves = np.log2(np.divide.outer(numbers * root_hz, list(body_db)))
    lift_db = np.exp(-0.5 * (octaves / _BODY_OCTAVES) ** 2) @ list(body_db.values())
    tone = low_pass(scaled(sines(0.4 / numbers), 10 ** (lift_db / 20)), cutoff_hz / root_hz)
    bowed = replace(breathy(blooming(tone, 0.09), -38, 3000), root_hz=root_hz)
    settings = {"attack_s": 0.09, "release_s": 0.25, "vibrato_cents": 12.0, **voicing}
    return played(bowed, BOWED, keep_formants=True, velocity_brightness=0.7, **settings)


def _sung(letter: str, **voicing: float) -> Timbre:
    throat = vowel(sines(0.6 / np.arange(1, 81) ** 0.9).revised(root_hz=FORMANT_ROOT_HZ), letter)
    settings = {"attack_s": 0.12, "release_s": 0.25, "vibrato_cents": 18.0, **voicing}
    sung = breathy(throat, -36, 2600).voiced(keep_formants=True, vibrato_hz=5.2, **settings)
    return played(sung, SUNG, velocity_brightness=0.9)


_VIOLIN_BODY_DB = {280.0: 5.0, 480.0: 7.0, 1400.0: -6.0, 2600.0: 9.0}
_CELLO_BODY_DB = {100.0: 4.0, 200.0: 8.0, 700.0: -4.0, 1500.0: 7.0}
_ENSEMBLE = {"unison": 5, "detune_cents": 11, "reverb": 0.3, "attack_s": 0.3, "release_s": 0.6}

RECIPES: Recipes = {
    "Winds": {
        "Flute": partial(_wind, 0.06, -28, 0, -9, -13, -24, -27, -38, -42, vibrato_cents=8),
        "Clarinet": partial(_wind, 0.03, -42, 0, -32, -3, -26, -8, -20, -13, -24, -22, -27, -30),
        "Oboe": partial(_wind, 0.025, -44, -9, -4, 0, -6, -10, -5, -11, -19, -24, -25, -30),
        "Bassoon": partial(_wind, 0.035, -44, -12, -3, 0, -2, -9, -17, -16, -19, -25, -30),
        "Trumpet": partial(_wind, 0.04, -46, -6, -2, 0, -1, -3, -6, -9, -12, -16, -20, -24),
        "Horn": partial(_wind, 0.06, -48, -2, 0, -5, -11, -18, -25, -32, reverb=0.2),
    },
    "Strings": {
        "Violin": partial(_bowed, 62, _VIOLIN_BODY_DB, 6000),
        "Cello": partial(_bowed, 48, _CELLO_BODY_DB, 3800),
        "String ensemble": partial(_bowed, 55, _VIOLIN_BODY_DB, 5000, vibrato_cents=4, **_ENSEMBLE),
    },
    "Voices": {
        "Voice ah": partial(_sung, "a"),
        "Voice ee": partial(_sung, "i"),
        "Voice oo": partial(_sung, "u"),
        "Choir": partial(_sung, "o", vibrato_cents=6, **_ENSEMBLE),
    },
}
