"""Fits damped oscillators to a measured transient, from where it starts."""

import cmath
import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats, Integers
from analysis.errors import SinewrightError
from analysis.progress import Progress, no_progress, stage
from analysis.sbf.grids import typical_step
from analysis.sbf.mode_search import ModeSearch
from analysis.sbf.modes import MAX_MODES, Mode, ModeFit, with_overdamped
from analysis.sbf.nodes import checked_nodes

MOST_FOUND = 24
LEAST_SHARE = 1e-6
_ROWS_PER_MODE = 4  # its unknowns; the offset and one to judge by make two more
_WHOLE_ROWS = 8_000  # after these, ever fewer rows are picked, at random so that nothing aliases
_ONSET_MODES = 3
_ONSET_SHARE = 0.5  # of the largest swing: by then the transient has surely begun
_LEAD_ROWS = 5
_ONSET_EVIDENCE = 12.0  # squared errors, in units of the fit's own, that a late start must save
_NOISE_ROWS = 64
_FEWEST_NOISE_STRETCHES = 8
_NEARLY_OVERDAMPED = 0.7
_POOR_FIT = 0.5


def fit_modes(
    times_s: ArrayLike,
    values: ArrayLike,
    count: int | None = None,
    *,
    least_share: float = LEAST_SHARE,
    progress: Progress = no_progress,
) -> ModeFit:
    """The damped oscillators, and the offset, that fit (N,) samples at any times best.

    count: how many. Default: as many as stand out from the noise, up to 24.
    least_share: of the variance, that a mode must explain to be found.
    A quiet stretch before the transient, such as an oscilloscope's pre-trigger, is left out.
    """
    times, y = checked_nodes(times_s, values)
    if count is not None and not 1 <= count <= MAX_MODES:
        raise SinewrightError(f"the number of modes must be from 1 to {MAX_MODES}, not {count}")
    needed = _ROWS_PER_MODE * (count or 1) + 2
    distinct = np.flatnonzero(np.diff(times, append=np.inf))
    if len(distinct) < needed:
        what = f"{count} modes need" if count and count > 1 else "a mode needs"
        raise SinewrightError(f"{what} samples at {needed} times or more, not {len(distinct)}")
    if y.min() == y.max():
        raise SinewrightError("the signal is constant, so it has no modes")
    start = _onset(times, y, int(distinct[-needed]), stage(progress, 0, 0.15))
    noise, times, y = _noise_level(y[:start]), times[start:], y[start:]
    fit = _fit(times, y, count, stage(progress, 0.15, 0.9), noise=noise, least_share=least_share)
    if count is None:
        return replace(fit, modes=with_overdamped(fit.modes))
    if max(mode.damping for mode in fit.modes) > _NEARLY_OVERDAMPED:
        # An overdamped oscillator is found as two decays, so it takes one more try.
        longer = _fit(times, y, count + 1, stage(progress, 0.9, 1))
        modes = with_overdamped(longer.modes)
        if len(modes) == count and 1 - longer.explained < (1 - fit.explained) / 2:
            return replace(longer, modes=modes)
    return fit


