"""The very ends of a note: the instant of its strike, and a click as the recording stops."""

import numpy as np

from analysis.arrays import Floats, from_db

_LOUD = 0.25  # of the peak
_STRUCK = 0.65
_RISE_S = 0.012
_LONGEST_LEAD_IN_S = 0.2
_LEAD_IN_DB = -16.0  # against the peak
_NOISE_CREST = 4.0
_QUIET_DB = -40.0
_OVER_LEAD_IN = 1.5

_CLICK_S = 0.2  # from the end
_BEFORE_CLICK_S = 0.15
_CLICK_LEAP = 3.0
_CLICK_LEAD_S = 0.002
_LOUDEST_BEFORE_CLICK = 0.3  # of the note's peak


def first_loud(note: Floats) -> int:
    size = np.abs(note)
    return int(np.argmax(size > _LOUD * size.max()))


def strike(note: Floats, rate_hz: float) -> int:
    """The sample at which the note leaps out of a short, faint lead-in, or 0 if it does not.

    Frames that began with a finger's noise would let the strike in early, and the key sound late.
    """
    size = np.abs(note - np.median(note[: round(_RISE_S * rate_hz)]))
    loud = first_loud(size)
    rise = loud - round(_RISE_S * rate_hz)
    if not 0 < rise < min(_LONGEST_LEAD_IN_S * rate_hz, len(note) / 2):
        return 0
    first, *_, last = (part.mean() for part in np.array_split(size[loud:], 3))
    leaps = size[loud : loud + round(_RISE_S * rate_hz)].max() > _STRUCK * size.max()
    if not leaps or last > _STRUCK * first:
        return 0  # the faint beginning of a blown or bowed note is its own
    lead_in = max(size[:rise].max(), _NOISE_CREST * np.sqrt(np.mean(size[:rise] ** 2)))
    if lead_in > size.max() * from_db(_LEAD_IN_DB):
        return 0
    just_before = size[max(0, rise - round(_RISE_S * rate_hz)) : rise].max()
    least = max(_OVER_LEAD_IN * just_before, size.max() * from_db(_QUIET_DB))
    return rise + int(np.argmax(size[rise : loud + 1] > least)) - 1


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
