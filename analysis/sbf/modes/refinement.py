"""Least squares for the poles of a few modes, by variable projection.

A mode is Re(c · exp(pt)). For given poles p the amplitudes c are a linear problem, so
Levenberg-Marquardt steps move the poles alone. Times run from 0 to 1 and values are about 1.
"""

from typing import NamedTuple

import numpy as np

from analysis.arrays import Complexes, Floats

# Two nearly equal poles can fit anything with huge amplitudes that cancel. So a mode as large as
# the signal costs this share of the remaining error, which is nothing once a fit is exact.
_AMPLITUDE_COST = 0.003
_ROUNDING = 1e-13
_FIRST_CAUTION, _MOST_CAUTION = 1e-3, 1e4
_MOST_GROWTH = 20.0  # time constants in the record
_DEAD = 30.0  # time constants, after which a mode is below rounding


class Freedom(NamedTuple):
    """What a fit may use beside decaying modes and an offset."""

    growth: bool = False
    drift: bool = False


class Solution(NamedTuple):
    poles: Complexes  # (K,) -decay + i · angular frequency
    amplitudes: Complexes  # (K,)
    offset: float
    residual: Floats  # (N,)
    rise: float = 0.0  # of the offset, from the first row to the last

    @property
    def error(self) -> float:
        return float(self.residual @ self.residual)


def waves(t: Floats, poles: Complexes) -> Complexes:
    """(K, N) exp(pt) at rising times."""
    table = np.zeros((len(poles), len(t)), dtype=complex)
    for row, pole in zip(table, poles, strict=True):
        alive = np.searchsorted(t, _DEAD / -pole.real) if pole.real < -_DEAD else len(t)
        row[:alive] = np.exp(pole * t[:alive])
    return table


def refine(
    t: Floats,
    y: Floats,
    poles: Complexes,
    freedom: Freedom,
    *,
    fastest: float,
    tolerance: float,
    steps: int,
) -> Solution:
    """The best fit near `poles`. None decays or turns faster than `fastest`.

    It stops when a step lowers the error by less than the share `tolerance`.
    """
    table = waves(t, poles)
    baseline = np.array([np.ones(len(t)), t][: 1 + freedom.drift])
    growth = _MOST_GROWTH * freedom.growth
    fit = _amplitudes(y, poles, table, baseline, _ROUNDING * len(t))
    caution = _FIRST_CAUTION
    for _ in range(steps):
        ridge = _AMPLITUDE_COST * fit.error + _ROUNDING * len(t)
        fit = _amplitudes(y, fit.poles, table, baseline, ridge)
        cost = _cost(fit, ridge)
        curvature, slope = _normal_equations(t, fit, table, baseline, ridge, growth)
        scale = np.diag(np.diag(curvature) + np.finfo(float).tiny)
        while caution < _MOST_CAUTION:
            moved = _moved(fit.poles, _solve(curvature + caution * scale, slope), fastest, growth)
            moved_table = waves(t, moved)
            trial = _amplitudes(y, moved, moved_table, baseline, ridge)
            if _cost(trial, ridge) < cost:
                fit, table, caution = trial, moved_table, caution / 10
                break
            caution *= 10
        if cost - _cost(fit, ridge) <= tolerance * cost:
            break
    return fit


def _cost(fit: Solution, ridge: float) -> float:
    return fit.error + ridge * float(np.sum(np.abs(fit.amplitudes) ** 2))


def _moved(poles: Complexes, step: Floats, fastest: float, growth: float) -> Complexes:
    real, imaginary = step.reshape(2, -1)
    decay = np.clip(-(poles.real + real), -growth, fastest)
    return np.asarray(-decay + 1j * np.minimum(np.abs(poles.imag + imaginary), fastest))


def _basis(table: Complexes, baseline: Floats) -> Floats:
    return np.concatenate([table.real, -table.imag, baseline])


def _gram(basis: Floats, modes: int, ridge: float) -> Floats:
    return np.asarray(basis @ basis.T + np.diag(ridge * (np.arange(len(basis)) < 2 * modes)))


def _amplitudes(
    y: Floats, poles: Complexes, table: Complexes, baseline: Floats, ridge: float
) -> Solution:
    basis = _basis(table, baseline)
    weights = _solve(_gram(basis, len(poles), ridge), basis @ y)
    real, imaginary = weights[: 2 * len(poles)].reshape(2, -1)
    offset, *rise = weights[2 * len(poles) :].tolist()
    return Solution(poles, real + 1j * imaginary, offset, y - weights @ basis, *rise)


def _normal_equations(
    t: Floats, fit: Solution, table: Complexes, baseline: Floats, ridge: float, growth: float
) -> tuple[Floats, Floats]:
    """Gauss-Newton for the poles, without what a change of the amplitudes could do instead."""
    basis = _basis(table, baseline)
    derivatives = _basis(fit.amplitudes[:, None] * table * t, baseline[:0])
    shared = basis @ derivatives.T
    curvature = derivatives @ derivatives.T - shared.T @ _solve(
        _gram(basis, len(table), ridge), shared
    )
    slope = derivatives @ fit.residual
    # A mode that would rather grow more stays at its bound, and must not hold up the others.
    held = np.flatnonzero((fit.poles.real == growth) & (slope[: len(table)] > 0))
    curvature[held, :] = curvature[:, held] = slope[held] = 0.0
    return curvature, slope


def _solve(matrix: Floats, right: Floats) -> Floats:
    try:
        solution = np.linalg.solve(matrix, right)
    except np.linalg.LinAlgError:
        solution = np.linalg.lstsq(matrix, right)[0]
    return np.asarray(np.nan_to_num(solution), dtype=float)
