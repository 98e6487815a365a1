"""Reading a timbre between its frames."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from analysis.arguments import checked_number
from analysis.arrays import Complexes, Floats, Integers
from analysis.errors import SinewrightError
from synth.timbre import Timbre, check_size

__all__ = ["coefficients_at", "frozen_at"]

_CUT_EDGE_S = 0.05


def interpolate(times_s: Floats, rows: np.ndarray, at_s: ArrayLike) -> np.ndarray:
    """`rows`, one a frame, at other times: linear in between and held past the ends."""
    before, after, share = _between(times_s, at_s)
    share = np.reshape(share, np.shape(share) + (1,) * (rows.ndim - 1))
    return np.asarray(rows[before] * (1 - share) + rows[after] * share)


def coefficients_at(timbre: Timbre, time_s: float) -> Complexes:
    """(K,) a - ib at one moment."""
    a, b = _rows_at(timbre, checked_number(time_s, "the time"))
    return np.asarray(a - 1j * b)


def resampled(
    timbre: Timbre, at_s: ArrayLike, *, times_s: ArrayLike | None = None, **changes: object
) -> Timbre:
    """The timbre's frames at `at_s`, placed at `times_s` (default: where they were)."""
    rows = {
        name: interpolate(timbre.times_s, values, at_s)
        for name in ("a0", "pitch", "noise")
        if (values := getattr(timbre, name)) is not None
    }
    rows["a"], rows["b"] = _rows_at(timbre, at_s)
    placed = np.asarray(at_s if times_s is None else times_s, dtype=float)
    return replace(timbre, **{**rows, "times_s": placed, "outline": None, **changes})  # type: ignore[arg-type]


def with_frames_at(timbre: Timbre, at_s: ArrayLike) -> Timbre:
    """The same sound with more frames. Past the end of a note that dies away they are silent."""
    times_s = np.union1d(timbre.times_s, at_s)
    if len(times_s) == timbre.frames:
        return timbre
    check_size(len(times_s), timbre.partials)
    denser, sounds = resampled(timbre, times_s), times_s[:, None] <= timbre.duration_s
    if timbre.holds or sounds.all():
        return denser
    noise = None if denser.noise is None else denser.noise * sounds
    return replace(denser, a=denser.a * sounds, b=denser.b * sounds, noise=noise)


def nearest_frame(timbre: Timbre, time_s: float) -> int:
    return int(np.abs(timbre.times_s - time_s).argmin())


def frozen_at(timbre: Timbre, time_s: float) -> Timbre:
    """The one frame at a moment, held at the note's own pitch."""
    if timbre.frames == 1:
        return timbre
    steady = {"pitch": np.ones(1), "holds": True, "loop_s": None, "recording": None}
    return resampled(timbre, [checked_number(time_s, "the time")], times_s=[0.0], **steady)


def frame_levels(timbre: Timbre) -> Floats:
    """(F,) RMS of the partials at each frame."""
    return np.asarray(np.sqrt(timbre.cells.power / 2))


def loudest_moment_s(timbre: Timbre) -> float:
    levels = frame_levels(timbre)
    if timbre.recording:  # where a recording is cut off, its fit overshoots
        levels = levels[timbre.times_s <= max(timbre.duration_s - _CUT_EDGE_S, 0)]
    return float(timbre.times_s[np.argmax(levels)])


def _between(times_s: Floats, at_s: ArrayLike) -> tuple[Integers, Integers, Floats]:
    """The frames before and after each time, and the share of the later one."""
    place = np.interp(np.asarray(at_s, dtype=float), times_s, np.arange(len(times_s)))
    if np.isnan(place).any():
        raise SinewrightError("a time is not a number")
    before = place.astype(int)
    return before, np.minimum(before + 1, len(times_s) - 1), place - before


def _rows_at(timbre: Timbre, at_s: ArrayLike) -> tuple[Floats, Floats]:
    before, after, share = _between(timbre.times_s, at_s)
    (a, b), share = timbre.cells.rows(before), share[..., None]
    if not share.any():
        return np.array(a), np.array(b)
    next_a, next_b = timbre.cells.rows(after)
    return a * (1 - share) + next_a * share, b * (1 - share) + next_b * share
