"""Which partial of one note answers to which of another."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats, Integers
from analysis.limits import MAX_PARTIALS
from synth.timbre import Timbre

MOST_OWN = 256
_ABSENT = -1
_SAME_PARTIAL = 0.04  # two ratios this near, as a share, are taken for one mode
_MOST_MODES = 48
_STIFFEST = 1.25  # a string's partials lie within this factor of their spacing


class Columns(NamedTuple):
    """Indices of a timbre's partials."""

    shared: Integers  # by column, which is the harmonic's number less 1; below 0 for none
    own: Integers  # those that no other note has


def lone_columns(timbre: Timbre) -> Columns:
    """A recording's free partials follow its harmonics, and are its own."""
    every, drops = np.arange(timbre.partials), -np.diff(timbre.ratios)
    if timbre.recording and drops.max(initial=0) > 0:
        split = int(drops.argmax()) + 1
        goes_on = np.median(np.abs(timbre.ratios[split:] / (every[split:] + 1) - 1)) < 0.1
        if not goes_on and timbre.partials - split <= MOST_OWN:
            return Columns(every[:split], every[split:])
    return Columns(every, every[:0])


def common_columns(timbres: Sequence[Timbre]) -> list[Columns]:
    """Harmonics answer by number. Free partials join the nearest harmonic, or a common mode."""
    columns = [lone_columns(timbre) for timbre in timbres]
    is_free = [_is_free(t.ratios[c.shared]) for t, c in zip(timbres, columns, strict=True)]
    free = [timbre for timbre, flag in zip(timbres, is_free, strict=True) if flag]
    if len(timbres) == 1 or not free or not any(timbre.recording for timbre in free):
        return columns
    modes = _common_modes(free) if len(free) == len(timbres) else np.arange(1.0, _MOST_MODES + 1)
    return [
        _matched(timbre, modes) if flag else own
        for timbre, own, flag in zip(timbres, columns, is_free, strict=True)
    ]


def mean_power(timbre: Timbre) -> Floats:
    """(K,) over time."""
    spans_s = np.gradient(timbre.times_s) if timbre.frames > 1 else np.ones(1)
    return np.asarray(spans_s @ (timbre.a**2 + timbre.b**2) / spans_s.sum())


def _is_free(ratios: Floats) -> bool:
    spacings = np.diff(ratios[:8], prepend=0)
    return bool(np.mean((spacings < 1 / _STIFFEST) | (spacings > _STIFFEST)) > 0.3)


def _common_modes(timbres: Sequence[Timbre]) -> Floats:
    """The ratios at which the notes together have most of their sound."""
    ratios = np.concatenate([timbre.ratios for timbre in timbres])
    shares = np.concatenate([(p := mean_power(t)) / (p.sum() + 1e-300) for t in timbres])
    modes: list[float] = []
    for ratio in ratios[np.argsort(-shares)]:
        if all(abs(np.log(ratio / mode)) > 2 * _SAME_PARTIAL for mode in modes):
            modes.append(ratio)
        if len(modes) == _MOST_MODES:
            break
    return np.sort(modes)


def _matched(timbre: Timbre, modes: Floats) -> Columns:
    power = mean_power(timbre)
    apart = np.abs(np.log(timbre.ratios / modes[:, None]))
    near = (apart < _SAME_PARTIAL) & (apart == apart.min(axis=0))
    shared = np.where(near.any(axis=1), np.argmax(near * (power + 1e-300), axis=1), _ABSENT)
    rest = np.setdiff1d(np.arange(timbre.partials), shared)
    rest = rest[np.argsort(-power[rest], kind="stable")]
    # What does not fit among its own columns still sounds, after the modes.
    shared = np.concatenate([shared, np.sort(rest[MOST_OWN:])])[:MAX_PARTIALS]
    return Columns(shared, np.sort(rest[:MOST_OWN]))
