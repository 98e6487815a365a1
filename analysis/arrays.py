"""Array type names, and decibels."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Floats32 = NDArray[np.float32]
Complexes = NDArray[np.complex128]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]

RUN_FRAMES = 16  # frames that share one step, where a table is rounded and where it is packed


def to_db(amplitude: ArrayLike, *, floor_db: float = -200.0) -> Floats:
    """The level of an amplitude, never below `floor_db`, so that silence stays finite."""
    return np.asarray(20 * np.log10(np.maximum(np.abs(amplitude), 10 ** (floor_db / 20))))


def from_db(level_db: ArrayLike) -> Floats:
    return np.asarray(10 ** (np.asarray(level_db, dtype=float) / 20))
