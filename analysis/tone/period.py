"""One period of a recorded note, as a Fourier series."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.arguments import checked_array
from analysis.arrays import Complexes, Floats
from analysis.errors import SinewrightError
from analysis.limits import MAX_PARTIALS
from analysis.series import Series
from analysis.tone.extent.levels import checked_samples
from analysis.tone.peaks import HIGHEST_HZ
from analysis.tone.pitch.identify import identify_pitch

_AROUND_S = 0.15  # to either side of the cursor, for the pitch
_PERIODS = 6  # under a Hann window, which weighs like four
_SEARCH = 0.07  # of the pitch: more than the widest vibrato
_SEARCH_STEPS = 57
_SEARCH_HARMONICS = 24


@dataclass(frozen=True, eq=False)
class Period:
    series: Series
    f0_hz: float
    start_s: float  # where x = 0 lies in the samples: the fundamental's rising zero crossing
    outline: Floats  # (2, N) the recording's own samples of that period: x in periods, and y


def extract_period(
    samples: ArrayLike, rate_hz: float, at_s: float, *, f0_hz: float | None = None
) -> Period:
    """The mean of a few periods around `at_s` in (N,) samples.

    f0_hz: the note to take it for, within a semitone.
    """
    sound = samples if isinstance(samples, np.ndarray) else checked_array(samples, "the samples")
    if not 0 <= at_s * rate_hz <= len(sound):
        raise SinewrightError(f"the cursor at {at_s:g} s lies outside the recording")
    reach = round(_AROUND_S * rate_hz)
    first = max(0, min(round(at_s * rate_hz) - reach, len(sound) - 2 * reach))
    piece = checked_samples(sound[first : first + 2 * reach], rate_hz)
    if not len(piece) or not np.ptp(piece):
        raise SinewrightError("the recording is silent at the cursor; move it into the note")
    rough = rate_hz / identify_pitch(piece, rate_hz, f0_hz)[0].hz
    periods = min(_PERIODS, int(len(piece) / rough / (1 + _SEARCH)))
    margin = periods * rough * (1 + _SEARCH) / 2
    centre = float(np.clip(at_s * rate_hz - first, margin, len(piece) - margin))
    length = _period_length(piece, centre, rough, periods)

    count = max(1, min(MAX_PARTIALS, int(length * min(0.499, HIGHEST_HZ / rate_hz))))
    terms = _terms(piece, centre, length, periods, count)
    # Starting on the fundamental's rise through zero keeps the picture still as the cursor moves.
    shift = (-0.25 - np.angle(terms[1]) / (2 * np.pi)) % 1 - 1
    terms *= np.exp(2j * np.pi * shift * np.arange(count + 1))
    start = centre + shift * length
    raw = np.arange(int(np.ceil(start)), int(start + length) + 1)
    return Period(
        Series(terms.real, np.append(0.0, -terms.imag[1:])),
        rate_hz / length,
        (first + start) / rate_hz,
        np.array([(raw - start) / length, piece[raw]]),
    )


def _terms(piece: Floats, centre: float, length: float, periods: int, count: int) -> Complexes:
    """(count + 1,) a - ib from `centre`. A Hann window of whole periods keeps harmonics apart."""
    half = periods * length / 2
    places = np.arange(max(0, int(np.ceil(centre - half))), min(len(piece), int(centre + half) + 1))
    window = 1 + np.cos(np.pi * (places - centre) / half)
    sums = _sums(piece[places] * window, length, count)
    turns = np.arange(count + 1) * (centre - places[0]) / length
    return np.asarray(2 * sums * np.exp(2j * np.pi * turns) / window.sum())


def _period_length(piece: Floats, centre: float, rough: float, periods: int) -> float:
    """In samples: the length at which the harmonics leave the least of the sound unexplained."""
    count = max(1, min(_SEARCH_HARMONICS, int(rough / 2 / (1 + _SEARCH))))
    half = periods * rough / 2
    places = np.arange(int(np.ceil(centre - half)), int(centre + half) + 1)
    root = np.cos(np.pi / 2 * (places - centre) / half)
    weighted = piece[places] * root / np.ptp(piece)

    def explained(length: float) -> float:
        power = np.abs(_sums(weighted * root, length, count)) ** 2
        return float(power[1:].sum())

    from scipy.optimize import minimize_scalar

    lengths = rough * np.linspace(1 - _SEARCH, 1 + _SEARCH, _SEARCH_STEPS)
    best = int(np.clip(np.argmax([explained(each) for each in lengths]), 1, _SEARCH_STEPS - 2))
    bounds = lengths[best - 1], lengths[best + 1]
    found = minimize_scalar(lambda each: -explained(each), bounds=bounds, options={"xatol": 1e-6})
    return float(found.x)


def _sums(samples: Floats, length: float, count: int) -> Complexes:
    """The Fourier sums at harmonics 0 to `count` of a period of `length` samples."""
    from scipy.signal import czt  # as slow to import as all that a whole note needs

    return np.asarray(czt(samples, count + 1, np.exp(-2j * np.pi / length)))
