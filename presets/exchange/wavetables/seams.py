"""Evidence on where samples are made of separate waves.

A linear predictor follows a wave smoothly past any point inside it, and from its end round to its
own start, but stumbles where one wave gives way to the next. In a recording it is the reverse.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from analysis.arrays import Floats, Integers

ORDER = 8  # samples that the predictor looks back
_FLOOR = 1e-10  # of the power: the rounding of 16-bit samples
_PROBES = 512
_REFITS = 3


class Evidence(NamedTuple):
    """About one frame size. Levels are the predictor's error over its usual one."""

    seams_db: float  # from one frame into the next
    wraps_db: float  # from each frame's end to its own start
    likeness: float  # correlation of each frame with the next
    offsets: float  # share of the power that lies in the frames' means

    @property
    def closing_db(self) -> float:
        """How much better a frame runs into its own start than into the next frame."""
        return self.seams_db - self.wraps_db


class Seams:
    def __init__(self, samples: Floats) -> None:
        """samples: (N,) not constant, at least 4 * ORDER."""
        self._wave = (samples - samples.mean()) / samples.std()
        self._filter = _error_filter(self._wave)
        places = np.random.default_rng(0).integers(ORDER, len(samples) - ORDER, (2, _PROBES))
        usual = self._errors(places[0], places[0])
        self._floor = _FLOOR + np.median(usual)
        usual_db = 10 * np.log10(usual + self._floor)
        self._usual_db, self.scatter_db = usual_db.mean(), float(usual_db.std())
        self.splice_db = self._join_db(places[0], places[1])  # of joining unrelated places

    def evidence(self, size: int) -> Evidence:
        frames = self._wave.reshape(-1, size)
        starts = size * np.arange(len(frames))
        wraps_db = self._join_db(starts + size, starts)
        if len(frames) == 1:
            return Evidence(0.0, wraps_db, 0.0, 0.0)
        means = frames.mean(axis=1, keepdims=True)
        before, after = (frames - means)[:-1], (frames - means)[1:]
        likeness = 2 * np.vdot(before, after) / (_FLOOR + (before**2 + after**2).sum())
        seams_db = self._join_db(starts[1:], starts[1:])
        return Evidence(seams_db, wraps_db, float(likeness), float((means**2).mean()))

    def _join_db(self, ends: Integers, starts: Integers) -> float:
        errors = self._errors(ends, starts) + self._floor
        return float(10 * np.log10(errors).mean() - self._usual_db)

    def _errors(self, ends: Integers, starts: Integers) -> Floats:
        """The error's power where what comes before each end runs on at each start."""
        steps = np.arange(ORDER)
        joined = self._wave[np.hstack([ends[:, None] - ORDER + steps, starts[:, None] + steps])]
        errors = sliding_window_view(joined, ORDER + 1, axis=1) @ self._filter
        return np.asarray((errors**2).mean(axis=1))


def _error_filter(wave: Floats) -> Floats:
    """Least squares, refitted with less weight on large errors so that seams stay errors."""
    rows = sliding_window_view(wave, ORDER + 1)
    rows = rows[np.random.default_rng(0).integers(len(rows), size=8 * _PROBES)]
    weights = np.ones(len(rows))
    for _ in range(_REFITS):
        products = (rows.T * weights) @ rows / weights.sum() + _FLOOR * np.eye(ORDER + 1)
        taps = np.append(-np.linalg.solve(products[:-1, :-1], products[:-1, -1]), 1.0)
        errors = (rows @ taps) ** 2
        weights = 1 / (errors + 10 * np.median(errors) + _FLOOR)
    return taps
