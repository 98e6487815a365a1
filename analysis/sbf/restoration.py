"""The inverse direction: a transient from one part of its spectrum (30 to 33).

These are the same integrals with time and frequency exchanged.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats
from analysis.errors import SinewrightError
from analysis.progress import Progress, no_progress, stage
from analysis.sbf.curves.pieces import Interpolation
from analysis.sbf.grids import frequency_grid
from analysis.sbf.integrals import Spectrum, Tail, fourier_integrals
from analysis.sbf.missing_bands import missing_bands
from analysis.sbf.nodes import checked_nodes, checked_numbers

Part = Literal["real", "imag"]
Kind = Literal["impulse", "step"]

_SINGULAR_TURNS = 1e-6  # G/ω is followed down until the last time is this share of a cycle
# The grid's spacing where this much of the spectrum's change has gone by limits the duration.
_SLOW_SHARE = 0.1
_TRIAL_TIMES = 600
_SETTLED_SHARE = 0.01
_ENERGY_LEFT = 1e-4
_FEWEST_TIMES, _MOST_TIMES = 1001, 100_001
_TIMES_PER_CYCLE = 4


@dataclass(frozen=True, eq=False)
class Restored:
    times_s: Floats
    values: Floats
    warnings: tuple[str, ...] = ()


def restore(
    spectrum: Spectrum,
    *,
    part: Part = "real",
    response: Kind = "impulse",
    times_s: ArrayLike | None = None,
    progress: Progress = no_progress,
) -> Restored:
    """The impulse or step response of the system whose frequency response is cosine - i·sine.

    The spectrum is cut off after its last frequency and continued below its first.
    A step from `imag` also needs the gain at 0 Hz. It is taken from the real part or, if that is
    all zero, chosen so that the step starts from 0.
    times_s: (M,) from the impulse or step. Default: even times until it is over.
    """
    if part not in ("real", "imag") or response not in ("impulse", "step"):
        raise SinewrightError("restore an impulse or step response from the real or imag part")
    f, known = _checked_part(spectrum, part)
    if times_s is None:
        times_s = response_times(spectrum, response_duration_s(spectrum, part, response))
    times = checked_numbers(times_s, "times")
    if (times < 0).any():
        raise SinewrightError("a response starts at time 0; there are no times before it")

    if response == "impulse":
        values = _impulse(f, known, part, times, progress)
    elif part == "real":
        values = _step_from_real(f, known, times, progress)
    else:
        values = _step_from_imaginary(f, known, _checked_part(spectrum, "real")[1], times, progress)
    # The part that is not used may hold anything, such as NaN.
    real, sine = (
        np.nan_to_num(each, posinf=0, neginf=0) if np.shape(each) == f.shape else 0 * f
        for each in (spectrum.cosine, spectrum.sine)
    )
    step = None if response == "impulse" else np.append(values, real[0])
    return Restored(times, values, tuple(missing_bands(f, known, real - 1j * sine, step=step)))


def round_trip(
    times_s: ArrayLike,
    values: ArrayLike,
    frequencies_hz: ArrayLike,
    *,
    tail: Tail = "cut",
    interpolation: Interpolation = "linear",
    part: Part = "real",
    at_s: ArrayLike | None = None,
    progress: Progress = no_progress,
) -> Restored:
    """The transient after going to its spectrum and back, at `at_s` (default: its own times)."""
    times, y = checked_nodes(times_s, values)
    at = times if at_s is None else checked_numbers(at_s, "times")
    # A level that is held for ever has no spectrum to sample at 0 Hz, so it goes round it.
    level = y[-1] if tail == "hold" else 0.0
    spectrum = fourier_integrals(
        times,
        y - level,
        frequencies_hz,
        tail=tail,
        interpolation=interpolation,
        progress=stage(progress, 0, 0.5),
    )
    back = restore(spectrum, part=part, times_s=at - times[0], progress=stage(progress, 0.5, 1))
    return replace(back, times_s=at, values=back.values + level)


def response_duration_s(spectrum: Spectrum, part: Part, response: Kind) -> float:
    """Twice the time in which the response is over, but no longer than the grid can resolve."""
    f, known = _checked_part(spectrum, part)
    spacing = np.diff(f)
    slow = _index_of_share(np.abs(np.diff(known)), _SLOW_SHARE)
    reach_s = 0.5 / (spacing[slow] or spacing.max())
    trial = np.geomspace(min(1 / f[-1], reach_s / 2), reach_s, _TRIAL_TIMES)
    values = restore(spectrum, part=part, response=response, times_s=trial).values
    if response == "impulse":
        over = _index_of_share(values**2 * trial, 1 - _ENERGY_LEFT)
    else:
        unsettled = np.abs(values - values[-1]) > _SETTLED_SHARE * np.ptp(values)
        over = int(np.flatnonzero(unsettled).max(initial=0))
    return float(f"{min(reach_s, 2 * trial[over]):.2g}")


def response_times(spectrum: Spectrum, duration_s: float) -> Floats:
    """Even times from 0, close enough to follow the highest frequency."""
    wanted = _TIMES_PER_CYCLE * float(spectrum.frequency_hz[-1]) * duration_s + 1
    return np.linspace(0.0, duration_s, round(min(max(wanted, _FEWEST_TIMES), _MOST_TIMES)))


def _index_of_share(amounts: Floats, share: float) -> int:
    running = np.cumsum(amounts)
    return int(np.searchsorted(running, share * running[-1]))


def _checked_part(spectrum: Spectrum, part: Part) -> tuple[Floats, Floats]:
    if not isinstance(spectrum, Spectrum):
        raise SinewrightError(
            f"a response is restored from a Spectrum, not {type(spectrum).__name__}"
        )
    known = spectrum.cosine if part == "real" else spectrum.sine
    f, known = checked_nodes(spectrum.frequency_hz, known, axis="frequencies")
    if f[0] < 0:
        raise SinewrightError(f"a frequency response starts at 0 Hz or above, not at {f[0]:g} Hz")
    return f, known


def _impulse(f: Floats, known: Floats, part: Part, times: Floats, progress: Progress) -> Floats:
    # The real part is even in frequency and the imaginary part odd.
    from_zero = np.append(known[0] if part == "real" else 0.0, known)
    integrals = fourier_integrals(np.append(0.0, f), from_zero, times, progress=progress)
    return 4 * (integrals.cosine if part == "real" else integrals.sine)


def _step_from_real(f: Floats, real: Floats, times: Floats, progress: Progress) -> Floats:
    # G/ω is infinite at 0 Hz. Holding its first value, as the paper does, makes the step droop.
    lowest = min(f[f > 0][0], _SINGULAR_TURNS / (times.max(initial=0.0) or 1.0))
    fine = np.union1d(frequency_grid(lowest, f[-1]), f[f > 0])
    gain = np.interp(fine**2, np.append(0.0, f**2), np.append(_gain_at_zero(f, real), real))
    return _impulse(fine, gain / (2 * np.pi * fine), "imag", times, progress)


def _step_from_imaginary(
    f: Floats, sine: Floats, real: Floats, times: Floats, progress: Progress
) -> Floats:
    over_omega = sine[f > 0] / (2 * np.pi * f[f > 0])
    to_come = _impulse(f[f > 0], over_omega, "real", np.append(0.0, times), progress)
    final = _gain_at_zero(f, real) if real.any() else float(to_come[0])
    return final - to_come[1:]


def _gain_at_zero(f: Floats, real: Floats) -> float:
    """G(0) from the lowest octave. G is even, so near 0 Hz it is a straight line against f²."""
    octave = f <= 2 * f[0]
    if f[octave][-1] < np.sqrt(2) * f[0] or f[0] == 0:
        return float(real[0])
    return float(np.polyfit((f[octave] / f[0]) ** 2, real[octave], 1)[1])
