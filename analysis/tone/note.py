"""One recorded note in, its coefficients over time out."""

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats
from analysis.notes import nearest_note, note_name
from analysis.progress import Progress, no_progress, stage
from analysis.root.naming import rivals_hz, same_note
from analysis.tone.extent.edges import first_loud
from analysis.tone.extent.levels import checked_samples
from analysis.tone.extent.regions import locate_note
from analysis.tone.fitting.fit import Fit
from analysis.tone.fitting.frames import Carrier, frame_rate_hz
from analysis.tone.fitting.noise import noise_levels
from analysis.tone.fitting.passes import final_fit, trial_fit
from analysis.tone.holding.loop import find_loop, on_frames
from analysis.tone.holding.tuning import drift_hz, heard_pitch_hz
from analysis.tone.layout.thump import thump_hz
from analysis.tone.pitch.identify import identify_pitch
from analysis.tone.plan import Plan, plan_note
from analysis.tone.room.hum import hum
from analysis.tone.room.rumble import rumble
from analysis.tone.rounding import rounded
from analysis.tone.tone import Tone


def analyse_note(
    samples: ArrayLike,
    rate_hz: float,
    *,
    region_s: tuple[float, float] | None = None,
    f0_hz: float | None = None,
    sustains: bool | None = None,
    progress: Progress = no_progress,
) -> Tone:
    """The partials, pitch curve and noise of the note in (N,) samples.

    region_s: the start and end of the note, which is then never split. Default: the strongest note.
    f0_hz: the note to take it for, within a semitone, where the pitch found is not the one wanted.
    sustains: whether it loops while its key is held, or dies away. Default: as it sounds.
    """
    sound = checked_samples(samples, rate_hz)
    progress(0.0)
    start, end, warnings = locate_note(sound, rate_hz, region_s)
    recorded = sound[start:end] - sound[start:end].mean()
    scale = np.abs(recorded).max()
    recorded /= scale
    roots = identify_pitch(recorded, rate_hz, f0_hz)
    note = recorded - hum(sound, rate_hz, (start, end), roots[0].hz) / scale
    note -= rumble(note, rate_hz, roots[0].hz)
    progress(0.1)
    plan = plan_note(note, rate_hz, roots[0], sustains, stage(progress, 0.1, 0.3))
    carrier, fit, loop_s = _fit(note, plan, stage(progress, 0.3, 0.9))
    progress(0.9)

    free = plan.layout.kind == "free"
    rows = np.argsort(fit.ratios) if free else np.arange(len(fit.ratios))
    values, residual = fit.values[rows].T, fit.residual()
    left = residual + recorded - note
    root_hz = heard_pitch_hz(carrier, fit.values, loop_s)
    if f0_hz is not None and not same_note(root_hz, roots[0].hz):
        root_hz = roots[0].hz  # the partials led the curve away from the pitch that was asked for
    noise = noise_levels(residual, rate_hz, carrier.frames, root_hz, sustains=plan.sustains)
    rivals = () if f0_hz else tuple(hz for hz in rivals_hz(roots) if not same_note(hz, root_hz))
    tone = Tone(
        f0_hz=root_hz,
        kind=plan.layout.kind,
        stiffness=plan.layout.stiffness,
        times_s=carrier.times_s,
        ratios=fit.ratios[rows],
        a=values.real * scale,
        b=values.imag * scale,
        pitch=carrier.hz / root_hz,
        noise=noise * scale,
        sustains=plan.sustains,
        loop_s=loop_s,
        fit_db=float(10 * np.log10(recorded @ recorded / (left @ left + 1e-30))),
        rate_hz=round(rate_hz),
        start_s=start / rate_hz,
        length_s=len(sound) / rate_hz,
        warnings=warnings + _close_call(root_hz, rivals),
        rival_roots_hz=rivals,
    )
    progress(1.0)
    return rounded(tone)


def _fit(
    note: Floats, plan: Plan, progress: Progress
) -> tuple[Carrier, Fit, tuple[float, float] | None]:
    even, layout = plan.carrier, plan.layout
    trial = trial_fit(note, even, layout, plan.sustains, stage(progress, 0.0, 0.35))
    left, loop_s, thump = trial.residual(), None, np.zeros(0)
    if plan.sustains:
        loop_s = find_loop(even.times_s, np.abs(trial.values.T), even.hz)
        root_hz = heard_pitch_hz(even, trial.values, loop_s)
        if np.ptp(even.hz):
            shift_hz = drift_hz(even, trial.values, trial.ratios, loop_s)
            even, root_hz = even._replace(hz=even.hz * (1 + shift_hz / root_hz)), root_hz + shift_hz
        even = even.within_budget(len(note), root_hz)
    else:
        band_hz = frame_rate_hz(layout.f0_hz, even.rate_hz) / 2
        taken_hz = trial.ratios * layout.f0_hz
        below_hz = plan.highest_hz * layout.f0_hz / even.hz.max()
        thump = thump_hz(note, left, even.rate_hz, taken_hz, band_hz, below_hz) / layout.f0_hz
    carrier = even.adapted(left, strike=None if plan.sustains else first_loud(note))
    crowded = bool(len(layout.free)) or not plan.sustains
    fit = final_fit(note, carrier, trial, thump, crowded, stage(progress, 0.4, 1.0))
    return carrier, fit, loop_s and on_frames(loop_s, carrier.times_s)


def _close_call(root_hz: float, rivals: tuple[float, ...]) -> tuple[str, ...]:
    if not rivals:
        return ()
    taken, *others = (
        f"{note_name(nearest_note(hz)[0])} ({hz:.1f} Hz)" for hz in (root_hz, *rivals)
    )
    return (f"the pitch is a close call: {taken} was taken, but it may be {' or '.join(others)}",)