def _fit(
    times: Floats,
    y: Floats,
    count: int | None,
    progress: Progress,
    *,
    most: int = MOST_FOUND,
    noise: float = 0.0,
    least_share: float = LEAST_SHARE,
) -> ModeFit:
    span, middle = float(times[-1] - times[0]), float(y.mean())
    size = float(np.abs(y - middle).max()) or 1.0
    t, rows = (times - times[0]) / span, _picked_rows(len(y))
    even = bool(np.abs(t * (len(t) - 1) - np.arange(len(t))).max() < 0.1)
    step = 1 / (len(t) - 1) if even else typical_step(t)
    scaled = (y[rows] - middle) / size
    solution = ModeSearch(t[rows], scaled, step, even, (noise / size) ** 2, least_share).run(
        count or min(most, (len(y) - 2) // _ROWS_PER_MODE),
        only_significant=count is None,
        progress=progress,
    )
    modes = map(_mode, solution.poles / span, solution.amplitudes * size)
    ordered = tuple(sorted(modes, key=lambda mode: mode.natural_hz))
    found = (ordered, float(times[0]), float(times[-1]), middle + solution.offset * size)
    # A long record is judged on evenly picked rows, most of which the fit has not seen.
    judged = np.random.default_rng(0).random(len(y)) < _WHOLE_ROWS * MOST_FOUND / len(y)
    left = (y[judged] - ModeFit(*found, 0.0).values(times[judged])) / size
    explained = max(0.0, 1 - float(np.mean(left**2) / (np.var(y[judged] / size) or 1.0)))
    explained = explained if ordered else 0.0
    poor = f"the modes explain only {explained:.0%} of the signal, which is no simple ring"
    warning = poor if ordered else "no mode stands out from the noise"
    return ModeFit(*found, explained, (warning,) if explained < _POOR_FIT else ())


def _mode(pole: complex, amplitude: complex) -> Mode:
    damping = min(1.0, abs(pole.real) / abs(pole)) if pole else 1.0
    natural_hz = abs(pole) / (2 * math.pi)
    return Mode(float(natural_hz), float(damping), float(abs(amplitude)), cmath.phase(amplitude))


def _picked_rows(count: int) -> Integers:
    chances = np.random.default_rng(1).random(count)
    return np.flatnonzero(chances * np.arange(count) < _WHOLE_ROWS)


def _onset(times: Floats, y: Floats, latest: int, progress: Progress) -> int:
    """The row before which a constant fits better than the modes, followed backwards, do."""
    swing = np.abs(y - np.median(y[:_LEAD_ROWS]))
    begun = min(int(np.argmax(swing >= _ONSET_SHARE * swing.max())), latest)
    if begun < 2:
        return 0
    rough = _fit(times[begun:], y[begun:], None, progress, most=_ONSET_MODES)
    lead, elapsed = y[:begun], times[:begun] - rough.start_s
    with np.errstate(over="ignore", invalid="ignore"):
        misses = (lead - rough.offset - sum(mode.values(elapsed) for mode in rough.modes)) ** 2
        as_modes = np.cumsum(np.append(np.nan_to_num(misses, nan=np.inf), 0.0)[::-1])[::-1]
    moved = np.append(0.0, lead - lead[0])
    as_level = np.cumsum(moved**2) - np.cumsum(moved) ** 2 / np.maximum(np.arange(begun + 1), 1)
    costs = as_level + as_modes
    best = int(np.argmin(costs))
    early = slice(begun, 2 * begun + _ROWS_PER_MODE * _LEAD_ROWS)
    usual = np.mean((y[early] - rough.values(times[early])) ** 2) + (1e-6 * swing.max()) ** 2
    if costs[0] - costs[best] <= _ONSET_EVIDENCE * usual:
        return 0
    if best > 2 * _LEAD_ROWS:
        return best
    # So short a lead may only show that the rough fit strays when it is followed backwards.
    whole, late = (_error(times[row:], y[row:], len(rough.modes)) for row in (0, best))
    return best if whole - late - as_level[best] > _ONSET_EVIDENCE * usual else 0


def _error(times: Floats, y: Floats, count: int) -> float:
    return float(np.sum((y - _fit(times, y, count, no_progress).values(times)) ** 2))


def _noise_level(lead: Floats) -> float:
    """The RMS of white noise that matches the quiet lead in its strongest band; 0 if it is short.

    An instrument's noise is seldom white, and its strong bands would pass for modes.
    """
    stretches = len(lead) // _NOISE_ROWS - 1  # the last may hold the start of the transient
    if stretches < _FEWEST_NOISE_STRETCHES:
        return 0.0
    quiet = lead[: stretches * _NOISE_ROWS].reshape(stretches, -1)
    power = np.abs(np.fft.rfft(quiet - quiet.mean(), norm="ortho")) ** 2
    return math.sqrt(np.median(power, axis=0).max())
