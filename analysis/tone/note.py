"""One recorded note in, its coefficients over time out."""

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats, from_db
from analysis.progress import Progress, no_progress, stage
from analysis.tone.fit import Fit
from analysis.tone.frames import Carrier, even_carrier, frame_rate_hz
from analysis.tone.levels import checked_samples
from analysis.tone.noise import noise_levels
from analysis.tone.partials import Layout, find_partials
from analysis.tone.peaks import HIGHEST_HZ
from analysis.tone.pitch import identify_pitch
from analysis.tone.pitch_curve import follow_pitch, moves_all_partials, steadied
from analysis.tone.regions import locate_note
from analysis.tone.stiff_string import String
from analysis.tone.sustain import find_loop, is_sustained
from analysis.tone.tone import Tone

_PLAYED_SHARE = 0.48  # of the sample rate; the engine fades partials out above it
# Levels against the strongest partial's, below which the noise bands do as well.
_FAINTEST_PEAK_DB = -80.0
_FAINTEST_NOISE_DB = -60.0
_SETTLED_DB = -45.0  # weaker partials gain nothing from a third sweep


def analyse_note(
    samples: ArrayLike,
    rate_hz: float,
    *,
    region_s: tuple[float, float] | None = None,
    f0_hz: float | None = None,
    progress: Progress = no_progress,
) -> Tone:
    """The partials, pitch curve and noise of the note in (N,) samples.

    region_s: the start and end of the part to look at. Default: all.
    f0_hz: the note to take it for, within a semitone, where the pitch found is not the one wanted.
    """
    sound = checked_samples(samples, rate_hz)
    progress(0.0)
    start, end, warnings = locate_note(sound, rate_hz, region_s)
    note = sound[start:end] - sound[start:end].mean()
    scale = np.abs(note).max()
    note /= scale
    rough = identify_pitch(note, rate_hz, f0_hz)
    sustains = is_sustained(note, rate_hz)
    progress(0.1)
    carrier, layout = _plan(note, rate_hz, rough, sustains, stage(progress, 0.1, 0.3))
    carrier, fit = _fit(note, carrier, layout, sustains, stage(progress, 0.3, 0.9))
    progress(0.9)

    rows = np.argsort(fit.ratios) if layout.kind == "free" else np.arange(len(fit.ratios))
    values, residual, times_s = fit.values[rows].T, fit.residual(), carrier.times_s
    loudness = np.linalg.norm(values, axis=1) * np.gradient(times_s)
    centre_hz = float(
        np.average(carrier.hz, weights=loudness) if np.ptp(carrier.hz) else carrier.hz[0]
    )
    pitch = carrier.hz / centre_hz
    tone = Tone(
        f0_hz=centre_hz,
        kind=layout.kind,
        stiffness=layout.stiffness,
        times_s=times_s,
        ratios=fit.ratios[rows],
        a=values.real * scale,
        b=values.imag * scale,
        pitch=pitch,
        noise=noise_levels(residual, rate_hz, carrier.frames, sustains=sustains) * scale,
        sustains=sustains,
        loop_s=find_loop(times_s, np.abs(values), pitch) if sustains else None,
        fit_db=float(10 * np.log10(note @ note / (residual @ residual + 1e-30))),
        rate_hz=round(rate_hz),
        start_s=start / rate_hz,
        length_s=len(sound) / rate_hz,
        warnings=warnings,
    )
    progress(1.0)
    return tone


def _plan(
    note: Floats, rate_hz: float, rough: String, sustains: bool, progress: Progress
) -> tuple[Carrier, Layout]:
    """The pitch curve on even frames, and the partials that ride on it."""
    highest_hz = min(HIGHEST_HZ, _PLAYED_SHARE * rate_hz)
    ratios = rough.partials_below(highest_hz) / rough.base_hz
    flat = even_carrier(len(note), rough.base_hz, rate_hz)
    bent = follow_pitch(note, flat, ratios)
    progress(0.5)
    bends = sustains or moves_all_partials(note, flat, bent, ratios)
    layout = None
    if bends:
        below_hz = highest_hz * rough.base_hz / bent.hz.max()
        steady = steadied(note, bent, rough.base_hz)
        layout = find_partials(steady, rate_hz, rough, highest_hz=below_hz, sustains=sustains)
    # A curve followed on a series that is not there shows only the beats of free partials.
    if layout is None or layout.kind == "free":
        bends = False
        layout = find_partials(note, rate_hz, rough, highest_hz=highest_hz, sustains=sustains)
    progress(0.8)
    carrier = bent if bends else flat
    carrier = carrier._replace(hz=carrier.hz * (layout.f0_hz / rough.base_hz))
    if bends and (rough.stiffness or layout.stiffness):
        carrier = follow_pitch(note, carrier, layout.series)
    # The frames were spaced for the rough pitch, and must not be too many for the exact one.
    even = even_carrier(len(note), float(np.quantile(carrier.hz, 0.3)), rate_hz)
    return carrier.at(even.frames), layout


def _fit(
    note: Floats, even: Carrier, layout: Layout, sustains: bool, progress: Progress
) -> tuple[Carrier, Fit]:
    """A trial on even frames shows which partials matter and where frames are needed."""
    trial = Fit(note, even, np.append(layout.series, layout.free))
    # Close partials first take only their slow changes, or the first would take the other's too.
    apart = 2 * even.rate_hz / frame_rate_hz(layout.f0_hz, even.rate_hz) if len(layout.free) else 0
    if apart:
        trial.sweep(smooth_samples=apart)
    trial.sweep(progress=stage(progress, 0.0, 0.35))
    trial.sweep(trial.strongest(_SETTLED_DB))

    # The high partials of a struck note matter, though they are gone too soon to hold energy.
    levels = np.sqrt(trial.energies()) if sustains else np.abs(trial.values).max(axis=1)
    levels /= levels.max()
    numbers = np.arange(len(levels)) + 1
    is_peak = (numbers <= layout.peaked) | (numbers > len(layout.series))
    kept = levels > from_db(np.where(is_peak, _FAINTEST_PEAK_DB, _FAINTEST_NOISE_DB))
    kept[: np.flatnonzero(kept[: len(layout.series)]).max(initial=0) + 1] = True
    order = np.argsort(-levels[kept]).tolist()

    carrier = even.adapted(trial.residual())
    fit = Fit(note, carrier, trial.ratios[kept])
    if apart:
        fit.sweep(order, smooth_samples=8 * apart)
        fit.sweep(order, smooth_samples=apart)
    fit.sweep(order, progress=stage(progress, 0.4, 0.65))
    fit.sweep(order, progress=stage(progress, 0.65, 0.9))
    fit.sweep(fit.strongest(_SETTLED_DB), progress=stage(progress, 0.9, 1.0))
    return carrier, fit
