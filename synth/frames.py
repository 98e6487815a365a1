"""Reading a timbre between its frames."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Complexes, Floats
from synth.timbre import Timbre

__all__ = ["coefficients_at", "frozen_at"]

_CUT_EDGE_S = 0.05


def interpolate(times_s: Floats, rows: np.ndarray, at_s: ArrayLike) -> np.ndarray:
    """`rows`, one a frame, at other times: linear in between and held past the ends."""
    place = np.interp(np.asarray(at_s, dtype=float), times_s, np.arange(len(times_s)))
    if not place.ndim and place.is_integer():  # the editors ask this many times a redraw
        return np.array(rows[int(place)])
    before = place.astype(int)
    after = np.minimum(before + 1, len(times_s) - 1)
    share = np.reshape(place - before, np.shape(place) + (1,) * (rows.ndim - 1))
    return np.asarray(rows[before] * (1 - share) + rows[after] * share)


def coefficients_at(timbre: Timbre, time_s: float) -> Complexes:
    """(K,) a - ib at one moment."""
    a, b = (interpolate(timbre.times_s, rows, time_s) for rows in (timbre.a, timbre.b))
    return np.asarray(a - 1j * b)


def resampled(
    timbre: Timbre, at_s: ArrayLike, *, times_s: ArrayLike | None = None, **changes: object
) -> Timbre:
    """The timbre's frames at `at_s`, placed at `times_s` (default: where they were)."""
    rows = {
        name: interpolate(timbre.times_s, values, at_s)
        for name in ("a", "b", "a0", "pitch", "noise")
        if (values := getattr(timbre, name)) is not None
    }
    placed = np.asarray(at_s if times_s is None else times_s, dtype=float)
    return replace(timbre, **{**rows, "times_s": placed, "outline": None, **changes})  # type: ignore[arg-type]


def nearest_frame(timbre: Timbre, time_s: float) -> int:
    return int(np.abs(timbre.times_s - time_s).argmin())


def frozen_at(timbre: Timbre, time_s: float) -> Timbre:
    """The one frame at a moment, held at the note's own pitch."""
    if timbre.frames == 1:
        return timbre
    steady = {"pitch": np.ones(1), "holds": True, "loop_s": None, "recording": None}
    return resampled(timbre, [time_s], times_s=[0.0], **steady)


def frame_levels(timbre: Timbre) -> Floats:
    """(F,) RMS of the partials at each frame."""
    power = np.einsum("fk,fk->f", timbre.a, timbre.a) + np.einsum("fk,fk->f", timbre.b, timbre.b)
    return np.asarray(np.sqrt(power / 2))


def loudest_moment_s(timbre: Timbre) -> float:
    levels = frame_levels(timbre)
    if timbre.recording:  # where a recording is cut off, its fit overshoots
        levels = levels[timbre.times_s <= max(timbre.duration_s - _CUT_EDGE_S, 0)]
    return float(timbre.times_s[np.argmax(levels)])
