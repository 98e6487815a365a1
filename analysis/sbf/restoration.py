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
from analysis.sbf.grids import frequency_grid
from analysis.sbf.integrals import Spectrum, Tail, fourier_integrals
from analysis.sbf.nodes import checked_nodes, checked_numbers

Part = Literal["real", "imag"]
Kind = Literal["impulse", "step"]

_SINGULAR_TURNS = 1e-6  # G/ω is followed down until the last time is this share of a cycle
_UNFINISHED_SHARE = 0.05  # of the peak, left at the highest frequency
_SLOW_ENERGY_SHARE = 0.1  # the grid's spacing where this much has gone by limits the duration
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
    times_s: (M,) from the impulse or step. Default: `response_times`.
    """
    if part not in ("real", "imag") or response not in ("impulse", "step"):
        raise SinewrightError("restore an impulse or step response from the real or imag part")
    f, known = _checked_part(spectrum, part)
    if times_s is None:
        times_s = response_times(spectrum, part=part, progress=stage(progress, 0, 0.2))
        progress = stage(progress, 0.2, 1)
    times = checked_numbers(times_s, "times")
    if (times < 0).any():
        raise SinewrightError("a response starts at time 0; there are no times before it")

    if response == "impulse":
        values = _impulse(f, known, part, times, progress)
    elif part == "real":
        values = _step_from_real(f, known, times, progress)
    else:
        values = _step_from_imaginary(f, known, _checked_part(spectrum, "real")[1], times, progress)
    left = abs(known[-1]) / (np.abs(known).max() or 1.0)
    unfinished = (
        f"the spectrum is still at {left:.0%} of its peak at {f[-1]:g} Hz, where it ends, "
        "so the response lacks its fastest part"
    )
    return Restored(times, values, (unfinished,) if left > _UNFINISHED_SHARE else ())


def round_trip(
    times_s: ArrayLike,
    values: ArrayLike,
    frequencies_hz: ArrayLike,
    *,
    tail: Tail = "cut",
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
        times, y - level, frequencies_hz, tail=tail, progress=stage(progress, 0, 0.5)
    )
    back = restore(spectrum, part=part, times_s=at - times[0], progress=stage(progress, 0.5, 1))
    return replace(back, times_s=at, values=back.values + level)


def response_times(
    spectrum: Spectrum,
    *,
    part: Part = "real",
    duration_s: float | None = None,
    progress: Progress = no_progress,
) -> Floats:
    """Even times from 0: until the response is over, or as far as the frequencies' spacing sees."""
    f, known = _checked_part(spectrum, part)
    if duration_s is None:
        spacing = np.diff(f)
        slow = _index_of_share(spacing * (known[1:] ** 2 + known[:-1] ** 2), _SLOW_ENERGY_SHARE)
        reach_s = 0.5 / (spacing[slow] or spacing.max())
        trial = response_times(spectrum, part=part, duration_s=reach_s)
        over = _index_of_share(_impulse(f, known, part, trial, progress) ** 2, 1 - _ENERGY_LEFT)
        duration_s = float(f"{min(reach_s, 2 * trial[max(over, 1)]):.2g}")
    count = np.clip(_TIMES_PER_CYCLE * f[-1] * duration_s + 1, _FEWEST_TIMES, _MOST_TIMES)
    return np.linspace(0.0, duration_s, round(count))


def _index_of_share(energies: Floats, share: float) -> int:
    running = np.cumsum(energies)
    return int(np.searchsorted(running, share * running[-1]))


def _checked_part(spectrum: Spectrum, part: Part) -> tuple[Floats, Floats]:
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
