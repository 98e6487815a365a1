"""The short-lived modes of hammer, mallet and body, which lie too close to show as peaks."""

import numpy as np
from scipy import fft
from scipy.ndimage import gaussian_filter1d

from analysis.arrays import Floats, from_db
from analysis.limits import MAX_PARTIALS

_ATTACK_S = 0.08
_MOST = 12
_FAINTEST_DB = -36.0  # against the attack
_LOWEST_HZ = 40.0
_CLOSEST_HZ = 45.0
_OVER_LATER = 4.0  # times the power there later; hum and hiss stay as they are


def thump_hz(
    note: Floats, left: Floats, rate_hz: float, taken_hz: Floats, band_hz: float, highest_hz: float
) -> Floats:
    """Where the attack has most that the partials at `taken_hz` have `left`.

    band_hz: how far a partial's frames reach to either side.
    """
    size = round(_ATTACK_S * rate_hz)
    if len(note) < 3 * size:
        return np.zeros(0)
    window = np.cos(np.linspace(0, np.pi / 2, size))
    hz = fft.rfftfreq(2 * size, 1 / rate_hz)
    pieces = np.array([left[:size], left[-2 * size : -size], note[:size]]) * window
    early, later, whole = np.abs(fft.rfft(pieces, 2 * size)) ** 2
    apart_hz = max(_CLOSEST_HZ, band_hz / 2)
    width = apart_hz / 2 / hz[1]
    early, later = gaussian_filter1d([early, later], width) * width * np.sqrt(2 * np.pi)
    early *= (early > _OVER_LATER * later) & (hz > _LOWEST_HZ) & (hz < highest_hz)
    taken_hz = np.sort(taken_hz)
    nearest = np.rint(np.interp(hz, taken_hz, np.arange(len(taken_hz)))).astype(int)
    early[np.abs(hz - taken_hz[nearest]) < apart_hz] = 0
    found: list[float] = []
    least = whole.sum() * from_db(_FAINTEST_DB) ** 2
    while len(found) < min(_MOST, MAX_PARTIALS - len(taken_hz)) and early.max() > least:
        found.append(hz[early.argmax()])
        early[np.abs(hz - found[-1]) < 2 * apart_hz] = 0
    return np.array(found)
