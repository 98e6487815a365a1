"""One key of a sampled instrument, with a loop that closes.

Each partial is retuned by under half a cycle a loop, so that it ends the loop in the phase it
began with. The crossfade that follows then joins equal sounds, and cancels nothing.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats, from_db
from analysis.errors import SinewrightError
from analysis.notes import midi_to_hz
from analysis.progress import Progress
from presets.exchange import one_note
from presets.exchange.partials.tracks import cycles
from synth.frames import interpolate
from synth.instrument import TOP_VELOCITY, Instrument
from synth.looping import closed_loop, with_decay_tail
from synth.render import performance
from synth.routes import Route
from synth.score import note_score
from synth.timbre import Timbre
from synth.voicing import SETTINGS, Voicing

LONGEST_SAMPLE_S = 120.0
_LONGEST_DECAY_S = 20.0
# Harmonics repeat after any number of periods; beating partials and noise need longer.
_HARMONIC_LOOP_S, _LIVELY_LOOP_S = 0.5, 2.0
_CROSSFADE_S = 0.03
_SETTLING_S = 0.05
_FADE_OUT_S = 0.05
_GUARD_SAMPLES = 64  # players interpolate from samples past the loop's end
_HEADROOM = 2.0**8  # keeps the engine's limiter out of the samples
_BELOW_THE_CAP_DB = 80.0
# What an envelope can move without keeping a loop from closing once it has settled.
_SWEPT = one_note.FILTER | {"tilt_db", "odd_even", "level_db", "sweep_octaves"}
_ENVELOPES = ("env1", "env2")
# The settings that the samples hold.
SAMPLED = (
    one_note.FOLDED
    | _SWEPT
    | {"sweep_s", "velocity_brightness", "speed", "keep_formants", "pitch", "position", "stretch"}
    | {f"{name}_{part}" for name in _ENVELOPES for part in ("attack_s", "decay_s", "sustain")}
    | one_note.STEADY_SOURCES
)
_LEFT_TO_THE_PLAYER = {"attack_s": 0, "sustain": 1, "release_s": 0, "vibrato_cents": 0, "unison": 1}
_LEFT_OUT = {"reverb": 0, "pan": 0, "pitch": 0, "dynamics": 0, "position": 0}


class KeySample(NamedTuple):
    samples: Floats  # (N,) at the level of full velocity
    loop: tuple[int, int] | None  # first and last sample
    voicing: Voicing  # for the player to add


def is_sampled(route: Route, carried: frozenset[str]) -> bool:
    steady = route.source in one_note.STEADY_SOURCES and route.target in carried
    return steady or (route.source in _ENVELOPES and route.target in _SWEPT)


def key_sample(
    instrument: Instrument, key: int, velocity: int, rate_hz: int, progress: Progress
) -> KeySample:
    """A key without its envelope, vibrato, unison and reverb, which a player adds."""
    sound = one_note.heard(one_note.note_of(instrument, key, velocity))
    # The cap on levels would take each layer for a whole sound, and turn the soft ones down.
    room_db = _BELOW_THE_CAP_DB * (len(instrument.notes) > 1)
    room_db = min(room_db, sound.voicing.level_db - SETTINGS["level_db"].low)
    sound = sound.voiced(level_db=sound.voicing.level_db - room_db)
    sample = _sample(instrument, sound, key, velocity, rate_hz, progress)
    return sample._replace(samples=sample.samples * from_db(room_db))


def _sample(
    instrument: Instrument, sound: Timbre, key: int, velocity: int, rate_hz: int, progress: Progress
) -> KeySample:
    if one_note.stands_still(instrument.voicing):
        sound = one_note.held(sound)
    voicing, frequency_hz = sound.voicing, midi_to_hz(key + sound.voicing.pitch)
    routes = tuple(route for route in voicing.routes if is_sampled(route, SAMPLED))
    sound = one_note.shaped(sound, frozenset({"stretch"}), key)
    sound = sound.voiced(routes=routes, **_LEFT_TO_THE_PLAYER, **_LEFT_OUT)
    note = frequency_hz, velocity / TOP_VELOCITY
    if sound.loop_s is None and not sound.holds:
        length_s = with_decay_tail(sound).duration_s / voicing.speed + _FADE_OUT_S
        count = round(min(length_s, _LONGEST_DECAY_S) * rate_hz)
        samples = _rendered(sound, *note, rate_hz, count, progress)
        fade = round(_FADE_OUT_S * rate_hz)
        samples[-fade:] *= np.linspace(1, 0, fade)
        return KeySample(samples, None, voicing)
    closing = _closing_steady if sound.loop_s is None else _closing_loop
    sound, start_s, length = closing(sound, frequency_hz, rate_hz)
    for source in {route.source for route in routes}:
        swept_s = getattr(voicing, f"{source}_attack_s") + getattr(voicing, f"{source}_decay_s")
        start_s = max(start_s, swept_s + _SETTLING_S)
    if start_s + length / rate_hz > LONGEST_SAMPLE_S:
        raise SinewrightError(
            f"a sample would last over {LONGEST_SAMPLE_S:g} s; raise the speed or set an early loop"
        )
    start = round(start_s * rate_hz)
    samples = _rendered(sound, *note, rate_hz, start + length, progress)
    _crossfade(samples, start, min(round(_CROSSFADE_S * rate_hz), start, length))
    guard = np.resize(samples[start:], _GUARD_SAMPLES)
    return KeySample(np.concatenate([samples, guard]), (start, start + length - 1), voicing)


def _closing_steady(sound: Timbre, frequency_hz: float, rate_hz: int) -> tuple[Timbre, float, int]:
    """The retuned sound, and a loop's start and samples once frames and sweep have ended."""
    voicing = sound.voicing
    settled_s = max(sound.duration_s / voicing.speed, voicing.sweep_s * bool(voicing.sweep_octaves))
    plain = sound.is_harmonic and sound.noise is None
    final_hz = frequency_hz * sound.pitch[-1]
    periods = max(1, round(final_hz * (_HARMONIC_LOOP_S if plain else _LIVELY_LOOP_S)))
    length = max(1, round(periods * rate_hz / final_hz))
    whole = np.maximum(np.rint(sound.ratios * periods), 1)
    ratios = whole * rate_hz / (length * final_hz)
    return replace(sound, ratios=ratios), settled_s + _SETTLING_S, length


