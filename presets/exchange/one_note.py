"""What a sound plays at one key and velocity, as a timbre with its settings folded in."""

from dataclasses import replace

import numpy as np

from analysis.arrays import Floats, from_db
from analysis.noise_bands import BAND_CENTRES_HZ
from analysis.notes import midi_to_hz
from synth.audible import audible
from synth.engine.response import filter_gains
from synth.frames import frozen_at
from synth.instrument import TOP_VELOCITY, Instrument
from synth.routes import SOURCES
from synth.timbre import LARGEST_VALUE, Timbre
from synth.voicing import SETTINGS, Voicing

MIDDLE_C = 60
FOLDED = frozenset(
    {"terms", "lanczos", "morph", "noise_level", "pitch_depth", "frozen", "frozen_at_s"}
)
FILTER = frozenset(name for name in SETTINGS if name.startswith("filter_"))
STEADY_SOURCES = frozenset({"key", "velocity", *(name for name in SOURCES if "macro" in name)})


def note_of(instrument: Instrument, key: float, velocity: float) -> Timbre:
    """The blend there. Routes from sources that stay put during a note become settings."""
    sounding = min(max(key + instrument.voicing.pitch, 0), TOP_VELOCITY)
    timbre = instrument.timbre_at(sounding, velocity)
    voicing = timbre.voicing
    steady = [route for route in voicing.routes if route.source in STEADY_SOURCES]
    if not steady:
        return timbre
    values = {**vars(voicing), "key": (key - MIDDLE_C) / 12, "velocity": velocity / TOP_VELOCITY}
    changes = {}
    for name in {route.target for route in steady}:
        added = sum(values[each.source] * each.amount for each in steady if each.target == name)
        setting = SETTINGS[name]
        moved = values[name] * 2 ** min(added, 30) if setting.in_octaves else values[name] + added
        changes[name] = min(max(moved, setting.low), setting.high)
    routes = tuple(route for route in voicing.routes if route not in steady)
    return timbre.voiced(routes=routes, **changes)


def heard(timbre: Timbre) -> Timbre:
    """The audible timbre, and of a frozen one only the frame that plays."""
    sound = audible(timbre)
    return held(sound) if sound.voicing.frozen else sound


def stands_still(voicing: Voicing) -> bool:
    routed = any(route.target == "position" for route in voicing.routes)
    return voicing.frozen or voicing.position > 0 or routed


def held(sound: Timbre) -> Timbre:
    """The one frame that Freeze and Position choose."""
    voicing = sound.voicing
    at_s = voicing.frozen * voicing.frozen_at_s + voicing.position * sound.duration_s
    return frozen_at(sound, at_s)


def unmoved_shaping(voicing: Voicing) -> frozenset[str]:
    """What `shaped` can fold in. Where a route moves a setting, its own value is never heard."""
    moved = {route.target for route in voicing.routes if route.source not in STEADY_SOURCES}
    names = frozenset({"tilt_db", "odd_even", "stretch"}) - moved
    return names if FILTER & moved else names | FILTER


def shaped(sound: Timbre, names: frozenset[str], key: float) -> Timbre:
    """With those of the live stiffness, tilt, balance and filter that are named."""
    voicing = Voicing(**{name: getattr(sound.voicing, name) for name in names})
    if voicing == Voicing():
        return sound
    hz, numbers = midi_to_hz(key), np.arange(1, sound.partials + 1)
    ratios = sound.ratios * np.sqrt(1 + voicing.stretch * sound.ratios**2)
    gains = _tilted(ratios, voicing.tilt_db)
    noise_gains = _tilted(np.maximum(BAND_CENTRES_HZ / hz, 1), voicing.tilt_db)
    powers = sound.a**2 + sound.b**2
    scale = np.minimum(np.sqrt(powers.sum(axis=1) / (powers @ gains**2 + 1e-300)), 1)[:, None]
    balance = np.minimum(1 + voicing.odd_even * (1 - 2 * (numbers % 2)), 1)
    shift = 2 ** (voicing.filter_tracking * (key - MIDDLE_C) / 12)
    values = {**vars(voicing), "filter_hz": voicing.filter_hz * shift}
    gains *= np.where(numbers > 1, balance, 1) * filter_gains(values, ratios * hz, shift)
    noise_gains *= filter_gains(values, BAND_CENTRES_HZ, shift)
    a, b = (
        np.clip(part * gains * scale, -LARGEST_VALUE, LARGEST_VALUE) for part in (sound.a, sound.b)
    )
    noise = None if sound.noise is None else sound.noise * noise_gains * scale
    plain = sound.voiced(**{name: getattr(Voicing, name) for name in names})
    return replace(plain, a=a, b=b, ratios=ratios, noise=noise, outline=None)


def _tilted(ratios: Floats, tilt_db: float) -> Floats:
    return np.asarray(from_db(tilt_db * np.log2(ratios)))
