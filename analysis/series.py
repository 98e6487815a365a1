"""The Fourier series of one period: f(x) = a_0/2 + sum(a_n cos nx + b_n sin nx)."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from analysis.arguments import check_choice, checked_count, checked_number
from analysis.arrays import Complexes, Floats
from analysis.errors import SinewrightError
from analysis.limits import MAX_AUDIO_SAMPLES, MAX_PARTIALS

__all__ = ["Series", "fourier_series"]

Method = Literal["discrete", "linear"]

# Rows count as evenly spaced within this share of a step, which allows for rounded x values.
_EVEN_TOLERANCE = 0.01
# They also do if they are an even grid written with few decimals, the last worth at most this
# share of a step. Among only a few rows, that could be chance.
_COARSEST_ROUNDING = 0.2
_FEWEST_ROUNDED = 12


@dataclass(frozen=True, eq=False)
class Series:
    """Cosine and sine coefficients, indexed by harmonic from 0."""

    a: Floats
    b: Floats

    def samples(self, count: int) -> Floats:
        """The sum at x = 2πj/count for j from 0 to count - 1."""
        count = checked_count(count, "the number of samples", 1, MAX_AUDIO_SAMPLES)
        terms = self.a - 1j * self.b
        terms[0] /= 2
        # Harmonics past the sample count take the values of their aliases at these points.
        folded = np.append(terms, np.zeros(-len(terms) % count)).reshape(-1, count).sum(axis=0)
        return np.asarray(np.fft.ifft(folded, norm="forward").real)


def fourier_series(
    values: ArrayLike,
    x: ArrayLike | None = None,
    *,
    harmonics: int | None = None,
    method: Method | None = None,
    period: float | None = None,
) -> Series:
    """The series of one period, given as samples.

    values: (N,) samples.
    x: (N,) rising positions, in any unit; phase counts from x = 0. Default: 0, 1, 2, ...
    harmonics: the highest harmonic. Default: N // 2, and for uneven rows 1,024.
    method: `discrete` is the sum over the samples, the default for evenly spaced ones.
        `linear` is the exact series of the polygon through them, the default otherwise.
    period: in the unit of x. Default: N steps for even rows, first to last for uneven ones.
    """
    try:
        y = np.asarray(values, dtype=float)
        positions = np.arange(len(y), dtype=float) if x is None else np.asarray(x, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise SinewrightError("the values and positions of a period must be numbers") from None
    _check_points(positions, y)
    even = evenly_spaced(positions)
    period = period_length(positions) if period is None else checked_number(period, "the period")
    if not 0 < period < np.inf:
        raise SinewrightError(f"the period must be a positive number, not {period:g}")
    span = float(positions[-1] - positions[0])
    if not 1e-9 * span < period < 1e9 * span:
        raise SinewrightError(f"a period of {period:g} does not suit points that span {span:g}")
    if harmonics is None:
        harmonics = len(y) // 2 if even else MAX_PARTIALS
    harmonics = checked_count(harmonics, "the number of harmonics", 0, MAX_AUDIO_SAMPLES)
    method = method or ("discrete" if even else "linear")
    check_choice(method, "the method", get_args(Method))
    if method == "discrete" and not even:
        raise SinewrightError("the discrete method needs evenly spaced rows; use the linear one")
    orders = np.arange(harmonics + 1)
    turns = (positions - positions[0]) / period
    if even and (count := _steps_in_period(turns)):
        closes = len(y) == count or y[count] == y[0]
        if method == "discrete" or closes:
            terms = _even_terms(y[:count], orders, method)
        else:
            terms = _polygon_terms(turns, y, orders)
    elif method == "discrete":
        terms = _unaligned_sum(turns, y, orders)
    else:
        terms = _polygon_terms(turns, y, orders)
    terms = terms * np.exp(-2j * np.pi * (orders * (positions[0] / period % 1) % 1))
    return Series(terms.real + 0.0, np.where(orders > 0, -terms.imag, 0.0) + 0.0)


def evenly_spaced(x: Floats) -> bool:
    grid, step = np.linspace(x[0], x[-1], len(x), retstep=True)
    offset = np.abs(x - grid).max()
    return bool(offset <= _EVEN_TOLERANCE * step or offset <= _rounding(x, step))


def _rounding(x: Floats, step: float) -> float:
    """The last decimal place of the largest x if that lies well below a step, else 0."""
    if len(x) < _FEWEST_ROUNDED or not 1e-12 < step < 100:
        return 0.0
    coarsest = max(1, math.ceil(-math.log10(step * _COARSEST_ROUNDING)))
    # Written to so many significant digits, smaller values have more places.
    decades = np.floor(np.log10(np.maximum(np.abs(x), 1e-3 * step)))
    for places in (coarsest, coarsest + 1):
        in_last_places = x * 10.0 ** (places + decades.max() - decades)
        if np.abs(in_last_places - np.rint(in_last_places)).max() < 1e-6:
            return 10.0**-places
    return 0.0


def period_length(x: Floats) -> float:
    """The period that rows at `x` are taken to span when none is given."""
    span = float(x[-1] - x[0])
    return span * len(x) / (len(x) - 1) if evenly_spaced(x) else span


def _check_points(x: Floats, y: Floats) -> None:
    if y.ndim != 1 or x.shape != y.shape:
        raise SinewrightError("a period needs one position for each value")
    if len(y) < 2:
        raise SinewrightError(f"a period needs at least 2 points, not {len(y)}")
    if not (np.isfinite(x).all() and np.isfinite(y).all()):
        raise SinewrightError("the period holds a value that is not a finite number")
    if (np.diff(x) < 0).any() or x[0] == x[-1]:
        raise SinewrightError("the positions of a period must rise from first to last")


def _steps_in_period(turns: Floats) -> int:
    """How many even rows fill the period; 0 if they fall short or do not divide it."""
    steps = (len(turns) - 1) / turns[-1]
    fits = 0.5 < steps < len(turns) + 0.5 and abs(steps - round(steps)) <= _EVEN_TOLERANCE
    return round(steps) if fits else 0


def _even_terms(y: Floats, orders: np.ndarray, method: Method) -> Complexes:
    count = len(y)
    sums = 2 * np.fft.fft(y, norm="forward")[orders % count]
    if method == "linear":
        # Joining samples by lines convolves them with a triangle, whose spectrum is sinc².
        return np.asarray(sums * np.sinc(orders / count) ** 2)
    return np.asarray(sums * _discrete_weights(orders, count))


def _discrete_weights(orders: np.ndarray, count: float) -> Floats:
    """The term at N/2 is halved so that the sum passes through the samples; later ones are 0."""
    return np.asarray((np.sign(count - 2 * orders) + 1) / 2, dtype=float)


def _unaligned_sum(turns: Floats, y: Floats, orders: np.ndarray) -> Complexes:
    """The discrete sum where the period is no whole number of steps."""
    from scipy.signal import czt

    step = turns[-1] / (len(turns) - 1)
    # Each sample stands for one step, and the last for the part of one that is left.
    widths = np.clip(1 - step * np.arange(len(y)), 0, step)
    sums = 2 * czt(y * widths, len(orders), np.exp(-2j * np.pi * step))
    return np.asarray(sums * _discrete_weights(orders, 1 / step))


def _polygon_terms(turns: Floats, y: Floats, orders: np.ndarray) -> Complexes:
    from analysis.sbf import fourier_integrals

    # Rows past the period are cut off; rows that stop short are joined to the next period's first.
    inside = turns <= 1 + 1e-12
    last = y[0] if inside.all() else np.interp(1.0, turns, y)
    turns, y = turns[inside], y[inside]
    if turns[-1] < 1 - 1e-12:
        turns, y = np.append(turns, 1.0), np.append(y, last)
    spectrum = fourier_integrals(turns, y, orders.astype(float), tail="cut")
    return np.asarray(2 * (spectrum.cosine - 1j * spectrum.sine))
