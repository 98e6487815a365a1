"""Pads and basses."""

import numpy as np

from presets.factory.expression import MUTED, played
from presets.factory.ingredients import SYNTH_PARTIALS, Recipes, keyframes, saw, sines
from synth.edits import spectral, waveform
from synth.edits.motion import decay, with_partner
from synth.loudness import at_standard_loudness
from synth.sources.shapes import shape
from synth.timbre import Timbre

_PAD = {
    "attack_s": 0.4,
    "release_s": 1.2,
    "unison": 3,
    "detune_cents": 9,
    "reverb": 0.35,
    "velocity_brightness": 0.7,
}
_BASS = {"release_s": 0.06, "mono": True, "glide_s": 0.06}


def _warm_pad() -> Timbre:
    dark, bright = (spectral.low_pass(saw(), cutoff, 3) for cutoff in (4, 12))
    breathing = keyframes({0: dark, 3: bright, 6: dark}, loops=True)
    return played(breathing, "wheel:tilt_db=4.5 pressure:tilt_db=2", **_PAD)


def _glass_pad() -> Timbre:
    spaced = [spectral.comb(spectral.tilt(saw(), -2), spacing) for spacing in (2.3, 3.4, 5.2)]
    turning = keyframes(dict(enumerate([*spaced, spaced[0]])), loops=True)
    return played(turning, "wheel:speed=3 wheel:tilt_db=3", **_PAD, speed=0.5)


def _vowel_pad() -> Timbre:
    """The modulation wheel closes the mouth."""
    opened, closed = (at_standard_loudness(spectral.vowel(saw(), letter)) for letter in "au")
    return with_partner(opened.voiced(**_PAD), closed.voiced(**_PAD), 0.15)


def _supersaw() -> Timbre:
    closing = "wheel:filter_hz=-4.2 wheel:filter_resonance=0.4"
    wide = shape("saw").voiced(unison=7, detune_cents=22, release_s=0.4)
    return played(wide, closing, velocity_brightness=0.5)


def _sub_bass() -> Timbre:
    rounded = spectral.keep_first(waveform.saturate(shape("sine"), 1.8), 15)
    return played(rounded, "wheel:tilt_db=7", **_BASS, velocity_brightness=1)


def _acid_bass() -> Timbre:
    cutoffs = np.geomspace(24, 3, 16)
    frames = {0.02 * step: spectral.low_pass(saw(), each, 12) for step, each in enumerate(cutoffs)}
    slower = "wheel:speed=-2.5 wheel:tilt_db=2"
    return played(keyframes(frames), slower, **_BASS, velocity_brightness=0.9)


def _finger_bass() -> Timbre:
    string = spectral.comb(sines(np.arange(1.0, 49) ** -1.3), 6.0, 0.9)
    return played(decay(string, 8.0, 1.1), MUTED, release_s=0.08, velocity_brightness=0.9)


def _folded_bass() -> Timbre:
    folds = {0.04 * step: waveform.fold(shape("sine"), 3.5 - step / 4) for step in range(9)}
    unfolding = spectral.keep_first(keyframes(folds), SYNTH_PARTIALS)
    return played(unfolding, "wheel:speed=-3 wheel:tilt_db=2", **_BASS, velocity_brightness=0.9)


RECIPES: Recipes = {
    "Pads": {
        "Warm pad": _warm_pad,
        "Glass pad": _glass_pad,
        "Vowel pad": _vowel_pad,
        "Supersaw": _supersaw,
    },
    "Basses": {
        "Sub bass": _sub_bass,
        "Acid bass": _acid_bass,
        "Finger bass": _finger_bass,
        "Folded bass": _folded_bass,
    },
}
