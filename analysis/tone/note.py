"""One recorded note in, its coefficients over time out."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats
from analysis.errors import SinewrightError
from analysis.limits import MAX_ANALYSED_S
from analysis.progress import Progress, no_progress, stage
from analysis.tone.fit import Fit
from analysis.tone.frames import BLOCK, adapted_frames, block_turns, even_frames, frame_rate_hz
from analysis.tone.levels import checked_samples
from analysis.tone.noise import noise_levels
from analysis.tone.partials import (
    Kind,
    choose_layout,
    free_frequencies,
    note_spectrum,
    real_peaks,
    series_ratios,
)
from analysis.tone.peaks import HIGHEST_HZ
from analysis.tone.pitch import identify_pitch
from analysis.tone.pitch_curve import follow_pitch
from analysis.tone.regions import sounds
from analysis.tone.sustain import find_loop, is_sustained

_PLAYED_SHARE = 0.48  # of the sample rate; the engine fades partials out above it
_VIBRATO_HZ = 25.0
_GLIDE_HZ = 1.0
_SCOUTS = 24
_FAINTEST_DB = -75.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Tone:
    """An analysed note of F frames and K partials, in the model of `synth.timbre`."""

    f0_hz: float
    kind: Kind
    stiffness: float  # B of r_k = k sqrt(1 + B k²); 0 unless the kind is stretched
    times_s: Floats  # (F,) from 0
    ratios: Floats  # (K,) harmonics in order, then free partials; a free note's all by rising ratio
    a: Floats  # (F, K)
    b: Floats  # (F, K)
    pitch: Floats  # (F,) factor on f0_hz
    noise: Floats  # (F, NOISE_BANDS) RMS
    sustains: bool
    loop_s: tuple[float, float] | None
    fit_db: float  # the note's energy over that of what the partials leave
    rate_hz: int
    start_s: float  # of the first frame in the samples given
    length_s: float  # of the samples given
    warnings: tuple[str, ...] = ()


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
    start, end, warnings = _locate(sound, rate_hz, region_s)
    note = sound[start:end] - sound[start:end].mean()
    scale = np.abs(note).max()
    note /= scale
    pitch = identify_pitch(note, rate_hz, f0_hz)
    progress(0.1)
    sustains = is_sustained(note, rate_hz)
    highest_hz = min(HIGHEST_HZ, _PLAYED_SHARE * rate_hz)
    frames = even_frames(len(note), pitch.f0_hz, rate_hz)
    frame_hz = frame_rate_hz(pitch.f0_hz, rate_hz)
    curve_hz = np.full(len(frames), pitch.f0_hz)
    steadied = note
    if sustains:
        ratios = series_ratios(pitch.stiffness, highest_hz / pitch.f0_hz)
        curve_hz = follow_pitch(
            note, rate_hz, frames, curve_hz, ratios, fastest_hz=min(_VIBRATO_HZ, frame_hz / 5)
        )
        turns = block_turns(frames, curve_hz, rate_hz)
        places = np.interp(
            np.arange(len(note)) * pitch.f0_hz / rate_hz, turns, np.arange(len(turns)) * BLOCK
        )
        steadied = np.interp(places, np.arange(len(note)), note)
    peaks = real_peaks(note_spectrum(steadied, rate_hz), min(frame_hz, pitch.f0_hz) / 8)
    layout = choose_layout(peaks, pitch, highest_hz=highest_hz, sustains=sustains)
    if layout.kind == "free" or not sustains:
        curve_hz = np.full(len(frames), layout.f0_hz)
    elif layout.kind == "stretched" or pitch.stiffness:
        curve_hz = follow_pitch(
            note,
            rate_hz,
            frames,
            curve_hz,
            layout.ratios,
            fastest_hz=min(_VIBRATO_HZ, frame_hz / 5),
        )
    ratios = layout.ratios[: max(1, (layout.ratios * curve_hz.max() < highest_hz).sum())]
    progress(0.3)

    fit = Fit(note, frames, block_turns(frames, curve_hz, rate_hz))
    spectrum = note_spectrum(steadied, rate_hz)
    free = np.zeros(0)
    if layout.kind == "free" or not sustains:
        peaks = real_peaks(spectrum, frame_hz / 4)
        free = (
            free_frequencies(
                peaks.where(peaks.hz < highest_hz), ratios * layout.f0_hz, frame_hz / 3
            )
            / layout.f0_hz
        )
    every = np.append(ratios, free)
    heights = np.interp(every * layout.f0_hz, peaks.hz, peaks.height) if len(peaks.hz) else -every
    order = np.argsort(-heights)
    fit.add(every)
    fit.sweep(order[:_SCOUTS])
    fit.sweep(order[:_SCOUTS])
    better = adapted_frames(frames, fit.residual(), rate_hz / layout.f0_hz)
    curve_hz = np.interp(better, frames, curve_hz)
    frames = better
    fit = Fit(note, frames, block_turns(frames, curve_hz, rate_hz))
    fit.add(every)
    if len(free):
        fit.sweep(order[:64], smooth_samples=rate_hz / frame_hz)
    fit.sweep(order, progress=stage(progress, 0.4, 0.7))
    order = np.argsort(-fit.energies())
    fit.sweep(order, progress=stage(progress, 0.7, 0.9))
    fit.sweep(order[:_SCOUTS])
    residual = fit.residual()
    rows = np.argsort(every) if layout.kind == "free" else np.arange(len(every))
    values = fit.values[rows].T * scale
    times_s = frames * BLOCK / rate_hz
    loudness = (np.abs(values / scale) ** 2).sum(axis=1) * np.gradient(times_s)
    centre_hz = float(np.average(curve_hz, weights=loudness))
    curve = curve_hz / centre_hz
    tone = Tone(
        f0_hz=centre_hz,
        kind=layout.kind,
        stiffness=layout.stiffness,
        times_s=times_s,
        ratios=every[rows],
        a=values.real,
        b=values.imag,
        pitch=curve,
        noise=noise_levels(residual, rate_hz, frames) * scale,
        sustains=sustains,
        loop_s=find_loop(times_s, np.abs(values) / scale, curve) if sustains else None,
        fit_db=float(10 * np.log10(note @ note / (residual @ residual + 1e-30))),
        rate_hz=round(rate_hz),
        start_s=start / rate_hz,
        length_s=len(sound) / rate_hz,
        warnings=warnings,
    )
    progress(1.0)
    return tone


def _locate(
    sound: Floats, rate_hz: float, region_s: tuple[float, float] | None
) -> tuple[int, int, tuple[str, ...]]:
    """The samples of the strongest sound, and a warning if there are others."""
    first, last = 0, len(sound)
    if region_s is not None:
        if not 0 <= region_s[0] < min(region_s[1], last / rate_hz):
            raise SinewrightError(
                f"the region lies outside the recording of {last / rate_hz:.2f} s"
            )
        first, last = (round(min(time_s * rate_hz, last)) for time_s in region_s)
    spans = [(first + start, first + end) for start, end in sounds(sound[first:last], rate_hz)]
    if not spans:
        raise SinewrightError("the recording is silent; check the input and its level")
    energies = np.array([sound[start:end].var() * (end - start) for start, end in spans])
    start, end = spans[energies.argmax()]
    length_s = (end - start) / rate_hz
    if length_s > MAX_ANALYSED_S:
        raise SinewrightError(
            f"the sound lasts {length_s:.0f} s, longer than the limit of {MAX_ANALYSED_S:g} s; "
            "select a region with one note"
        )
    notes = (energies > 0.01 * energies.max()).sum()
    warning = (
        f"the recording holds {notes} notes; the strongest, from {start / rate_hz:.2f} s to "
        f"{end / rate_hz:.2f} s, was analysed"
    )
    return start, end, (warning,) if notes > 1 else ()
