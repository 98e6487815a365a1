"""Edits of single partials, and of what the editors show at one moment."""

from dataclasses import replace

import numpy as np

from analysis.arrays import Complexes, from_db
from analysis.errors import SinewrightError
from analysis.limits import MAX_PARTIALS
from synth.frames import coefficients_at, frame_levels, interpolate
from synth.timbre import Timbre, check_size

__all__ = ["gain", "mute"]

# Frames times partials that an edit can still rework within a screen refresh.
_LIVE_CELLS = 100_000
_FEWEST_ROOM = 64
# Below these shares of the strongest partial, and of its own usual level, a partial is only
# noise or in a dip, and scaling it up would not make a tone.
_NOISE_SHARE = 1e-3
_DIP_SHARE = 0.5
_WIDEST_CONTOUR = 10.0


def gain(timbre: Timbre, number: int, level_db: float) -> Timbre:
    """Partial `number`, counted from 1, louder or softer through the whole note."""
    if not 1 <= number <= timbre.partials:
        raise SinewrightError(
            f"there is no partial {number}: this sound has 1 to {timbre.partials}"
        )
    gains = np.ones(timbre.partials)
    gains[number - 1] = from_db(level_db)
    return scaled(timbre, gains)


def mute(timbre: Timbre, number: int) -> Timbre:
    return gain(timbre, number, -np.inf)


def scaled(timbre: Timbre, gains: np.ndarray) -> Timbre:
    """Each partial times its real gain, (K,) or (F, K). Phases stay."""
    return replace(timbre, a=timbre.a * gains, b=timbre.b * gains, outline=None)


def with_partials(timbre: Timbre, count: int) -> Timbre:
    """At least `count` partials; the added ones are silent and continue the series."""
    added = count - timbre.partials
    if added <= 0:
        return timbre
    check_size(timbre.frames, count)
    highest = np.sort(timbre.ratios)[-2:]
    spacing = max(highest[-1] - highest[0], 1.0)
    ratios = np.concatenate([timbre.ratios, highest[-1] + spacing * np.arange(1, added + 1)])
    a, b = (np.pad(rows, ((0, 0), (0, added))) for rows in (timbre.a, timbre.b))
    return replace(timbre, a=a, b=b, ratios=ratios)


def room_for_partials(timbre: Timbre) -> int:
    """How many partials an edit that makes new ones may fill."""
    return max(timbre.partials, _FEWEST_ROOM, min(MAX_PARTIALS, _LIVE_CELLS // timbre.frames))


def reshaped(timbre: Timbre, time_s: float, wanted: Complexes) -> Timbre:
    """Change the whole note so that its first partials have the `wanted` a - ib at one moment.

    A partial that sounds keeps its own course in time. One that was silent follows the note's.
    """
    timbre = with_partials(timbre, len(wanted))
    present = coefficients_at(timbre, time_s)
    changed = np.flatnonzero(wanted != present[: len(wanted)])
    if not changed.size:
        return timbre
    present, wanted = present[changed], wanted[changed]
    columns = timbre.a[:, changed] - 1j * timbre.b[:, changed]
    levels = frame_levels(timbre)
    level_now = float(interpolate(timbre.times_s, levels, time_s))
    contour = np.minimum(levels / level_now, _WIDEST_CONTOUR) if level_now else np.ones(len(levels))
    share = np.linalg.norm(columns, axis=0) / (np.linalg.norm(levels) or 1.0)
    sounds = (share > _NOISE_SHARE) & (np.abs(present) > _DIP_SHARE * share * level_now)
    scales = (present != 0) & (sounds | (np.abs(wanted) <= np.abs(present)))
    columns *= np.where(scales, wanted / np.where(scales, present, 1), 1)
    columns += np.outer(contour, np.where(scales, 0, wanted - present))
    a, b = timbre.a.copy(), timbre.b.copy()
    a[:, changed], b[:, changed] = columns.real, -columns.imag
    return replace(timbre, a=a, b=b, outline=None)
