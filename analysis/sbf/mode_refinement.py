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
_DEAD = 30.0  # time constants, after which a mode is below rounding


class Solution(NamedTuple):
    poles: Complexes  # (K,) -decay + i · angular frequency
    amplitudes: Complexes  # (K,)
    offset: float
    residual: Floats  # (N,)

    @property
    def error(self) -> float:
        return float(self.residual @ self.residual)


def waves(t: Floats, poles: Complexes) -> Complexes:
    """(K, N) exp(pt) at rising times."""
    table = np.zeros((len(poles), len(t)), dtype=complex)
    for row, pole in zip(table, poles, strict=True):
        alive = np.searchsorted(t * -pole.real, _DEAD)
        row[:alive] = np.exp(pole * t[:alive])
    return table


def refine(
    t: Floats, y: Floats, poles: Complexes, *, fastest: float, tolerance: float, steps: int
) -> Solution:
    """The best fit near `poles`. None grows, or decays or turns faster than `fastest`.

    It stops when a step lowers the error by less than the share `tolerance`.
    """
    table = waves(t, poles)
    fit = _amplitudes(y, poles, table, _ROUNDING * len(t))
    caution = _FIRST_CAUTION
    for _ in range(steps):
        ridge = _AMPLITUDE_COST * fit.error + _ROUNDING * len(t)
        fit = _amplitudes(y, fit.poles, table, ridge)
        cost = _cost(fit, ridge)
        curvature, slope = _normal_equations(t, fit, table, ridge)
        scale = np.diag(np.diag(curvature) + np.finfo(float).tiny)
        while caution < _MOST_CAUTION:
            moved = _moved(fit.poles, _solve(curvature + caution * scale, slope), fastest)
            moved_table = waves(t, moved)
            trial = _amplitudes(y, moved, moved_table, ridge)
            if _cost(trial, ridge) < cost:
                fit, table, caution = trial, moved_table, caution / 10
                break
            caution *= 10
        if cost - _cost(fit, ridge) <= tolerance * cost:
            break
    return fit


def _cost(fit: Solution, ridge: float) -> float:
    return fit.error + ridge * float(np.sum(np.abs(fit.amplitudes) ** 2))


def _moved(poles: Complexes, step: Floats, fastest: float) -> Complexes:
    real, imaginary = step.reshape(2, -1)
    decay = np.clip(-(poles.real + real), 0, fastest)
    return np.asarray(-decay + 1j * np.minimum(np.abs(poles.imag + imaginary), fastest))


def _basis(table: Complexes) -> Floats:
    return np.concatenate([table.real, -table.imag, np.ones((1, table.shape[1]))])


def _gram(basis: Floats, ridge: float) -> Floats:
    return basis @ basis.T + np.diag(np.append(np.full(len(basis) - 1, ridge), 0.0))


def _amplitudes(y: Floats, poles: Complexes, table: Complexes, ridge: float) -> Solution:
    basis = _basis(table)
    weights = _solve(_gram(basis, ridge), basis @ y)
    real, imaginary = weights[:-1].reshape(2, -1)
    return Solution(poles, real + 1j * imaginary, float(weights[-1]), y - weights @ basis)


def _normal_equations(
    t: Floats, fit: Solution, table: Complexes, ridge: float
) -> tuple[Floats, Floats]:
    """Gauss-Newton for the poles, without what a change of the amplitudes could do instead."""
    basis = _basis(table)
    derivatives = _basis(fit.amplitudes[:, None] * table * t)[:-1]
    shared = basis @ derivatives.T
    curvature = derivatives @ derivatives.T - shared.T @ _solve(_gram(basis, ridge), shared)
    slope = derivatives @ fit.residual
    # A steady mode that would rather grow stays at its bound, and must not hold up the others.
    held = np.flatnonzero((fit.poles.real == 0) & (slope[: len(table)] > 0))
    curvature[held, :] = curvature[:, held] = slope[held] = 0.0
    return curvature, slope


def _solve(matrix: Floats, right: Floats) -> Floats:
    try:
        solution = np.linalg.solve(matrix, right)
    except np.linalg.LinAlgError:
        solution = np.linalg.lstsq(matrix, right)[0]
    return np.asarray(np.nan_to_num(solution), dtype=float)
