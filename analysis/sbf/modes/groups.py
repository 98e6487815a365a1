"""Modes that only shape one peak together, as a ring that swells or glides needs."""

import math
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats, from_db
from analysis.sbf.modes.mode import Mode, ModeFit

_MOST_DAMPING = 0.7  # past this a mode has no peak
_REACH = 2.0  # half widths within which a mode looks for its peak
_GRID = np.linspace(-_REACH, _REACH, 41)
_ALIKE = 5.0  # the ratio of two widths
_DIP_DB = 1.0  # that divides two peaks
_ENVELOPE_TIMES = np.linspace(0, 1, 400) ** 2


class Group(NamedTuple):
    members: tuple[int, ...]  # indices into the fit's modes
    whole: Mode  # the only member, or the one mode that is most like their sum
    share: float


def peak_groups(fit: ModeFit) -> list[Group]:
    """Every mode in one group, by rising frequency. Most groups have one member."""
    span, shares = fit.end_s - fit.start_s, fit.shares
    ringing = {
        index: (mode.ringing_hz, abs(mode.decay_per_s) / (2 * np.pi) + 0.25 / span)
        for index, mode in enumerate(fit.modes)
        if abs(mode.damping) < _MOST_DAMPING
    }
    grid = np.unique([hz + width * _GRID for hz, width in ringing.values()])
    level = np.abs(sum((mode.transform(grid, span) for mode in fit.modes), 0 * grid))
    by_summit: dict[int, list[int]] = {}
    for index in range(len(fit.modes)):
        summit = _summit(grid, level, *ringing[index]) if index in ringing else None
        by_summit.setdefault(-1 - index if summit is None else summit, []).append(index)
    for summit, members in [(place, some) for place, some in by_summit.items() if len(some) > 1]:
        # A broad resonance under a sharp one has no summit of its own, but is no part of it.
        narrowest = min(ringing[index][1] for index in members)
        for index in members.copy():
            hz, width = ringing[index]
            if width > _ALIKE * narrowest and abs(hz - grid[summit]) > _REACH * narrowest:
                members.remove(index)
                by_summit[-1 - index] = [index]
    groups = []
    for summit, members in by_summit.items():
        modes = [fit.modes[index] for index in members]
        whole = modes[0] if len(modes) == 1 else _as_one(modes, float(grid[summit]), span)
        groups.append(Group(tuple(members), whole, float(shares[members].sum())))
    return sorted(groups, key=lambda group: group.whole.natural_hz)


def _summit(grid: Floats, level: Floats, hz: float, width_hz: float) -> int | None:
    """The highest place near the mode that is reached without crossing a dip; None on a slope."""
    low, own, high = np.searchsorted(grid, hz + width_hz * _GRID[[0, len(_GRID) // 2, -1]])
    reached = []
    for path in (np.arange(own, low - 1, -1), np.arange(own, high + 1)):
        dipped = level[path] < np.maximum.accumulate(level[path]) * from_db(-_DIP_DB)
        reached += path[np.cumsum(dipped) == 0].tolist()
    summit = max(reached, key=lambda place: level[place])
    return None if summit in (low, high) else int(summit)


def _as_one(modes: list[Mode], peak_hz: float, span_s: float) -> Mode:
    """At the peak, with the decay of the sum's envelope from its highest point on."""
    slowest = min(mode.decay_per_s for mode in modes)
    t = _ENVELOPE_TIMES * (min(span_s, 5 / slowest) if slowest > 0 else span_s)
    waves = [
        mode.amplitude
        * np.exp(1j * mode.phase_rad + (2j * np.pi * mode.ringing_hz - mode.decay_per_s) * t)
        for mode in modes
    ]
    envelope = np.abs(np.sum(waves, axis=0)) + 1e-300
    top = int(np.argmax(envelope))
    late = slice(top if top < len(t) // 2 else 0, None)
    weights = envelope[late] / envelope.max() * np.sqrt(np.gradient(t)[late] / t[-1])
    decay = -np.polyfit(t[late] / t[-1], np.log(envelope[late]), 1, w=weights)[0] / t[-1]
    omega = math.hypot(2 * np.pi * peak_hz, decay)
    return Mode(omega / (2 * np.pi), float(decay / omega), float(envelope.max()), 0.0)
