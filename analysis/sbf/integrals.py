"""Cosine and sine integrals (equations 1 and 2) of the curve through any nodes."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from analysis.arguments import check_choice
from analysis.arrays import Complexes, Floats
from analysis.progress import Progress, no_progress, stage
from analysis.sbf.curves.moments import cells_needed, moment_sum
from analysis.sbf.curves.panels import panel_sum
from analysis.sbf.curves.pieces import Interpolation, Pieces, pieces_through
from analysis.sbf.nodes import checked_nodes, checked_numbers

Tail = Literal["zero", "hold", "cut"]
TAILS: tuple[Tail, ...] = get_args(Tail)

# What the moment sum costs, in terms of the panel sum (one node at one frequency).
_COST_TO_START = 600_000  # mostly the import of finufft
_COST_PER_NODE = 6
_COST_PER_CELL = 20


@dataclass(frozen=True, eq=False)
class Spectrum:
    """∫ f(t) cos(2πft) dt and ∫ f(t) sin(2πft) dt, in the values' unit times seconds."""

    frequency_hz: Floats
    cosine: Floats
    sine: Floats

    @property
    def magnitude(self) -> Floats:
        return np.hypot(self.cosine, self.sine)

    @property
    def phase_rad(self) -> Floats:
        """The angle of H = cosine - i·sine."""
        return np.arctan2(-self.sine, self.cosine)


def fourier_integrals(
    times_s: ArrayLike,
    values: ArrayLike,
    frequencies_hz: ArrayLike,
    *,
    tail: Tail = "cut",
    interpolation: Interpolation = "linear",
    progress: Progress = no_progress,
) -> Spectrum:
    """The spectrum of the curve through the samples, with time counted from the first.

    times_s, values: (N,) nodes at any spacing. A repeated time is a jump.
    frequencies_hz: (M,) in any order, 0 included.
    tail: what follows the last node. `zero`: the signal has died away, and the last value counts
        as 0 (equation 18). `hold`: it keeps that value (20), so the sine integral at 0 Hz is
        infinite. `cut`: it drops to 0 there (21).
    interpolation: `linear` is the paper's polygon. `step` holds each value until the next node.
        `pchip` is smooth and never overshoots; `cubic` is the spline, best on clean samples.
    """
    times, y = checked_nodes(times_s, values)
    frequencies = checked_numbers(frequencies_hz, "frequencies")
    x, u = times - times[0], 2 * np.pi * frequencies
    ending_at_zero, last = split_tail(y, tail)
    if tail == "cut":
        # Taking the last value out and adding its rectangle back could only lose digits.
        transform = _transform(pieces_through(x, y, interpolation), u, progress)
        return Spectrum(frequencies, transform.real + 0.0, 0.0 - transform.imag)
    transform = _transform(pieces_through(x, ending_at_zero, interpolation), u, progress)
    return with_tail(Spectrum(frequencies, transform.real, -transform.imag), tail, last, x[-1])


def split_tail(y: Floats, tail: Tail) -> tuple[Floats, float]:
    """Values that end at 0, as the basis needs, and the level taken out of them (equation 19)."""
    check_choice(tail, "the tail", TAILS)
    if tail == "zero":
        return np.append(y[:-1], 0.0), 0.0
    return y - y[-1], float(y[-1])


def with_tail(spectrum: Spectrum, tail: Tail, level: float, span_s: float) -> Spectrum:
    """Puts back what `split_tail` took out: an endless step (20) or a rectangle (21)."""
    frequencies, cosine, sine = spectrum.frequency_hz, spectrum.cosine, spectrum.sine
    if tail == "cut":
        turns = frequencies * span_s
        rectangle = level * span_s * np.sinc(turns)
        cosine = cosine + rectangle * np.cos(np.pi * turns)
        sine = sine + rectangle * np.sin(np.pi * turns)
    elif level:
        with np.errstate(divide="ignore", over="ignore"):
            sine = sine + level / (2 * np.pi * frequencies)
    return Spectrum(frequencies, cosine + 0.0, sine + 0.0)


def _transform(pieces: Pieces, u: Floats, progress: Progress) -> Complexes:
    """Moments take the low frequencies and panels the rest, divided where the cost is least."""
    x, rising = pieces.x, np.argsort(np.abs(u))
    by_moments = (
        _COST_TO_START + _COST_PER_NODE * len(x) + _COST_PER_CELL * cells_needed(x[-1], u[rising])
    )
    costs = np.append(0.0, by_moments) + len(x) * np.arange(len(u), -1.0, -1)
    split = int(np.argmin(costs))
    low, high = rising[:split], rising[split:]
    share = float(by_moments[split - 1] / costs[split]) if split else 0.0
    transform = np.empty(len(u), dtype=complex)
    if split:
        transform[low] = moment_sum(pieces, u[low], stage(progress, 0, share))
    if len(high):
        transform[high] = panel_sum(pieces, u[high], stage(progress, share, 1))
    return transform
