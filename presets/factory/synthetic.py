"""Pads and basses."""

import numpy as np

from presets.factory.ingredients import Recipes, keyframes, sines
from synth.edits import spectral, waveform
from synth.edits.motion import decay, with_partner
from synth.loudness import at_standard_loudness
from synth.sources.shapes import shape
from synth.timbre import Timbre

_PAD_PARTIALS = 128
_PAD = {"attack_s": 0.4, "release_s": 1.2, "unison": 3, "detune_cents": 9, "reverb": 0.35}
_BASS = {"release_s": 0.06, "mono": True, "glide_s": 0.06}


def _saw() -> Timbre:
    return spectral.keep_first(shape("saw"), _PAD_PARTIALS)


def _warm_pad() -> Timbre:
    dark, bright = (spectral.low_pass(_saw(), cutoff, 3) for cutoff in (4, 12))
    return keyframes({0: dark, 3: bright, 6: dark}, loops=True).voiced(**_PAD)


def _glass_pad() -> Timbre:
    spaced = [spectral.comb(spectral.tilt(_saw(), -2), spacing) for spacing in (2.3, 3.4, 5.2)]
    return keyframes(dict(enumerate([*spaced, spaced[0]])), loops=True).voiced(**_PAD, speed=0.5)


def _vowel_pad() -> Timbre:
    """The modulation wheel closes the mouth."""
    opened, closed = (at_standard_loudness(spectral.vowel(_saw(), letter)) for letter in "au")
    return with_partner(opened.voiced(**_PAD), closed.voiced(**_PAD), 0.15)


def _sub_bass() -> Timbre:
    return spectral.keep_first(waveform.saturate(shape("sine"), 1.8), 15).voiced(**_BASS)


def _acid_bass() -> Timbre:
    cutoffs = np.geomspace(24, 3, 16)
    frames = {0.02 * step: spectral.low_pass(_saw(), each, 12) for step, each in enumerate(cutoffs)}
    return keyframes(frames).voiced(**_BASS, velocity_brightness=0.6)


def _finger_bass() -> Timbre:
    string = spectral.comb(sines(np.arange(1.0, 49) ** -1.3), 6.0, 0.9)
    return decay(string, 8.0, 1.1).voiced(release_s=0.08, velocity_brightness=0.8)


def _folded_bass() -> Timbre:
    folds = {0.04 * step: waveform.fold(shape("sine"), 3.5 - step / 4) for step in range(9)}
    return spectral.keep_first(keyframes(folds), _PAD_PARTIALS).voiced(**_BASS)


RECIPES: Recipes = {
    "Pads": {
        "Warm pad": _warm_pad,
        "Glass pad": _glass_pad,
        "Vowel pad": _vowel_pad,
        "Supersaw": lambda: shape("saw").voiced(unison=7, detune_cents=22, release_s=0.4),
    },
    "Basses": {
        "Sub bass": _sub_bass,
        "Acid bass": _acid_bass,
        "Finger bass": _finger_bass,
        "Folded bass": _folded_bass,
    },
}
