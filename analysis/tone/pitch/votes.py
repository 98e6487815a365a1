"""How well each possible fundamental explains the peaks of one spectrum.

Any peak is a multiple of a low enough frequency. So a peak counts for a candidate only as far as
its neighbours in that series are there too, and a series must explain more than chance would.
"""

from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats, from_db
from analysis.root.series import HARMONICS, by_harmonic, place_in_series, stiffest, stretched
from analysis.tone.peaks import Peaks

_RANGE_DB = -55.0  # from the highest peak
_PEAKS = 48
_NOISE_BUMP = 3.0  # times the floor: a peak no higher has no weight
_ANCHORS = 6  # the strongest peaks, each tried as harmonic 1, 2, 3...
_ANCHOR_HARMONICS = 14
_STIFFNESSES = np.array([0, 1e-4, 3e-4, 1e-3, 3e-3, 1e-2])
_STIFF_HANDICAP = 0.95
_MISTUNING = 0.02  # of a partial's frequency
_WIDEST_MISTUNING = 0.2  # of the distance between partials
_SUPPORT = 3.5  # a neighbour 22 dB down vouches fully for a peak
_LOWEST_HEARD = 4  # a series that begins higher than this is less likely
_FEWEST_HIGH = 5  # and far less with fewer members

# Harmonics with a common factor also fit a higher note, so only coprime ones vouch for each other.
_NUMBERS = np.arange(HARMONICS + 2)
_DISTANCES = np.abs(_NUMBERS[:, None] - _NUMBERS)
_VOUCHING = (np.gcd.outer(_NUMBERS, _NUMBERS) == 1) * (_DISTANCES > 0) * 0.6 ** (_DISTANCES - 1.0)


class Votes(NamedTuple):
    """Each (C,)."""

    base_hz: Floats
    stiffness: Floats
    score: Floats  # 1 explains every peak, 0 no more than chance


def distinct(peaks: Peaks) -> Peaks:
    """The strongest peaks, strongest first, less the vibrato sidebands of stronger ones."""
    peaks = peaks.where(np.argsort(-peaks.height)[: 3 * _PEAKS])
    close = np.abs(peaks.hz[:, None] - peaks.hz) < peaks.hz / HARMONICS
    shadowed = np.tril(close, -1).any(axis=1)
    heard = peaks.height > peaks.height.max(initial=0) * from_db(_RANGE_DB)
    return peaks.where(np.flatnonzero(heard & ~shadowed)[:_PEAKS])


def vote(peaks: Peaks, lowest_hz: float, highest_hz: float) -> Votes:
    """The candidates in a range of pitch, given one or more `distinct` peaks."""
    # The root of the amplitude is near to loudness: many weak partials outweigh one stray peak.
    weight = np.sqrt(peaks.height) - np.sqrt(_NOISE_BUMP * peaks.floor)
    base_hz, stiffness = _candidates(
        peaks.hz[np.argsort(-weight)[:_ANCHORS]], lowest_hz, highest_hz
    )
    # From here on, a row is a candidate and a column a peak.
    place = place_in_series(peaks.hz / base_hz[:, None], stiffness[:, None])
    k = np.clip(np.rint(place), 1, HARMONICS + 1).astype(np.int64)
    judged = k <= HARMONICS
    tolerance = np.minimum(_MISTUNING * (k + 1), _WIDEST_MISTUNING)
    match = np.maximum(0, 1 - ((place - k) / tolerance) ** 2) * judged

    series = by_harmonic(k, match * match * match * weight)
    support = _SUPPORT * np.take_along_axis(series @ _VOUCHING, k, axis=1) / weight
    credit = match * np.clip(support, 1.0 / k**2, 1)
    # Peaks too high to be told apart are taken to fit as well as the others do.
    so_far = (credit @ weight) / (judged @ weight)
    chance = 4 / 3 * tolerance * (place > 1.5)  # the mean of `match` over random places
    beyond_chance = np.where(judged, (credit - chance) / (1 - chance), so_far[:, None])
    score = beyond_chance @ weight / weight.sum()
    # Hum is a fine series too, but leaves most of the power unexplained.
    score *= match @ weight**4 / (weight**4).sum()
    few = (series > 0).sum(axis=1) < _FEWEST_HIGH
    lowest = (series > 0).argmax(axis=1)
    score *= (_LOWEST_HEARD / np.maximum(lowest, _LOWEST_HEARD)) ** np.where(few, 1, 0.25)
    score *= np.where(stiffness > 0, _STIFF_HANDICAP, 1)

    trust = credit * (weight / k) ** 2 + 1e-30  # low partials are the least stretched
    retuning = np.average(np.where(match > 0, place / k, 1), weights=trust, axis=1)
    return Votes(base_hz * retuning, stiffness, score)


def _candidates(anchors_hz: Floats, lowest_hz: float, highest_hz: float) -> tuple[Floats, Floats]:
    hz, k, stiffness = np.meshgrid(anchors_hz, np.arange(1, _ANCHOR_HARMONICS + 1), _STIFFNESSES)
    base_hz = hz / stretched(k, stiffness)
    allowed = (base_hz >= lowest_hz) & (base_hz <= highest_hz) & (stiffness <= stiffest(base_hz))
    return base_hz[allowed], stiffness[allowed]
