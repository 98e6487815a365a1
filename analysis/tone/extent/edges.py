"""The very ends of a note: the instant of its strike, and a click as the recording stops."""

import numpy as np

from analysis.arrays import Floats, from_db

_LOUD = 0.25  # of the peak
_QUIET_S = 0.008
_RISE_S = 0.012
_QUIET_DB = -36.0  # against the peak, just before a strike
_LEAD_IN_DB = -20.0  # and at any time before it

_CLICK_S = 0.2  # from the end
_BEFORE_CLICK_S = 0.15
_CLICK_LEAP = 3.0
_CLICK_LEAD_S = 0.002
_LOUDEST_BEFORE_CLICK = 0.3  # of the note's peak


def strike(note: Floats, rate_hz: float) -> int:
    """The sample at which the note leaps out of near silence, or 0 if it does not.

    Frames that began at some faint noise before it would let the strike in early.
    """
    size = np.abs(note - np.median(note[: round(_QUIET_S * rate_hz)]))
    peak, quiet = size.max(), round(_QUIET_S * rate_hz)
    loud = int(np.argmax(size > _LOUD * peak))
    first = max(0, loud - round(_RISE_S * rate_hz) - quiet)
    heard = first + np.flatnonzero(size[first : loud + 1] > peak * from_db(_QUIET_DB))
    starts = heard[np.diff(heard, prepend=first) >= quiet]
    if not len(starts) or size[: starts[-1]].max() > peak * from_db(_LEAD_IN_DB):
        return 0
    return int(starts[-1]) - 1


def before_last_click(note: Floats, rate_hz: float) -> int:
    """The length of a dying note without the knock or click of stopping the recorder."""
    first = len(note) - round(_CLICK_S * rate_hz)
    earlier = first - round(_BEFORE_CLICK_S * rate_hz)
    if earlier < round(_CLICK_S * rate_hz):
        return len(note)
    size = np.abs(note)
    before = size[earlier:first].max()
    leaps = np.flatnonzero(size[first:] > _CLICK_LEAP * before)
    if not len(leaps) or before > _LOUDEST_BEFORE_CLICK * size[:first].max():
        return len(note)
    return first + int(leaps[0]) - round(_CLICK_LEAD_S * rate_hz)
