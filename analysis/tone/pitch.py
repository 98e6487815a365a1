"""Which note is it: the fundamental that wins the votes of windows spread over the sound."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats, from_db
from analysis.errors import SinewrightError
from analysis.tone.peaks import find_peaks, spectrum_of
from analysis.tone.stiff_string import String
from analysis.tone.votes import Votes, distinct, vote

# A semitone or two beyond the piano's 27.5 Hz to 4,186 Hz.
_LOWEST_HZ = 25.0
_HIGHEST_HZ = 4_700.0
_SEMITONE = 2 ** (1 / 12)
_SHORTEST_S = 0.05
_FEWEST_PERIODS = 5

_LONG_WINDOW_S = 0.22
_SHORT_WINDOW_S = 0.045  # a quarter of a vibrato's cycle
_WINDOW_PERIODS = 5.5
_WINDOWS = 12
_PROMINENCE_DB = 11.0
_CLEAR_DB = 15.0  # higher than noise alone reaches
_FINALISTS = 8  # of each window
_SMEARED = 0.8
_LEAST_CLARITY = 0.04  # times sharpness; a treble piano note, half thump, reaches 0.1
_LEAST_SHORT_CLARITY = 0.5


class _Poll(NamedTuple):
    winner: String | None
    clarity: float  # the winner's mean score
    sharpness: float  # the share of the power that lies in peaks


def estimate_pitch(samples: ArrayLike, rate_hz: float) -> float | None:
    """The pitch in Hz of (N,) samples, or None where there is none. 0.2 s is enough for a tuner."""
    found = find_pitch(np.nan_to_num(np.asarray(samples, float), posinf=0, neginf=0), rate_hz)
    return float(found.partial_hz(1)) if found else None


def identify_pitch(samples: Floats, rate_hz: float, hint_hz: float | None) -> String:
    """As `find_pitch`, but says why there is none. A hint stands even with no series near it."""
    highest_hz = min(2 * _HIGHEST_HZ, 0.4 * rate_hz)
    if hint_hz is not None and not _LOWEST_HZ / 2 <= hint_hz <= highest_hz:
        raise SinewrightError(
            f"the pitch must be from {_LOWEST_HZ / 2:g} to {highest_hz:g} Hz, not {hint_hz:g}"
        )
    pitch = find_pitch(samples, rate_hz, near_hz=hint_hz)
    if pitch is None and hint_hz is not None:
        pitch = String(hint_hz, 0.0)
    length_s = len(samples) / rate_hz
    needed_s = max(_SHORTEST_S, _FEWEST_PERIODS / pitch.base_hz if pitch else 0)
    if length_s < needed_s:
        raise SinewrightError(
            f"the note is too short: it lasts {length_s * 1000:.0f} ms "
            f"and needs {needed_s * 1000:.0f} ms or more"
        )
    if pitch is None:
        raise SinewrightError(
            "the sound is noise with no pitch; play one note, near the microphone"
        )
    return pitch


def find_pitch(samples: Floats, rate_hz: float, *, near_hz: float | None = None) -> String | None:
    """The pitch of the loud part of a note; with `near_hz`, the best within a semitone of that."""
    if len(samples) < _SHORT_WINDOW_S * rate_hz / 2 or not np.ptp(samples):
        return None
    samples = (samples - samples.mean()) / np.ptp(samples)
    long = _poll(samples, rate_hz, _LONG_WINDOW_S, near_hz)
    if long.sharpness < _SMEARED:  # as by a wide vibrato
        short = _poll(samples, rate_hz, _SHORT_WINDOW_S, near_hz)
        to_beat = max(_LEAST_SHORT_CLARITY, long.clarity * long.sharpness)
        if short.clarity * short.sharpness > to_beat:
            return short.winner
    return long.winner if long.clarity * long.sharpness > _LEAST_CLARITY else None


def _poll(samples: Floats, rate_hz: float, window_s: float, near_hz: float | None) -> _Poll:
    lowest_hz, highest_hz = max(_LOWEST_HZ, _WINDOW_PERIODS / window_s), _HIGHEST_HZ
    if near_hz is not None:
        lowest_hz, highest_hz = max(lowest_hz / 2, near_hz / _SEMITONE), near_hz * _SEMITONE
    pieces = _loud_pieces(samples, round(window_s * rate_hz))
    window = np.hanning(len(pieces[0]))
    powers = np.array([np.cov(piece, aweights=window**2, ddof=0) for piece in pieces]) + 1e-30
    says = powers**0.75 / (powers**0.75).sum()
    ballots, sharpness = [], 0.0
    for piece, power, say in zip(pieces, powers, says, strict=True):
        spectrum = spectrum_of(piece, window, rate_hz)
        peaks = distinct(find_peaks(spectrum, prominence_db=_PROMINENCE_DB))
        if len(peaks.hz) and len((votes := vote(peaks, lowest_hz, highest_hz)).score):
            clear = peaks.height[peaks.height > peaks.floor * from_db(_CLEAR_DB)]
            sharpness += say * min(1, clear @ clear / 2 / power)
            # The bumps of noise are lower than its broad top.
            height = peaks.height[0] / spectrum.magnitude.max()
            ballots.append(votes._replace(score=votes.score * say * height))
    return _Poll(*_elect(ballots), sharpness)


def _loud_pieces(samples: Floats, size: int) -> list[Floats]:
    """Windows that lie where the note is loud, so that a long faint tail has little say."""
    if len(samples) <= 1.5 * size:
        return [samples]
    so_far = np.cumsum(np.abs(samples))
    centres = np.searchsorted(so_far, so_far[-1] * (np.arange(_WINDOWS) + 0.5) / _WINDOWS)
    step = size // 3
    starts = np.unique(np.clip(centres - size // 2, 0, len(samples) - size) // step) * step
    return [samples[start : start + size] for start in starts]


def _elect(ballots: list[Votes]) -> tuple[String | None, float]:
    """The note with the highest sum of scores within a semitone of it, and that sum."""
    if not ballots:
        return None, 0.0
    notes_hz = np.concatenate([v.base_hz[np.argsort(-v.score)[:_FINALISTS]] for v in ballots])
    scores = [
        np.where(np.abs(np.log(notes_hz[:, None] / v.base_hz)) < np.log(_SEMITONE), v.score, 0)
        for v in ballots
    ]
    totals = np.sum([each.max(axis=1) for each in scores], axis=0)
    winner = int(totals.argmax())
    if totals[winner] <= 0:
        return None, 0.0
    # The windows of a vibrato lie on both sides of its centre, so the mean is retaken around it.
    centre_hz = notes_hz[winner]
    for _ in range(2):
        best = [(v.score * (np.abs(np.log2(v.base_hz / centre_hz)) < 2 / 12), v) for v in ballots]
        base_hz, stiffness, score = np.transpose(
            [(v.base_hz[s.argmax()], v.stiffness[s.argmax()], max(s.max(), 1e-30)) for s, v in best]
        )
        centre_hz = np.average(base_hz, weights=score)
    usual = np.quantile(stiffness, 0.5, weights=score, method="inverted_cdf")
    return String(float(centre_hz), float(usual)), float(totals[winner])
