"""A timbre from the modes of a transient: one partial for each, dying away at its own rate."""

import math
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.errors import SinewrightError
from analysis.sbf import Mode, ModeFit
from synth.loudness import at_standard_loudness
from synth.timbre import Timbre
from synth.voicing import Voicing

__all__ = ["timbre_from_modes"]

_MOST_DAMPING = 0.99  # past this a mode is a decay without a pitch
_FEWEST_CYCLES = 0.5  # in the whole record; a slower mode is a drift
_ROOT_SHARE = 0.25  # of the strongest mode's energy, that a lower one needs to set the pitch
_SAME_RESONANCE = 1.15  # modes within this ratio share the work of one resonance
_PITCHED_HZ = (20.0, 12_000.0)
_MIDDLE_HZ = 311.0  # moved rings land within half an octave of it: A3 to A4
_CLICK_S = 0.03  # a ring shorter than this has no pitch to play
_PLAYABLE_RING_S = (0.5, 4.0)
_LONGEST_S = 20.0
_RING_TIME_CONSTANTS = math.log(1e3)  # 60 dB
_SILENT_TIME_CONSTANTS = math.log(1e4)  # 80 dB
_STEADY_TIME_CONSTANTS = 0.05  # a mode that falls less in the whole record has no known end
_FRAME_GROWTH = 0.04  # each gap is this much longer, which keeps every decay within -70 dB
_FADE_SHARE = 0.2
_AUDIO_AMPLITUDES = (1e-4, 4.0)  # others are volts or the like, and are scaled to 1
_VOICING = Voicing(attack_s=0.001, release_s=0.4)


class Placement(NamedTuple):
    """How a measured ring becomes a note."""

    root: Mode
    octaves: int  # that it is moved up
    stretch: float  # how many times longer it lasts

    @property
    def root_hz(self) -> float:
        return math.ldexp(self.root.ringing_hz, self.octaves)

    @property
    def notes(self) -> tuple[str, ...]:
        """What was changed, for the user."""
        before, after, times = (
            f"{float(f'{number:.4g}'):,.12g}"  # four digits, without an exponent
            for number in (self.root.ringing_hz, self.root_hz, self.stretch)
        )
        moved = f"the ring at {before} Hz is moved to {after} Hz"
        stretched = f"the ring is made to last {times} times as long"
        return (moved,) * (self.octaves != 0) + (stretched,) * (self.stretch != 1)


def placement(fit: ModeFit) -> Placement:
    """The lowest strong resonance is the pitch. Outside hearing it moves by whole octaves."""
    span_s = fit.end_s - fit.start_s
    # Of two modes with the same energy, the less damped is heard as the pitch.
    strength = {mode: mode.energy(span_s) * (1 - mode.damping) for mode in _ringing(fit)}
    enough = _ROOT_SHARE * max(strength.values())
    lowest_hz = min(mode.ringing_hz for mode in strength if strength[mode] >= enough)
    near = [mode for mode in strength if mode.ringing_hz <= _SAME_RESONANCE * lowest_hz]
    root = max(near, key=strength.__getitem__)

    audible = _PITCHED_HZ[0] <= root.ringing_hz <= _PITCHED_HZ[1]
    octaves = 0 if audible else round(math.log2(_MIDDLE_HZ / root.ringing_hz))
    ring_s = _fall_s(root, _RING_TIME_CONSTANTS, span_s)
    if audible and ring_s >= _CLICK_S:
        return Placement(root, 0, 1.0)
    return Placement(root, octaves, float(np.clip(ring_s, *_PLAYABLE_RING_S)) / ring_s)


def timbre_from_modes(fit: ModeFit, *, name: str = "") -> Timbre:
    """Partial 1 is the pitch; the modes above it follow, then those below. See `placement`."""
    placed = placement(fit)
    root, span_s = placed.root, fit.end_s - fit.start_s
    modes = sorted(_ringing(fit), key=lambda m: (m.ringing_hz < root.ringing_hz, m.ringing_hz))
    largest = max(mode.amplitude for mode in modes)
    scale = 1.0 if _AUDIO_AMPLITUDES[0] < largest < _AUDIO_AMPLITUDES[1] else 1 / largest
    starts = np.array([scale * m.amplitude * np.exp(1j * m.phase_rad) for m in modes])
    # A mode that grows is played as a steady one.
    decays_per_s = np.array([max(mode.decay_per_s, 0.0) for mode in modes]) / placed.stretch

    # A weak mode that outlasts both the record and the pitch is more likely hum than a ring.
    ends_s = [_fall_s(mode, _SILENT_TIME_CONSTANTS, span_s) for mode in modes]
    duration_s = min(min(max(ends_s), max(span_s, ends_s[0])) * placed.stretch, _LONGEST_S)
    times_s = _frame_times(duration_s, float(decays_per_s.max()))
    fade = np.sin(np.pi / 2 * np.clip((1 - times_s / duration_s) / _FADE_SHARE, 0, 1)) ** 2
    coefficients = starts * np.exp(-np.outer(times_s, decays_per_s)) * fade[:, None]
    timbre = Timbre(
        a=coefficients.real,
        b=-coefficients.imag,
        times_s=times_s,
        ratios=np.array([mode.ringing_hz / root.ringing_hz for mode in modes]),
        holds=False,
        root_hz=placed.root_hz,
        voicing=_VOICING,
        name=name,
    )
    return at_standard_loudness(timbre)


def _ringing(fit: ModeFit) -> list[Mode]:
    slowest_hz = _FEWEST_CYCLES / (fit.end_s - fit.start_s)
    modes = [
        mode
        for mode in fit.modes
        if abs(mode.damping) < _MOST_DAMPING and mode.amplitude > 0 and mode.ringing_hz > slowest_hz
    ]
    if not modes:
        raise SinewrightError("nothing in this transient rings, so there is no note to play")
    return modes


def _fall_s(mode: Mode, time_constants: float, span_s: float) -> float:
    steady = mode.decay_per_s * span_s < _STEADY_TIME_CONSTANTS
    return span_s if steady else time_constants / mode.decay_per_s


def _frame_times(duration_s: float, fastest_per_s: float) -> Floats:
    """Close together at first, where the fastest modes die, and ever wider apart."""
    growth = math.log1p(max(fastest_per_s * duration_s, 1 / _FADE_SHARE))
    steps = np.linspace(0, growth, math.ceil(growth / _FRAME_GROWTH) + 1)
    return np.asarray(duration_s * np.expm1(steps) / np.expm1(growth))
