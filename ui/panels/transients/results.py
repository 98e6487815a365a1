"""Everything that the plots show of a source. Runs off the window's thread."""

import math
from dataclasses import dataclass

import numpy as np

from analysis import sbf
from analysis.arrays import Floats
from analysis.progress import Progress, stage
from analysis.sbf.integrals import Tail
from analysis.sbf.modes.rows import LEAST_SHARE
from analysis.sbf.restoration import Part
from ui.panels.transients.source import Source

_MOST_OVERLAY_POINTS = 100_000
_DRAWN_SAMPLES = 500  # the modes of placed points are fitted to the lines between them
# Corners and the ripple of a restored response are smooth errors, which would pass for modes.
_ROUGH_SHARE = 1e-3


@dataclass(frozen=True, kw_only=True)
class Options:
    threshold: float
    tail: Tail
    restored_from: Part | None
    lowest_hz: float | None
    highest_hz: float | None
    per_decade: float
    linear: bool
    with_fft: bool


@dataclass(frozen=True, eq=False)
class Overlay:
    """A second version of the transient, and how far it lies from the first."""

    times_s: Floats
    values: Floats
    errors: Floats
    largest_error: float
    rms_error: float


@dataclass(frozen=True, eq=False)
class Results:
    source: Source
    node_times_s: Floats
    node_values: Floats
    spectrum: sbf.Spectrum
    fft: sbf.Spectrum | None
    restored: Overlay | None


@dataclass(frozen=True, eq=False)
class Fitted:
    source: Source
    fit: sbf.ModeFit
    overlay: Overlay


def compute(source: Source, options: Options, progress: Progress) -> Results:
    kept = sbf.select_nodes(source.times_s, source.values, options.threshold)
    nodes = source.times_s[kept], source.values[kept]
    if source.measured:
        return Results(source, *nodes, source.measured, None, None)
    ends = sbf.frequency_range(
        source.times_s, lowest_hz=options.lowest_hz, highest_hz=options.highest_hz
    )
    grid = sbf.frequency_grid(*ends, per_decade=options.per_decade, linear=options.linear)
    share = 0.3 if options.restored_from else 1.0
    spectrum = sbf.fourier_integrals(
        *nodes, grid, tail=options.tail, progress=stage(progress, 0, share)
    )
    restored = None
    if options.restored_from:
        times_s, values = _thinned(*_samples(source))
        # At the two ends the signal jumps, and a Fourier integral gives the middle of a jump.
        inner = slice(1, -1) if len(times_s) > 3 else slice(None)
        back = sbf.round_trip(
            *nodes,
            grid,
            tail=options.tail,
            part=options.restored_from,
            at_s=times_s[inner],
            progress=stage(progress, share, 1),
        )
        restored = _overlay(back.times_s, back.values, values[inner])
    return Results(source, *nodes, spectrum, _fft(source) if options.with_fft else None, restored)


def find_modes(source: Source, count: int | None, progress: Progress) -> Fitted:
    times_s, values = _samples(source)
    least_share = _ROUGH_SHARE if source.is_drawn or source.measured else LEAST_SHARE
    fit = sbf.fit_modes(times_s, values, count, least_share=least_share, progress=progress)
    times_s, values = _thinned(times_s[times_s >= fit.start_s], values[times_s >= fit.start_s])
    return Fitted(source, fit, _overlay(times_s, fit.values(times_s), values))


def _samples(source: Source) -> tuple[Floats, Floats]:
    return _evenly(source, _DRAWN_SAMPLES) if source.is_drawn else (source.times_s, source.values)


def _evenly(source: Source, count: int) -> tuple[Floats, Floats]:
    times_s = np.linspace(source.times_s[0], source.times_s[-1], count)
    return times_s, np.interp(times_s, source.times_s, source.values)


def _thinned(times_s: Floats, values: Floats) -> tuple[Floats, Floats]:
    stride = math.ceil(len(times_s) / _MOST_OVERLAY_POINTS)
    return times_s[::stride], values[::stride]


def _overlay(times_s: Floats, values: Floats, original: Floats) -> Overlay:
    errors = values - original
    return Overlay(times_s, values, errors, np.abs(errors).max(), math.sqrt(np.mean(errors**2)))


def _fft(source: Source) -> sbf.Spectrum:
    """The plain FFT of as many even samples, scaled by their spacing to match the integrals."""
    count = max(len(source.times_s), _DRAWN_SAMPLES if source.is_drawn else 0)
    times_s, values = _evenly(source, count)
    step_s = (times_s[-1] - times_s[0]) / (count - 1)
    bins = np.fft.rfft(values)[1:] * step_s
    return sbf.Spectrum(np.arange(1.0, len(bins) + 1) / (count * step_s), bins.real, -bins.imag)
