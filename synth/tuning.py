"""Which pitch each key plays."""

import math
from dataclasses import dataclass

from analysis.errors import SinewrightError
from synth.instrument import KEYS

__all__ = ["Tuning"]


@dataclass(frozen=True)
class Tuning:
    """`pitches` are in semitones, where 69 is 440 Hz. A key without one is silent."""

    pitches: tuple[float | None, ...] = tuple(map(float, range(KEYS)))

    def __post_init__(self) -> None:
        if len(self.pitches) != KEYS or not all(math.isfinite(p or 0) for p in self.pitches):
            raise SinewrightError(f"a tuning needs a finite pitch, or none, for all {KEYS} keys")
