"""Which note is it: the fundamental whose series best explains the peaks of the spectrum.

Any peak is a multiple of a low enough frequency. So a peak counts for a candidate only as far as
its neighbours in that series are there too, and a series must explain more than chance would.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats
from analysis.errors import SinewrightError
from analysis.tone.peaks import Peaks, find_peaks, spectrum_of

# A semitone or two beyond the piano's 27.5 Hz to 4,186 Hz.
LOWEST_PITCH_HZ = 25.0
HIGHEST_PITCH_HZ = 4_700.0

_WINDOW_S = 0.22  # six periods of the lowest note
_SHORTEST_S = 0.05
_FEWEST_PERIODS = 5
_WINDOWS = 12
_PROMINENCE_DB = 13.0
_RANGE_DB = 55.0  # below the highest peak
_PEAKS = 48
_ANCHORS = 5  # the strongest peaks, each tried as harmonic 1, 2, 3...
_ANCHOR_HARMONICS = 14
_HARMONICS = 40
_MISTUNING = 0.012  # of a partial's frequency
_WIDEST_MISTUNING = 0.16  # of the distance between partials
_STIFFNESSES = np.array([0, 1e-4, 3e-4, 1e-3, 3e-3, 1e-2])
_STIFF_HANDICAP = 0.95
_SUPPORT = 4.0  # a neighbour 24 dB down vouches fully for a peak
_SAME_NOTE_OCTAVES = 0.8 / 12  # the reach of a wide vibrato
_HINT_OCTAVES = 1 / 12
_LEAST_CLARITY = 0.15


class Pitch(NamedTuple):
    f0_hz: float
    stiffness: float


class _Votes(NamedTuple):
    """Each (C,): the candidates of one window."""

    f0_hz: Floats
    stiffness: Floats
    score: Floats


def estimate_pitch(samples: ArrayLike, rate_hz: float) -> float | None:
    """The pitch in Hz of (N,) samples, or None where there is none. 0.2 s is enough for a tuner."""
    found = find_pitch(np.nan_to_num(np.asarray(samples, float), posinf=0, neginf=0), rate_hz)
    return found.f0_hz if found else None


def identify_pitch(samples: Floats, rate_hz: float, hint_hz: float | None) -> Pitch:
    """As `find_pitch`, but says why there is none. A hint stands even where no series is near it."""
    highest_hz = min(2 * HIGHEST_PITCH_HZ, 0.45 * rate_hz)
    if hint_hz is not None and not LOWEST_PITCH_HZ / 2 <= hint_hz <= highest_hz:
        raise SinewrightError(
            f"the pitch must be from {LOWEST_PITCH_HZ / 2:g} to {highest_hz:g} Hz, not {hint_hz:g}"
        )
    pitch = find_pitch(samples, rate_hz, near_hz=hint_hz)
    if pitch is None and hint_hz is not None:
        pitch = Pitch(hint_hz, 0.0)
    length_s = len(samples) / rate_hz
    needed_s = max(_SHORTEST_S, _FEWEST_PERIODS / pitch.f0_hz if pitch else 0)
    if length_s < needed_s:
        raise SinewrightError(
            f"the note is too short: it lasts {length_s * 1000:.0f} ms "
            f"and needs {needed_s * 1000:.0f} ms or more"
        )
    if pitch is None:
        raise SinewrightError(
            "the sound is noise with no pitch; play one note, nearer to the microphone"
        )
    return pitch


def find_pitch(samples: Floats, rate_hz: float, *, near_hz: float | None = None) -> Pitch | None:
    """The pitch of the loud part of a note; with `near_hz`, the best within a semitone of that."""
    if len(samples) < 32 or not np.ptp(samples):
        return None
    samples = (samples - samples.mean()) / np.ptp(samples)
    ballots, whole = [], 0.0
    for piece in _loud_pieces(samples, round(_WINDOW_S * rate_hz)):
        spectrum = spectrum_of(piece, np.hanning(len(piece)), rate_hz)
        whole += np.sqrt(spectrum.magnitude.max())
        peaks = find_peaks(
            spectrum, prominence_db=_PROMINENCE_DB, apart_hz=2.5 * spectrum.resolution_hz
        )
        if len(peaks.hz):
            votes = _vote(_distinct(peaks), near_hz)
            if len(votes.score):
                ballots.append(votes)
    if not ballots:
        return None
    pitch, score = _elect(ballots)
    return pitch if score > _LEAST_CLARITY * whole else None


def _loud_pieces(samples: Floats, size: int) -> list[Floats]:
    """Windows that share the note's energy evenly, so that a long faint tail has little say."""
    if len(samples) <= 1.5 * size:
        return [samples]
    energy = np.cumsum(samples**2)
    centres = np.searchsorted(energy, energy[-1] * (np.arange(_WINDOWS) + 0.5) / _WINDOWS)
    starts = np.clip(centres - size // 2, 0, len(samples) - size)
    return [samples[start : start + size] for start in starts]


def _distinct(peaks: Peaks) -> Peaks:
    """The strongest peaks, less the side lobes and vibrato sidebands of stronger ones."""
    peaks = peaks.where(np.argsort(-peaks.height)[: 3 * _PEAKS])
    close = np.abs(peaks.hz[:, None] - peaks.hz) < peaks.hz / _HARMONICS
    shadowed = np.tril(close, -1).any(axis=1)
    heard = peaks.height > peaks.height[0] * 10 ** (-_RANGE_DB / 20)
    return peaks.where(np.flatnonzero(heard & ~shadowed)[:_PEAKS])


def _candidates(anchors_hz: Floats, near_hz: float | None) -> tuple[Floats, Floats]:
    hz, k, stiffness = np.meshgrid(anchors_hz, np.arange(1, _ANCHOR_HARMONICS + 1), _STIFFNESSES)
    f0_hz = hz / (k * np.sqrt(1 + stiffness * k**2))
    if near_hz is None:
        allowed = (f0_hz >= LOWEST_PITCH_HZ) & (f0_hz <= HIGHEST_PITCH_HZ)
    else:
        allowed = np.abs(np.log2(f0_hz / near_hz)) <= _HINT_OCTAVES
    allowed &= stiffness <= stiffest(f0_hz)
    return f0_hz[allowed], stiffness[allowed]


def stiffest(f0_hz: ArrayLike) -> Floats:
    """A bound on the stiffness B of real strings, which is highest for a piano's short ones."""
    return np.asarray(np.maximum(1e-3, 1e-5 * np.asarray(f0_hz)))


def _vote(peaks: Peaks, near_hz: float | None) -> _Votes:
    # The root of the amplitude is near to loudness: many weak partials outweigh one stray peak.
    weight = np.sqrt(peaks.height) - np.sqrt(2 * peaks.floor)
    f0_hz, stiffness = _candidates(peaks.hz[np.argsort(-weight)[:_ANCHORS]], near_hz)
    ratio = peaks.hz / f0_hz[:, None]
    place = ratio * np.sqrt(2 / (1 + np.sqrt(1 + 4 * stiffness[:, None] * ratio**2)))
    k = np.clip(np.rint(place), 1, _HARMONICS + 1).astype(int)
    tolerance = np.minimum(_MISTUNING * (k + 1), _WIDEST_MISTUNING)
    match = np.maximum(0, 1 - ((place - k) / tolerance) ** 2) * (k <= _HARMONICS)

    rows = np.arange(len(f0_hz))[:, None]
    series = np.zeros((len(f0_hz), _HARMONICS + 4))
    np.maximum.at(series, (rows, k), match * weight)
    # Odd harmonics vouch for each other, as in a clarinet; even ones alone are the octave above.
    beside = np.maximum(series[rows, k - 1], series[rows, k + 1])
    next_odd = np.maximum(series[rows, np.maximum(k - 2, 0)], series[rows, k + 2]) * (k % 2)
    support = np.minimum(1, _SUPPORT * np.maximum(beside, next_odd) / weight)
    credit = match * np.maximum(support, 1.0 / k**2)
    chance = 4 / 3 * tolerance * (k <= _HARMONICS) * (place > 1.5)
    score = ((credit - chance) / (1 - chance)) @ weight
    score *= np.where(stiffness > 0, _STIFF_HANDICAP, 1)

    trust = credit * weight**2 + 1e-30
    implied_hz = f0_hz[:, None] * np.where(match > 0, place / k, 1)
    return _Votes((trust * implied_hz).sum(axis=1) / trust.sum(axis=1), stiffness, score)


def _elect(ballots: list[_Votes]) -> tuple[Pitch, float]:
    """The note with the highest score over all windows, and that score."""
    notes = np.log2(np.concatenate([v.f0_hz[np.argsort(-v.score)[:8]] for v in ballots]))
    scores = [
        np.where(np.abs(notes[:, None] - np.log2(v.f0_hz)) < _SAME_NOTE_OCTAVES, v.score, 0)
        for v in ballots
    ]
    totals = np.sum([each.max(axis=1) for each in scores], axis=0)
    winner = int(totals.argmax())
    chosen = [
        (votes.f0_hz[best], votes.stiffness[best])
        for votes, each in zip(ballots, scores, strict=True)
        if each[winner, best := each[winner].argmax()] > 0
    ]
    f0_hz, stiffness = np.median(chosen, axis=0) if chosen else (2 ** notes[winner], 0.0)
    return Pitch(float(f0_hz), float(stiffness)), float(totals[winner])
