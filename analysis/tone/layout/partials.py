"""Which partials a note has: harmonics, the stretched series of a stiff string, or free ones."""

from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.root import Root
from analysis.tone.fitting.frames import frame_rate_hz
from analysis.tone.layout.free import free_peaks, heard_peaks, note_spectrum, spaced_hz
from analysis.tone.layout.kind import in_a_row, kind_of
from analysis.tone.layout.stiff_string import String, find_series
from analysis.tone.peaks import LevelSpectrum
from analysis.tone.tone import Kind

_SERIES_PROMINENCE_DB = 12.0


class Layout(NamedTuple):
    kind: Kind
    f0_hz: float
    stiffness: float
    series: Floats  # the ratios of harmonics 1, 2, 3...; of a free note, the fundamental alone
    free: Floats  # the ratios of the other partials, strongest first
    peaked: int  # the highest harmonic that stands out from the noise


def find_partials(
    note: Floats, rate_hz: float, root: Root, *, highest_hz: float, sustains: bool
) -> Layout:
    """The partials below `highest_hz` of (N,) samples whose pitch is steady."""
    whole = note_spectrum(note, rate_hz)
    rough = String.of(root)
    peaks = heard_peaks(whole, _SERIES_PROMINENCE_DB, highest_hz, rough.base_hz)
    if root.pattern in ("bell", "tube", "drum"):
        return _named_modes(note, rate_hz, whole, root.hz, highest_hz, sustains=sustains)
    string, numbers, members = find_series(peaks, rough)
    kind = kind_of(peaks, string, numbers, members, sustains=sustains)
    f0_hz = float(string.partial_hz(1))
    if kind == "harmonic" and len(numbers):
        f0_hz = float(np.average(members.hz / numbers, weights=members.height**2))
    elif 1 in numbers and (kind == "free" or members.height[0] > 0.1 * members.height.max()):
        f0_hz = float(members.hz[0])

    if kind == "stretched":
        series = string.partials_below(highest_hz) / f0_hz
        own = numbers <= len(series)
        series[numbers[own].astype(int) - 1] = members.hz[own] / f0_hz
        series[0] = 1.0
    else:
        series = String(1.0, 0.0).partials_below(highest_hz / f0_hz if kind == "harmonic" else 0)
    free_hz = np.zeros(0)
    if kind == "free" or not sustains:
        found = free_peaks(note, rate_hz, whole, f0_hz, highest_hz, sustains=sustains)
        free_hz = spaced_hz(found, series * f0_hz, frame_rate_hz(f0_hz, rate_hz) / 2, kind)
    stiffness = string.stiffness if kind == "stretched" else 0.0
    peaked = int(numbers[in_a_row(numbers)].max(initial=1))
    return Layout(kind, f0_hz, stiffness, series, free_hz / f0_hz, peaked)


def _named_modes(
    note: Floats,
    rate_hz: float,
    whole: LevelSpectrum,
    root_hz: float,
    highest_hz: float,
    *,
    sustains: bool,
) -> Layout:
    """A bell's or a drum's modes. Its root is given by custom, and may be none of them."""
    found = free_peaks(note, rate_hz, whole, root_hz, highest_hz, sustains=sustains)
    hz = spaced_hz(found, np.zeros(0), frame_rate_hz(root_hz, rate_hz) / 2, "free")
    hz = hz if len(hz) else np.array([root_hz])
    return Layout("free", root_hz, 0.0, np.zeros(0), hz / root_hz, 0)
