"""Confines any edit to a stretch of the note, or to one keyframe."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from synth.edits.partials import with_partials
from synth.frames import frozen_at, resampled
from synth.timbre import Timbre

__all__ = ["at_keyframe", "within"]

Edit = Callable[[Timbre], Timbre]

# An edit fades in and out this quickly, just outside its stretch.
_EDGE_S = 0.02


def within(timbre: Timbre, span_s: tuple[float, float], edit: Edit) -> Timbre:
    """The edit's coefficients inside the stretch, and the old ones outside it."""
    start_s, end_s = span_s
    corners_s = np.array([start_s - _EDGE_S, start_s, end_s, end_s + _EDGE_S])
    times_s = np.union1d(timbre.times_s, np.clip(corners_s, 0, timbre.duration_s))
    plain = timbre if len(times_s) == timbre.frames else resampled(timbre, times_s)
    edited = edit(plain)
    if _is_of_the_whole(plain, edited):
        return edit(timbre)
    count = max(plain.partials, edited.partials)
    plain, edited = with_partials(plain, count), with_partials(edited, count)
    weights = np.interp(times_s, corners_s, [0, 1, 1, 0])
    blends = {
        name: old + (weights * (new - old).T).T
        for name in ("a", "b", "a0", "noise")
        if (old := getattr(plain, name)) is not None and (new := getattr(edited, name)) is not None
    }
    return replace(plain, outline=None, **blends)


def at_keyframe(timbre: Timbre, frame: int, edit: Edit) -> Timbre:
    """The edit applied to one frame alone."""
    if timbre.frames == 1:
        return edit(timbre)
    lone = frozen_at(timbre, timbre.times_s[frame])
    edited = edit(lone)
    if _is_of_the_whole(lone, edited):
        return edit(timbre)
    count = max(timbre.partials, edited.partials)
    timbre, edited = with_partials(timbre, count), with_partials(edited, count)
    a, b, a0 = timbre.a.copy(), timbre.b.copy(), timbre.a0.copy()
    a[frame], b[frame], a0[frame] = edited.a[0], edited.b[0], edited.a0[0]
    return replace(timbre, a=a, b=b, a0=a0)


def _is_of_the_whole(before: Timbre, after: Timbre) -> bool:
    """Frame times, ratios and playing settings cannot change for only a part of the note."""
    same_times = np.array_equal(before.times_s, after.times_s)
    same_ratios = np.array_equal(before.ratios[: after.partials], after.ratios[: before.partials])
    same_coefficients = before.a is after.a and before.b is after.b and before.a0 is after.a0
    return same_coefficients or not (same_times and same_ratios)
