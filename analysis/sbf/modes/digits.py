"""A fitted number with its standard error, in no more digits than the error supports."""

import math
from typing import NamedTuple

from analysis.sbf.modes.groups import Group, peak_groups
from analysis.sbf.modes.mode import Mode, ModeFit

_MOST_DIGITS = 8
_PLAIN_DECADES = range(-4, 6)  # other sizes are written with an exponent
_ROUGH_DIGITS = 3
_NO_VALUE = "-"


class Row(NamedTuple):
    """A line of the table of modes, as text."""

    natural_hz: str
    damping: str
    q: str
    decay_time_s: str
    amplitude: str
    share: str


class Entry(NamedTuple):
    group: Group
    row: Row
    members: tuple[Row, ...]  # empty where the group is one mode


def mode_table(fit: ModeFit) -> list[Entry]:
    """One entry for each peak, by rising frequency."""
    shares, entries = fit.shares, []
    for group in peak_groups(fit):
        rows = tuple(_row(fit.modes[index], shares[index]) for index in group.members)
        alone = len(rows) == 1
        entries.append(Entry(group, rows[0], ()) if alone else Entry(group, _summary(group), rows))
    return entries


def with_error(value: float, error: float) -> str:
    """Such as `12.003 ± 0.004`. An error that starts with 1 or 2 keeps a second digit."""
    if not error:
        return f"{value:.{_MOST_DIGITS}g}"
    size = _decade(max(abs(value), error))
    last = max(_decade(error / 3), size + 1 - _MOST_DIGITS)
    error = max(error, 10.0**last)
    if size in _PLAIN_DECADES:
        return f"{_to_place(value, last)} ± {_to_place(error, last)}"
    scaled = (_to_place(number / 10.0**size, last - size) for number in (value, error))
    return f"({' ± '.join(scaled)})e{size}"


def _row(mode: Mode, share: float) -> Row:
    # Q and the decay time go as one over the damping, so they are as uncertain as it is.
    doubt = mode.damping_error / abs(mode.damping) if mode.damping else math.inf
    slack = math.hypot(doubt, mode.natural_hz_error / (mode.natural_hz or math.inf))
    return Row(
        with_error(mode.natural_hz, mode.natural_hz_error),
        with_error(mode.damping, mode.damping_error),
        _NO_VALUE if abs(mode.damping) == 1 else _supported(mode.q, doubt),
        _supported(mode.decay_time_s, slack),
        with_error(mode.amplitude, mode.amplitude_error),
        f"{share:.1%}",
    )


def _summary(group: Group) -> Row:
    whole = group.whole
    rough = (whole.damping, whole.q, whole.decay_time_s, whole.amplitude)
    damping, q, decay, amplitude = (f"~{_significant(number, 2)}" for number in rough)
    peak = f"~{_significant(whole.natural_hz, _ROUGH_DIGITS + 1)}"
    return Row(peak, damping, q, decay, amplitude, f"{group.share:.1%}")


def _supported(value: float, relative_error: float) -> str:
    if not (math.isfinite(value) and relative_error < 0.5):
        return _NO_VALUE
    error = max(relative_error, 1e-9) * abs(value)
    return _significant(value, min(_decade(abs(value)) - _decade(error / 3) + 1, _ROUGH_DIGITS + 1))


def _significant(value: float, digits: int) -> str:
    if not (math.isfinite(value) and value):
        return f"{value:g}"
    size = _decade(abs(value))
    return (
        _to_place(value, size + 1 - digits) if size in _PLAIN_DECADES else f"{value:.{digits - 1}e}"
    )


def _to_place(value: float, place: int) -> str:
    return f"{round(value, -place) + 0.0:.{max(0, -place)}f}"


def _decade(size: float) -> int:
    return math.floor(math.log10(size))
