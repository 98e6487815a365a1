"""Which partials a note has: harmonics, the stretched series of a stiff string, or free ones."""

from typing import Literal, NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.limits import MAX_PARTIALS
from analysis.tone.peaks import Peaks, Spectrum, find_peaks, spectrum_of
from analysis.tone.pitch import Pitch, stiffest

Kind = Literal["harmonic", "stretched", "free"]

_PROMINENCE_DB = 15.0  # noise alone reaches this in about one bin of a million
_RANGE_DB = 80.0  # below the highest peak
_REACH = 0.12  # of the fundamental: how far from its expected place a partial is looked for
_FUNDAMENTAL_REACH = 0.025
_ON_SERIES = 0.004  # of a partial's frequency
_LEAST_STRETCH = 0.0015  # of the highest partial found, 2.6 cents
_MOST_FREE = 64


class Layout(NamedTuple):
    kind: Kind
    f0_hz: float
    stiffness: float
    ratios: Floats


def note_spectrum(samples: Floats, rate_hz: float) -> Spectrum:
    """One spectrum of the whole note, under a window that falls as fast as the note does."""
    energy = np.cumsum(samples**2)
    half, most = np.searchsorted(energy, energy[-1] * np.array([0.5, 0.99]))
    length = min(len(samples), max(2 * most, round(0.25 * rate_hz)))
    rise = int(np.clip(half / 4, 0.005 * rate_hz, length / 2))
    window = np.append(
        np.hanning(2 * rise)[:rise], np.hanning(2 * (length - rise))[length - rise :]
    )
    return spectrum_of(samples[:length], window, rate_hz)


def real_peaks(spectrum: Spectrum, apart_hz: float) -> Peaks:
    apart_hz = max(apart_hz, 2.5 * spectrum.resolution_hz)
    peaks = find_peaks(spectrum, prominence_db=_PROMINENCE_DB, apart_hz=apart_hz)
    return peaks.where(peaks.height > spectrum.magnitude.max() * 10 ** (-_RANGE_DB / 20))


def series_ratios(stiffness: float, highest_ratio: float) -> Floats:
    k = np.arange(1.0, MAX_PARTIALS + 1)
    ratios = k * np.sqrt(1 + stiffness * k**2)
    return ratios[: max(1, int(np.searchsorted(ratios, highest_ratio)))]


def choose_layout(peaks: Peaks, pitch: Pitch, *, highest_hz: float, sustains: bool) -> Layout:
    """The series that the peaks lie on; for a free note, only the fundamental."""
    numbers, found = _walk_up(peaks, pitch)
    if not len(numbers):
        return Layout("harmonic", pitch.f0_hz, 0.0, series_ratios(0, highest_hz / pitch.f0_hz))
    base_hz, stiffness = _fit_string(numbers, found, pitch)
    expected_hz = base_hz * numbers * np.sqrt(1 + stiffness * numbers**2)
    on_series = np.abs(found.hz / expected_hz - 1) < _ON_SERIES
    f0_hz = found.hz[0] if numbers[0] == 1 else base_hz
    if _is_free(peaks, numbers[on_series], found.where(on_series), f0_hz, sustains=sustains):
        return Layout("free", float(f0_hz), 0.0, np.ones(1))
    stretch = stiffness * numbers[on_series].max(initial=0) ** 2 / 2
    # Bowing and blowing lock the partials together, so there only clear evidence counts.
    clear = stretch > 4 * _LEAST_STRETCH and on_series.mean() > 0.8 and len(numbers) > 3
    if not (clear if sustains else stretch > _LEAST_STRETCH):
        f0_hz = np.average(found.hz / numbers, weights=found.height**2)
        return Layout("harmonic", float(f0_hz), 0.0, series_ratios(0, highest_hz / f0_hz))
    if numbers[0] != 1 or found.height[0] < 0.1 * found.height.max():
        f0_hz = base_hz * np.sqrt(1 + stiffness)
    ratios = series_ratios(stiffness, highest_hz / base_hz) * base_hz / f0_hz
    own = (numbers <= len(ratios)) & (numbers > 1)
    ratios[numbers[own].astype(int) - 1] = found.hz[own] / f0_hz
    ratios[0] = 1.0
    return Layout("stretched", float(f0_hz), stiffness, ratios)


