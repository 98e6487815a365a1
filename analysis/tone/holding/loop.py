"""The stretch that a held note can repeat."""

import numpy as np

from analysis.arrays import Floats, Integers, to_db

_LOOP_POINTS = 600  # the frames tried as a loop's ends, at most
_LOOP_PARTIALS = 32
_STEADY_DB = 6.0  # a loop stays this near to the note's usual level
_SEAM_S = 0.04  # the ends must match this far to either side, which aligns the vibrato
_ENOUGH_S = 2.0  # a longer loop is no better
_DIP_DB = 1.5
_TREMOLO_S = 0.25  # faster changes of level belong to the sound, and are no dip
_CENTS_PER_DB = 8.0  # mismatches that are about as easy to hear


def find_loop(times_s: Floats, amplitudes: Floats, pitch: Floats) -> tuple[float, float] | None:
    """A long steady stretch, from frame to frame, whose ends match in level, spectrum and pitch.

    times_s, pitch: (F,). amplitudes: (F, K).
    """
    level_db = to_db(np.linalg.norm(amplitudes, axis=1))
    cents = 1200 * np.log2(pitch / np.median(pitch))
    widths_s = np.gradient(times_s)
    slow_db = _running_mean(times_s, level_db, _TREMOLO_S)
    usual_db = np.average(slow_db, weights=widths_s * 10 ** ((slow_db - slow_db.max()) / 20))
    inside = (times_s > 2 * _SEAM_S) & (times_s < times_s[-1] - _SEAM_S)
    points = np.flatnonzero(inside & (np.abs(slow_db - usual_db) < _STEADY_DB))
    points = points[:: -(-len(points) // _LOOP_POINTS) or 1]
    if len(points) < 2:
        return None

    strongest = amplitudes[:, np.argsort(-amplitudes.sum(axis=0))[:_LOOP_PARTIALS]]
    share = strongest.sum(axis=0) / strongest.sum()
    spectrum_db = to_db(strongest + 0.1 * strongest.mean(axis=0)) * np.sqrt(share)
    traits = np.column_stack([2 * level_db, cents / _CENTS_PER_DB, spectrum_db])
    around = np.searchsorted(times_s, times_s[points, None] + [-_SEAM_S, 0, _SEAM_S])
    seams = traits[around].reshape(len(points), -1)
    squares = (seams**2).sum(axis=1)
    mismatch_db = np.sqrt(np.abs(squares[:, None] + squares - 2 * seams @ seams.T) / 3)

    # Row i, column j: the loop from point i to point j.
    length_s = times_s[points] - times_s[points, None]
    swell_db = _ranges(slow_db, points)
    # A scoop or a sagging pitch would come round again and again.
    wander_db = _ranges(_running_mean(times_s, cents, _TREMOLO_S), points) / _CENTS_PER_DB
    shortness = np.log2(_ENOUGH_S / np.clip(length_s, 1e-3, _ENOUGH_S))
    cost = mismatch_db + 1.5 * shortness + swell_db / 2 + 4 * np.maximum(swell_db - _DIP_DB, 0)
    cost += wander_db / 4
    start, end = np.unravel_index(np.where(length_s > 0, cost, np.inf).argmin(), cost.shape)
    return float(times_s[points[start]]), float(times_s[points[end]])


def on_frames(loop_s: tuple[float, float], times_s: Floats) -> tuple[float, float] | None:
    """The loop between the nearest of other frames."""
    start_s, end_s = (float(times_s[np.abs(times_s - time_s).argmin()]) for time_s in loop_s)
    return (start_s, end_s) if start_s < end_s else None


def _ranges(values: Floats, points: Integers) -> Floats:
    """Row i, column j: the highest less the lowest of the (F,) values from point i to point j."""
    later = points >= points[:, None]
    lowest, highest = (
        extreme.accumulate(np.where(later, each, values[points, None]), axis=1)
        for extreme in (np.minimum, np.maximum)
        for each in [extreme.reduceat(values[: points[-1] + 1], np.append(0, points[:-1] + 1))]
    )
    return np.asarray(highest - lowest)


def _running_mean(times_s: Floats, values: Floats, span_s: float) -> Floats:
    so_far = np.append(0, np.cumsum((values[1:] + values[:-1]) / 2 * np.diff(times_s)))
    low, high = np.clip(times_s + np.array([[-span_s], [span_s]]) / 2, 0, times_s[-1])
    return np.asarray(
        (np.interp(high, times_s, so_far) - np.interp(low, times_s, so_far)) / (high - low)
    )