def _closing_loop(sound: Timbre, frequency_hz: float, rate_hz: int) -> tuple[Timbre, float, int]:
    """The same for the timbre's own loop, whose speed is eased to fit its strongest partial."""
    sound, start_s, leads = closed_loop(sound)
    inside = sound.times_s >= start_s
    span_s = sound.duration_s - start_s
    mean_hz = frequency_hz * cycles(sound.times_s[inside], sound.pitch[inside])[-1] / span_s
    amplitudes = interpolate(sound.times_s, np.hypot(sound.a, sound.b), start_s)
    main = int(np.argmax(amplitudes / sound.ratios))
    main_hz = mean_hz * sound.ratios[main]
    whole = max(2, round(main_hz * span_s / sound.voicing.speed + leads[main]))
    limit = SETTINGS["speed"]
    length_s = np.clip((whole - leads[main]) / main_hz, span_s / limit.high, span_s / limit.low)
    length = max(1, round(length_s * rate_hz))
    speed = float(np.clip(span_s * rate_hz / length, limit.low, limit.high))
    periods = mean_hz * length / rate_hz
    ratios = (np.maximum(np.rint(sound.ratios * periods + leads), 1) - leads) / periods
    settled_s = max(start_s / speed, SETTINGS["sweep_s"].low)
    voiced = sound.voiced(speed=speed, sweep_s=min(sound.voicing.sweep_s, settled_s))
    # Starting late puts the crossfade inside the timbre's loop, where both of its sides match.
    return replace(voiced, ratios=ratios), start_s / speed + _SETTLING_S, length


def _rendered(
    sound: Timbre,
    frequency_hz: float,
    velocity: float,
    rate_hz: int,
    count: int,
    progress: Progress,
) -> Floats:
    score = note_score(frequency_hz, count / rate_hz + _SETTLING_S, velocity=velocity)
    rendering = performance(sound, score, rate_hz=rate_hz, volume=1 / _HEADROOM)
    blocks, done = [], 0
    for block in rendering.blocks:
        blocks.append(block[:, 0])
        done += len(block)
        progress(done / rendering.frames)
    return np.concatenate(blocks)[:count].astype(float) * _HEADROOM / velocity**2


def _crossfade(samples: Floats, start: int, count: int) -> None:
    """Turn the end into what precedes the loop's start, keeping the level of noise as well."""
    end, lead_in = samples[-count:], samples[start - count : start]
    likeness = np.maximum(0, 2 * (end @ lead_in) / (end @ end + lead_in @ lead_in + 1e-300))
    share = np.sin(np.linspace(0, np.pi / 2, count)) ** 2
    gain = 1 / np.sqrt(1 - 2 * share * (1 - share) * (1 - likeness))
    samples[-count:] = gain * (end + share * (lead_in - end))
