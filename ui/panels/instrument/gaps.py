"""Where one more recording would help an instrument most."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analysis.notes import note_name
from synth.instrument import KEYS, Note

_SOFT, _LOUD = 40, 110
_VELOCITY_PER_KEY = 14.0  # so much velocity changes a timbre about as much as one key does
_WORTH_KEYS = 2.0
_FEWEST_KEYS = 24  # that an instrument should span


class Spot(NamedTuple):
    key: int
    velocity: int

    def __str__(self) -> str:
        return f"{note_name(self.key)}, velocity {self.velocity}"


def widest_gap(notes: Sequence[Note]) -> Spot | None:
    """The spot farthest from any note. None if all lie close, or none is a recording."""
    if not any(note.timbre.recording for note in notes):
        return None
    keys, velocities = np.array([(note.key, note.velocity) for note in notes]).T
    beyond = max(_FEWEST_KEYS - int(np.ptp(keys)), 0) // 2
    tried_keys = np.arange(max(keys.min() - beyond, 0), min(keys.max() + beyond + 1, KEYS))
    # Of equal gaps the first wins: one in a layer that has been begun, near the middle.
    tried_keys = tried_keys[np.argsort(np.abs(tried_keys - keys.mean()), kind="stable")]
    layers = np.quantile(velocities, (1, 0, 0.5), method="nearest")
    tried_velocities = np.array([*layers, _SOFT, _LOUD])
    apart = np.maximum(
        np.abs(tried_keys[None, :, None] - keys),
        np.abs(tried_velocities[:, None, None] - velocities) / _VELOCITY_PER_KEY,
    ).min(axis=2)
    layer, place = np.unravel_index(apart.argmax(), apart.shape)
    if apart.max() < _WORTH_KEYS:
        return None
    return Spot(int(tried_keys[place]), int(tried_velocities[layer]))
