"""Where a transient starts, and what the quiet before it says about the noise."""

import math

import numpy as np

from analysis.arrays import Floats
from analysis.sbf.modes.mode import ModeFit
from analysis.sbf.modes.refinement import Freedom
from analysis.sbf.modes.rows import ROWS_PER_MODE, fit_rows

ONSET_MODES = 3
_ONSET_SHARE = 0.5  # of the largest swing: by then the transient has surely begun
_LEAD_ROWS = 5
_ONSET_EVIDENCE = 12.0  # squared errors, in units of the fit's own, that a late start must save
_NOISE_ROWS = 64
_FEWEST_NOISE_STRETCHES = 8


def find_onset(times: Floats, y: Floats, latest: int, freedom: Freedom) -> int:
    """The row before which a constant fits better than the modes, followed backwards, do."""
    swing = np.abs(y - np.median(y[:_LEAD_ROWS]))
    begun = min(int(np.argmax(swing >= _ONSET_SHARE * swing.max())), latest)
    if begun < 2:
        return 0
    rough = fit_rows(times[begun:], y[begun:], most=ONSET_MODES, freedom=freedom)
    as_level, costs = _costs(rough, times[:begun], y[:begun])
    best = int(np.argmin(costs))
    early = slice(begun, 2 * begun + ROWS_PER_MODE * _LEAD_ROWS)
    usual = np.mean((y[early] - rough.values(times[early])) ** 2) + (1e-6 * swing.max()) ** 2
    if costs[0] - costs[best] <= _ONSET_EVIDENCE * usual:
        return 0
    if best > 2 * _LEAD_ROWS:
        return best
    # So short a lead may only show that the rough fit strays when it is followed backwards.
    whole, late = (_error(times[row:], y[row:], len(rough.modes), freedom) for row in (0, best))
    return best if whole - late - as_level[best] > _ONSET_EVIDENCE * usual else 0


def earlier_onset(fit: ModeFit, lead_s: Floats, lead: Floats) -> int:
    """The same by the finished fit, which can be followed further back than a rough one."""
    return int(np.argmin(_costs(fit, lead_s, lead)[1]))


def _costs(fit: ModeFit, lead_s: Floats, lead: Floats) -> tuple[Floats, Floats]:
    """For each onset, the squared error of a level before it, and that plus the modes' after it."""
    elapsed = lead_s - fit.start_s
    lead = lead - fit.drift_per_s * elapsed
    with np.errstate(over="ignore", invalid="ignore"):
        misses = (lead - fit.offset - sum(mode.values(elapsed) for mode in fit.modes)) ** 2
        as_modes = np.cumsum(np.append(np.nan_to_num(misses, nan=np.inf), 0.0)[::-1])[::-1]
    moved = np.append(0.0, lead - lead[0])
    as_level = np.cumsum(moved**2) - np.cumsum(moved) ** 2 / np.maximum(np.arange(len(moved)), 1)
    return as_level, as_level + as_modes


def _error(times: Floats, y: Floats, count: int, freedom: Freedom) -> float:
    return float(
        np.sum((y - fit_rows(times, y, count or None, freedom=freedom).values(times)) ** 2)
    )


def noise_level(lead: Floats) -> float:
    """The RMS of white noise that matches the quiet lead in its strongest band; 0 if it is short.

    An instrument's noise is seldom white, and its strong bands would pass for modes.
    """
    stretches = len(lead) // _NOISE_ROWS - 1  # the last may hold the start of the transient
    if stretches < _FEWEST_NOISE_STRETCHES:
        return 0.0
    quiet = lead[: stretches * _NOISE_ROWS].reshape(stretches, -1)
    power = np.abs(np.fft.rfft(quiet - quiet.mean(), norm="ortho")) ** 2
    return math.sqrt(np.median(power, axis=0).max())
