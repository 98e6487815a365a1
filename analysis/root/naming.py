"""Ranks the notes that a set of partials could be called."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats, from_db
from analysis.errors import SinewrightError
from analysis.root import modes, series

Pattern = Literal["series", "mode", "bell", "tube", "drum"]

# A little beyond 20 Hz to 8 kHz.
LOWEST_HZ = 19.0
HIGHEST_HZ = 8_500.0
SEMITONE = 2 ** (1 / 12)
_NAMING_S = 0.5  # a partial that lasts longer has no more say
_PIECES = 400
_SAME_PARTIAL = 0.01  # of the frequency
_PARTIALS = 48
_RANGE_DB = -50.0
# A rival accounts for this share of what the winner does, and leaves at most this many times as
# much unaccounted for.
_CLOSE_SHARE = 0.4
_CLOSE_REST = 2.1
_SURE = 0.97
_MOST_ROOTS = 12
MOST_RIVALS = 3


class Root(NamedTuple):
    hz: float
    score: float  # about the share of the loudness that it accounts for, 0 to 1
    pattern: Pattern  # how the partials name it
    stiffness: float = 0.0  # of a series


def find_roots(
    frequencies_hz: ArrayLike, amplitudes: ArrayLike, durations_s: ArrayLike = _NAMING_S
) -> list[Root]:
    """The possible roots of (P,) partials, likeliest first and at least a semitone apart.

    amplitudes: linear, each the mean over the time that the partial lasts.
    """
    hz, loudness = _heard(frequencies_hz, amplitudes, durations_s)
    found = [Root(f, s, "series", b) for f, s, b in series.candidates(hz, loudness, LOWEST_HZ)]
    patterns: dict[Pattern, modes.Scorer] = {
        "mode": modes.lowest_loud_mode,
        "bell": modes.bell,
        "tube": modes.tube,
        "drum": modes.drum,
    }
    for pattern, scorer in patterns.items():
        found += [
            Root(float(f), float(s), pattern) for f, s in zip(*scorer(hz, loudness), strict=True)
        ]
    return ranked(found) or [Root(float(hz[0]), 0.0, "mode")]


def ranked(candidates: list[Root]) -> list[Root]:
    """Those in range, likeliest first, each note once."""
    roots: list[Root] = []
    left = [root for root in candidates if LOWEST_HZ <= root.hz <= HIGHEST_HZ and root.score > 0]
    while left and len(roots) < _MOST_ROOTS:
        roots.append(max(left, key=lambda root: root.score))
        left = [root for root in left if not same_note(root.hz, roots[-1].hz)]
    return roots


def rivals_hz(roots: list[Root]) -> tuple[float, ...]:
    """Of ranked roots, those that came so close to the first that a listener may prefer them."""
    best = roots[0].score
    least = max(_CLOSE_SHARE * best, 1 - _CLOSE_REST * (1 - min(best, _SURE)))
    return tuple(root.hz for root in roots[1 : 1 + MOST_RIVALS] if root.score > least)


def same_note(one_hz: float, other_hz: float) -> bool:
    return 1 / SEMITONE < one_hz / other_hz < SEMITONE


def _heard(*columns: ArrayLike) -> tuple[Floats, Floats]:
    """The frequencies and loudness of the partials that count, loudest first; that one has 1."""
    try:
        table = np.array(np.broadcast_arrays(*map(np.ravel, columns)), dtype=float)
    except ValueError:
        raise SinewrightError("each partial needs a frequency, amplitude and duration") from None
    table[1] = np.abs(table[1])
    hz, amplitudes, durations_s = table[:, (np.isfinite(table) & (table > 0)).all(axis=0)]
    if not len(hz):
        raise SinewrightError("no partial sounds, so there is no root")
    loudness = amplitudes / amplitudes.max() * np.sqrt(np.minimum(durations_s, _NAMING_S))
    loudness = loudness * ear_weight(hz) + 1e-150
    order = np.argsort(-loudness)[:_PIECES]
    hz, loudness = hz[order], loudness[order] / loudness.max()
    # A partial may come as a beating pair, or in pieces. Each joins the loudest one near it.
    joins = (np.abs(hz[:, None] - hz) <= _SAME_PARTIAL * hz).argmax(axis=1)
    loudness = np.sqrt(np.bincount(joins, loudness**2))
    order = np.argsort(-loudness)[:_PARTIALS]
    order = order[loudness[order] >= loudness.max() * from_db(_RANGE_DB)]
    return hz[order], loudness[order] / loudness.max()


def ear_weight(hz: Floats) -> Floats:
    """Half of the A-weighting in dB, which is about the ear's at the level of an instrument."""
    q = np.minimum(hz, 1e9) ** 2
    poles = (q + 20.6**2) * np.sqrt((q + 107.7**2) * (q + 737.9**2)) * (q + 12_194.0**2)
    return np.asarray(np.sqrt(12_194.0**2 * q**2 / poles))
