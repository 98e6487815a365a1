"""What all of an instrument's notes together say about the harmonics of the keys between them.

A harmonic's level is taken as a sum of effects, each of which is alike for harmonics that are
near in some way. The estimate is the mean of that Gaussian process. docs/instruments.md says
where the effects' sizes come from.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats, Integers
from analysis.notes import midi_to_hz

# The first harmonics count singly, and the rest in groups.
_GROUP_STARTS = np.unique(np.rint([*range(1, 13), *13 * 1.18 ** np.arange(28)])).astype(int)
_SINGLE = 12
_HIGHEST_HZ = 17_000.0
_FLOOR = 1e-8  # of the note's power
_USUAL_DB = -40.0
_VELOCITY_SPAN = 90  # from soft to loud


class Sample(NamedTuple):
    """A note's levels, as the model sees them."""

    key: int
    velocity: int
    numbers: tuple[float, ...]  # of harmonics, or the middles of their groups


def sampled(power: Floats, key: int, velocity: int) -> tuple[Sample, Floats]:
    """From each harmonic's power; also returns the levels, in dB against the whole."""
    share = power / (power.sum() + 1e-300)
    starts = _GROUP_STARTS[len(share) >= _GROUP_STARTS]
    ends = np.append(starts[1:], len(share) + 1)
    numbers = np.sqrt(starts * (ends - 1))
    count = max(np.count_nonzero(numbers * midi_to_hz(key) < _HIGHEST_HZ), 1)
    levels_db = 10 * np.log10(np.add.reduceat(share, starts - 1) / (ends - starts) + _FLOOR)
    return Sample(key, velocity, tuple(numbers[:count])), levels_db[:count]


def estimates_db(
    known: list[Sample], levels_db: list[Floats], wanted_keys: list[Integers]
) -> list[Floats]:
    """For each note, (keys, numbers) the levels that it would have on other keys."""
    geometry = tuple(known), tuple(tuple(keys.tolist()) for keys in wanted_keys)
    likeness, inverse = _model(*geometry)
    weights = (inverse @ (np.concatenate(levels_db) - _USUAL_DB)).astype(np.float32)
    return [
        (part @ weights + _USUAL_DB).reshape(-1, len(sample.numbers)).astype(float)
        for part, sample in zip(likeness, known, strict=True)
    ]


@lru_cache(maxsize=2)  # an edit changes the levels, and seldom the places
def _model(
    known: tuple[Sample, ...], wanted_keys: tuple[tuple[int, ...], ...]
) -> tuple[list[np.ndarray], Floats]:
    points = np.hstack([_points(sample, (sample.key,)) for sample in known])
    own = np.concatenate([[index] * len(sample.numbers) for index, sample in enumerate(known)])
    # What is one note's alone: each harmonic's luck, and the level of them all.
    accidents = 2.4**2 * np.eye(len(own)) + 1.5**2 * (own[:, None] == own)
    inverse = np.linalg.inv(_covariance(points, points) + accidents)
    pairs = zip(known, wanted_keys, strict=True)
    return [_covariance(_points(sample, keys), points) for sample, keys in pairs], inverse


def _points(sample: Sample, keys: tuple[int, ...]) -> np.ndarray:
    """(4, N) key, dynamic, octaves above the fundamental, and whether the harmonic is odd."""
    numbers = np.tile(sample.numbers, len(keys))
    dynamic = np.full(len(numbers), sample.velocity / _VELOCITY_SPAN)
    parity = np.cos(np.pi * numbers) * (numbers <= _SINGLE)
    return np.array(
        [np.repeat(keys, len(sample.numbers)), dynamic, np.log2(numbers), parity], np.float32
    )


def _covariance(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """In dB². Distances are in semitones, spans of velocity, and octaves."""
    keys, dynamics, numbers = one[:3, :, None] - other[:3, None, :]
    frequencies = np.abs(numbers + keys / 12)
    keys, dynamics = np.abs(keys), np.abs(dynamics)
    outline = 27**2 * np.exp(-(numbers**2 + frequencies**2 + dynamics**2) / 18) + 20**2
    body = 3.1**2 * np.exp(-frequencies / 0.16 - keys / 13)
    register = 3.0**2 * np.exp(-keys / 4.2 - dynamics / 2 - numbers**2 / (2 * 0.5**2))
    by_number = 2.2**2 * (numbers == 0) * 2 ** (-0.86 * one[2, :, None])
    hollowness = 0.6**2 * np.outer(one[3], other[3]) * np.exp(-frequencies / 2.8)
    return np.asarray(outline + body + register + (by_number + hollowness) * np.exp(-keys / 35))
