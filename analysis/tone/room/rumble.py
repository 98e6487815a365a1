"""Rumble, which would leak into the partials and play on as noise."""

import numpy as np
from scipy.linalg import solveh_banded
from scipy.ndimage import uniform_filter1d
from scipy.special import comb

from analysis.arrays import Floats

_RUMBLE_HZ = 28.0
_RUMBLE_SHARE = 0.4  # of the root
_RUMBLE_ORDER = 4
_POINTS_A_CYCLE = 24
_OVER_STEADY = 3.0  # anything louder than this many times the usual rumble came with the attack


def rumble(note: Floats, rate_hz: float, root_hz: float) -> Floats:
    """(N,) what lies below hearing, and goes on whatever the note does."""
    cutoff_hz = min(_RUMBLE_HZ, _RUMBLE_SHARE * root_hz)
    step = max(1, int(rate_hz / cutoff_hz / _POINTS_A_CYCLE))
    count = len(note) // step
    if count < 4 * _POINTS_A_CYCLE:
        return np.zeros(len(note))
    # Averaging twice keeps the partials from folding down to the rumble's frequencies.
    means = uniform_filter1d(note, step)[: count * step].reshape(count, step).mean(axis=1)
    slow = _smoothed(means, 2 * np.pi * cutoff_hz * step / rate_hz)
    level = np.sqrt(np.abs(uniform_filter1d(slow**2, 4 * _POINTS_A_CYCLE))) + 1e-30
    slow *= np.minimum(1, _OVER_STEADY * np.median(level) / level) ** 2
    # At the ends the smoother cannot tell rumble from the edge of a note.
    limit = _OVER_STEADY * np.median(level)
    places = (np.arange(count) + 0.5) * step - 0.5
    return np.asarray(np.interp(np.arange(len(note)), places, slow.clip(-limit, limit)))


def _smoothed(values: Floats, cutoff_radians: float) -> Floats:
    """Whittaker's smoother: a steep low-pass that needs no padding."""
    orders = np.arange(_RUMBLE_ORDER + 1)
    stencil = comb(_RUMBLE_ORDER, orders) * (-1.0) ** orders / cutoff_radians**_RUMBLE_ORDER
    bands = np.zeros((len(stencil), len(values)))
    bands[0] = 1
    for i, left in enumerate(stencil):
        for j, right in enumerate(stencil[i:]):
            bands[j, i : i + len(values) - _RUMBLE_ORDER] += left * right
    return np.asarray(solveh_banded(bands, values, lower=True))
