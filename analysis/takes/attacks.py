"""Where a note is struck or tongued anew, even on the same key, and its exact first sample."""

import numpy as np
from scipy.ndimage import maximum_filter1d

from analysis.arrays import Floats, Floats32, to_db

# In hops.
_RISE = 7
_MEMORY = 14  # a cycle of tremolo
_ALONE = 22  # dips that follow each other sooner are a tremolo
_STRUCK_DB = 6.0
_DIP_DB = 10.0
_RANGE_DB = 45.0  # below the strongest band

_BLOCK_S = 0.002
_PAST_BLOCKS = 20  # longer than a period of the lowest note
_SEARCH_S = 0.08
_LEAP = 5.0  # in power
_FAINTEST = 1e-4


def new_attacks(powers: Floats32) -> list[int]:
    """In hops, from (hops, bands)."""
    return sorted({*_blows(powers), *_dips(to_db(np.sqrt(powers.sum(axis=1))))})


def _blows(powers: Floats32) -> list[int]:
    """Most partials leap at once above all that they have lately been."""
    wide = np.add.reduceat(powers, np.arange(0, powers.shape[1], 6), axis=1)
    past = _past(wide, _MEMORY)
    ahead = np.pad(wide, ((0, _RISE), (0, 0)))[_RISE:]
    floor = ahead.max(axis=1, keepdims=True) * 10 ** (-_RANGE_DB / 10) + 1e-20
    weights = np.log(np.maximum(ahead, floor) / floor)
    rises_db = 10 * np.log10((ahead + floor) / (past + floor))
    rise_db = (weights * np.clip(rises_db, 0, 20)).sum(axis=1) / (weights.sum(axis=1) + 1e-9)
    rise_db *= ahead.sum(axis=1) > 2 * _past(wide.sum(axis=1), _MEMORY)
    tops = np.flatnonzero((rise_db > _STRUCK_DB) & (rise_db == maximum_filter1d(rise_db, _MEMORY)))
    totals = np.sqrt(wide.sum(axis=1))
    return [int(top + np.diff(totals[top : top + _RISE + 1]).argmax()) for top in tops]


def _dips(level_db: Floats) -> list[int]:
    """The level falls away and is quickly back, and does not keep doing so."""
    before, after = _past(level_db, _MEMORY), _past(level_db[::-1], _RISE + 1)[::-1]
    later = _past(level_db[::-1], 2 * _ALONE)[::-1]
    depth_db = (np.minimum(before, after) - level_db) * (after > later - _STRUCK_DB)
    is_lowest = (depth_db == maximum_filter1d(depth_db, _RISE)) & (depth_db > _DIP_DB / 2)
    dips = np.flatnonzero(is_lowest)
    gaps = np.diff(dips, prepend=-_ALONE, append=len(level_db) + _ALONE)
    is_alone = np.minimum(gaps[:-1], gaps[1:]) >= _ALONE
    return [int(dip) for dip in dips[is_alone] if depth_db[dip] > _DIP_DB]


def _past(values: Floats | Floats32, count: int) -> Floats:
    """The largest of the last `count` rows, at each."""
    return np.asarray(
        maximum_filter1d(values, count, axis=0, origin=(count - 1) // 2, mode="nearest")
    )


def exact_onset(samples: Floats, rate_hz: float, near: int) -> int:
    """Just before the first leap in the treble around that sample; without one, that sample."""
    block = max(1, round(_BLOCK_S * rate_hz))
    reach = round(_SEARCH_S / _BLOCK_S)
    first = near - (reach + _PAST_BLOCKS) * block
    if first < 0 or near + reach * block >= len(samples):
        return near
    slopes = np.diff(samples[first : near + reach * block + 1])
    powers = (slopes.reshape(-1, block) ** 2).sum(axis=1)
    past = np.maximum(_past(powers, _PAST_BLOCKS), _FAINTEST * powers.max())
    leaps = np.flatnonzero(powers[_PAST_BLOCKS:] > _LEAP * past[_PAST_BLOCKS - 1 : -1])
    return first + (int(leaps[0]) + _PAST_BLOCKS - 1) * block if len(leaps) else near
