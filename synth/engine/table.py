"""Turns a timbre into the table that the callback reads. Runs off the audio thread."""

import itertools
from dataclasses import dataclass, replace

import numpy as np

from analysis.arrays import Floats, from_db
from synth import looping
from synth.audible import audible
from synth.engine.layout import TABLE
from synth.engine.noise_loops import noise_loops
from synth.frames import frozen_at
from synth.loudness import peak_within
from synth.score import DEFAULT_VELOCITY
from synth.timbre import Timbre
from synth.voicing import Voicing

# One note of a timbre that peaks at 1, at full velocity: leaves room for a chord.
NOTE_GAIN = 0.35
_LOUDEST_NOTE = 0.85  # at the default velocity; a hotter timbre is turned down to this
# Anything quicker is heard as a click.
SHORTEST_ATTACK_S = 0.003
SHORTEST_RELEASE_S = 0.01
# Below any output format's reach, and far enough above float32's end never to turn denormal.
_SILENCE = 1e-12

_serials = itertools.count(1)


@dataclass(frozen=True)
class Table:
    header: np.ndarray  # one TABLE
    arrays: dict[str, np.ndarray]  # what the header's addresses point to

    @property
    def serial(self) -> int:
        return int(self.header["serial"][0])


def playing_table(timbre: Timbre, rate_hz: float, *, noise: bool = True) -> Table:
    """The table for playing notes: with the timbre's voicing, loop and decay."""
    sound = audible(timbre)
    voicing = sound.voicing
    if voicing.frozen:
        sound = frozen_at(sound, voicing.frozen_at_s)
    sound, loop_start_s, loop_turns = looping.closed_loop(looping.with_decay_tail(sound))
    level = float(from_db(voicing.level_db)) / np.sqrt(voicing.unison)
    headroom = _LOUDEST_NOTE / (NOTE_GAIN * DEFAULT_VELOCITY**2 * np.sqrt(voicing.unison))
    level *= peak_within(sound, headroom / level)
    table = _table(sound, rate_hz, level * NOTE_GAIN, noise, loop_turns)
    table.header["loop_start_s"] = loop_start_s
    table.header["attack_s"] = max(voicing.attack_s, SHORTEST_ATTACK_S)
    table.header["decay_s"] = max(voicing.decay_s, SHORTEST_RELEASE_S)
    return table


def as_recorded_table(timbre: Timbre, rate_hz: float, *, noise: bool = True) -> Table:
    """The table for the frames as they are, at their own level, without envelope or loop."""
    sound = replace(audible(timbre), voicing=Voicing(attack_s=0), holds=False)
    table = _table(sound, rate_hz, 1.0, noise, np.zeros(sound.partials))
    table.header["loop_start_s"] = -1
    return table


def _table(sound: Timbre, rate_hz: float, level: float, noise: bool, loop_turns: Floats) -> Table:
    sounding = (sound.a != 0).any(axis=0) | (sound.b != 0).any(axis=0)
    order = np.argsort(sound.ratios, kind="stable")
    order = order[: int(np.flatnonzero(sounding[order]).max(initial=0)) + 1]
    coefficients = sound.coefficients[:, order] * level
    power = coefficients.real**2 + coefficients.imag**2
    arrays: dict[str, np.ndarray] = {
        "times_s": sound.times_s,
        "pitch": sound.pitch,
        # What is still to come counts, or a slow swell would be dropped as quiet.
        "loudness": np.maximum.accumulate(np.sqrt(power.sum(axis=1))[::-1])[::-1],
        "ratios": sound.ratios[order],
        "coefficients": _flushed(np.stack([coefficients.real, coefficients.imag], axis=1)),
        "loop_turns": loop_turns[order],
    }
    if noise and sound.noise is not None:
        arrays["noise"] = _flushed(sound.noise * level)
        arrays["noise_loops"], arrays["noise_bounds"] = noise_loops(rate_hz)
    if sound.voicing.keep_formants and sound.root_hz and power.any():
        arrays["formants"] = _formants(power)

    header = np.zeros(1, TABLE)
    for name in set(TABLE.names or ()) & vars(sound.voicing).keys():
        header[name] = getattr(sound.voicing, name)
    arrays = {name: np.ascontiguousarray(array) for name, array in arrays.items()}
    for name, array in arrays.items():
        header[name] = array.ctypes.data
    header["serial"], header["frames"], header["partials"] = next(_serials), *power.shape
    header["holds"], header["root_hz"] = sound.holds, sound.root_hz or 0
    header["release_s"] = max(sound.voicing.release_s, SHORTEST_RELEASE_S)
    header["glide_s"] = max(sound.voicing.glide_s, SHORTEST_ATTACK_S)
    return Table(header, arrays)


def _flushed(values: Floats) -> np.ndarray:
    single = values.astype(np.float32)
    single[np.abs(single) < _SILENCE] = 0
    return single


def _formants(power: Floats) -> Floats:
    mean = power.mean(axis=0)
    # Smoothing over neighbours keeps a clarinet's missing even harmonics from counting as dips.
    smooth = np.convolve(np.pad(mean, 1, mode="edge"), [0.25, 0.5, 0.25], mode="valid")
    return np.asarray(np.sqrt([mean, smooth + 1e-10 * mean.max()]), dtype=float)
