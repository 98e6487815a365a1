"""One note's spectrum without its course in time."""

from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from synth.frames import frame_levels
from synth.timbre import Timbre

_HEARD_S = 1.5  # few notes are held for longer
_ATTACK_WITHIN_S = 0.5  # a later peak is a swell
_ATTACK_LEVEL = 0.3


class Profile(NamedTuple):
    power: Floats  # (K,) mean of a² + b² over the note's start
    noise_power: Floats | None  # (NOISE_BANDS,) likewise
    attack_s: float  # when it has nearly reached its first level


def profile_of(timbre: Timbre) -> Profile:
    edges_s = np.concatenate([[0], (timbre.times_s[1:] + timbre.times_s[:-1]) / 2, [np.inf]])
    spans_s = np.diff(np.minimum(edges_s, _HEARD_S if timbre.holds else _played_s(timbre)))
    count = max(np.count_nonzero(spans_s), 1)
    shares = spans_s[:count] / spans_s.sum() if spans_s.any() else np.ones(1)
    power = shares @ (timbre.a[:count] ** 2 + timbre.b[:count] ** 2)
    noise_power = None if timbre.noise is None else shares @ timbre.noise[:count] ** 2
    levels = frame_levels(timbre)[timbre.times_s <= _ATTACK_WITHIN_S]
    risen = np.argmax(levels >= _ATTACK_LEVEL * levels.max())
    return Profile(power, noise_power, float(timbre.times_s[risen]))


def _played_s(timbre: Timbre) -> float:
    return min(timbre.duration_s, _HEARD_S)