def free_frequencies(peaks: Peaks, taken_hz: Floats, apart_hz: float) -> Floats:
    """The strongest peaks, strongest first, that lie `apart_hz` from the partials already taken."""
    peaks = peaks.where(np.argsort(-peaks.height))
    clear = np.abs(peaks.hz[:, None] - taken_hz).min(axis=1) > apart_hz
    return peaks.hz[clear][: min(_MOST_FREE, MAX_PARTIALS - len(taken_hz))]


def _walk_up(peaks: Peaks, pitch: Pitch) -> tuple[Floats, Peaks]:
    """The numbers and peaks of the series, each looked for where those below it point."""
    base_hz, stiffness = pitch
    numbers: list[float] = []
    chosen: list[int] = []
    for k in range(1, MAX_PARTIALS + 1):
        if k > 2 * max(numbers, default=0) + 12:
            break
        expected_hz = base_hz * k * np.sqrt(1 + stiffness * k**2)
        reach_hz = base_hz * min(_REACH, _FUNDAMENTAL_REACH * k**1.5)
        low, high = np.searchsorted(peaks.hz, [expected_hz - reach_hz, expected_hz + reach_hz])
        if low == len(peaks.hz):
            break
        if low < high:
            numbers.append(float(k))
            chosen.append(int(low + peaks.height[low:high].argmax()))
            strong = peaks.height[chosen].max() > 0.1 * peaks.height.max()
            if strong and (len(chosen) < 16 or len(chosen) % 4 == 0):
                found = peaks.where(np.array(chosen))
                base_hz, stiffness = _fit_string(np.array(numbers), found, pitch)
    return np.array(numbers), peaks.where(np.array(chosen, int))


def _fit_string(numbers: Floats, found: Peaks, pitch: Pitch) -> tuple[float, float]:
    """f and B of f_k = f k sqrt(1 + B k²), in which (f_k / k)² is a line over k²."""
    x, y = numbers**2, (found.hz / numbers) ** 2
    weight = trust = found.height * numbers
    stiffness = pitch.stiffness
    for _ in range(3):  # stray peaks lose their weight
        mean_x, mean_y = weight @ x / weight.sum(), weight @ y / weight.sum()
        if len(x) > 1:
            slope = weight @ ((x - mean_x) * (y - mean_y)) / (weight @ (x - mean_x) ** 2)
            stiffness = slope / max(mean_y - slope * mean_x, mean_y / 100)
            stiffness = float(np.clip(stiffness, 0, stiffest(pitch.f0_hz)))
        squared_hz = mean_y / (1 + stiffness * mean_x)
        error = y / (squared_hz * (1 + stiffness * x)) - 1
        weight = trust / (1 + (error / _ON_SERIES) ** 2)
    return float(np.sqrt(squared_hz)), stiffness


def _is_free(peaks: Peaks, numbers: Floats, found: Peaks, f0_hz: float, *, sustains: bool) -> bool:
    """Whether the overtones lie off the series, or on it only here and there, as a tuned bar's."""
    overtones = peaks.height[peaks.hz > 1.15 * f0_hz] ** 2
    if overtones.sum() < 1e-7 * peaks.height.max() ** 2:
        return False
    in_a_row = np.isin(numbers - 1, numbers) | np.isin(numbers + 1, numbers)
    odd_row = (numbers % 2 == 1) & np.isin(numbers - 2, numbers)
    counted = (numbers > 1) & (in_a_row | odd_row | sustains)
    share = (found.height[counted] ** 2).sum() / overtones.sum()
    loud = overtones.sum() > 0.01 * peaks.height.max() ** 2
    return bool(share < 0.1 and loud and pitch_is_steady(peaks) if sustains else share < 0.4)


def pitch_is_steady(peaks: Peaks) -> bool:
    return True
