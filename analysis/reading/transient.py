"""A transient: values at rising times, from a table or audio."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Unpack

import numpy as np

from analysis.arrays import Floats
from analysis.errors import SinewrightError
from analysis.progress import no_progress
from analysis.reading.audio.reader import is_audio, read_audio
from analysis.reading.delimited.clock import DAY_S
from analysis.reading.delimited.timebase import find_time_unit, find_timebase
from analysis.reading.table import LARGEST_NUMBER, Table
from analysis.reading.tables import choosing
from analysis.reading.tables.reader import TableOptions, errors_naming, read_table
from analysis.reading.units import find_unit

TIME_UNITS = ("s", "ms", "us", "ns", "ps", "min", "h")  # for menus; other spellings work too
# Counts since 1970, for the years 2001 to 2096, are told apart by their size.
_EPOCH_S = (1e9, 4e9)
_EPOCH_UNITS = {"s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9}


@dataclass(frozen=True, eq=False)
class Transient:
    """times_s, values: (N,). Times rise; a repeated one is a jump.

    time_column, value_column: indices into the table's columns; None for audio, and
        `time_column` also where the rows are simply counted.
    time_unit: what the time column was read as; None where a sample rate gave the times.
    rate_hz: that sample rate.
    assumptions: what was chosen without being asked, in sentences for the user.
    """

    times_s: Floats
    values: Floats
    time_column: int | None = None
    value_column: int | None = None
    time_unit: str | None = None
    rate_hz: float | None = None
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


class _Times(NamedTuple):
    seconds: Floats
    assumption: str
    unit: str | None = None
    rate_hz: float | None = None


def read_transient(
    path: str | Path,
    *,
    time_column: int | str | None = None,
    value_column: int | str | None = None,
    time_unit: str | None = None,
    rate_hz: float | None = None,
    **table_options: Unpack[TableOptions],
) -> Transient:
    """The options are those of `transient_from_table` and `read_table`.

    For audio, `value_column` chooses a channel and `rate_hz` replaces the file's rate.
    """
    if not is_audio(path):
        table = read_table(path, **table_options)
        with errors_naming(path):
            return transient_from_table(
                table,
                time_column=time_column,
                value_column=value_column,
                time_unit=time_unit,
                rate_hz=rate_hz,
            )
    _check_rate(rate_hz)
    if isinstance(value_column, str):
        if not value_column.isdecimal():
            raise SinewrightError(f"{path} is audio; choose its channel by number, from 1")
        value_column = int(value_column[:9]) - 1
    progress = table_options.get("progress", no_progress)
    audio = read_audio(path, channel=value_column, any_rate=True, progress=progress)
    if len(audio.samples) < 2:
        raise SinewrightError(f"{path} holds 1 sample, and a transient needs at least 2")
    warnings = audio.warnings
    if time_column is not None or time_unit is not None:
        warnings += ("audio has no time column, so the choice of one and of its unit is ignored",)
    rate_hz = rate_hz or audio.rate_hz
    times_s = np.arange(len(audio.samples)) / rate_hz
    return Transient(times_s, audio.samples, rate_hz=rate_hz, warnings=warnings)


def transient_from_table(
    table: Table,
    *,
    time_column: int | str | None = None,
    value_column: int | str | None = None,
    time_unit: str | None = None,
    rate_hz: float | None = None,
) -> Transient:
    """Whatever is not given is found from the headings, and listed in `assumptions`.

    time_column, value_column: an index from 0, or text: a name, or a number from 1.
    time_unit: such as "ms". Default: the heading's, else seconds.
    rate_hz: rows a second, in place of any time column.
    """
    _check_rate(rate_hz)
    value = None if value_column is None else table.find_column(value_column)
    if time_column is None:
        time = _time_column(table, value, rate_known=bool(rate_hz or find_timebase(table.metadata)))
    else:
        time = table.find_column(time_column)
    if value is None:
        value = choosing.first_value_column(table, () if time is None else (time,))
    if value == time:
        raise SinewrightError(f"{table.names[value]!r} cannot be both the time and the values")
    needed = (
        [value]
        if time is None or (rate_hz and not choosing.is_index(table, time))
        else [time, value]
    )
    columns, gaps = choosing.complete_rows(table, needed, allow_gaps=True)
    if len(needed) == 1:
        time, positions = None, np.flatnonzero(np.isfinite(table.column(value))).astype(float)
    else:
        positions = columns[0]
    with np.errstate(over="ignore", invalid="ignore"):  # refused just below
        times = _times(table, time, positions, time_unit, rate_hz)
    if not (np.abs(times.seconds) <= LARGEST_NUMBER).all():
        raise SinewrightError("the times are too large to compute with; check the sample rate")
    (times_s, values), sorting = choosing.in_order(np.array([times.seconds, columns[-1]]), "time")
    assumptions = [times.assumption]
    if value_column is None and len(table.names) > len(needed):
        assumptions.append(f"the values are {table.names[value]!r}, of {len(table.names)} columns")
    warnings = table.warnings + gaps + sorting
    written = "" if time is None else table.units[time]
    if written and times.unit not in (None, written, time_unit):
        warnings += (
            f"{written!r} is not a known unit of time; if it is not seconds, give the unit",
        )
    if (repeats := int((np.diff(times_s) == 0).sum())) > max(10, len(times_s) // 4):
        warnings += (
            f"{repeats:,} rows repeat the time above them and count as jumps; "
            "if the times were rounded, give the sample rate",
        )
    stated = tuple(filter(None, assumptions))
    return Transient(times_s, values, time, value, times.unit, times.rate_hz, stated, warnings)


def _check_rate(rate_hz: float | None) -> None:
    if rate_hz is not None and not 1 / LARGEST_NUMBER < rate_hz < LARGEST_NUMBER:
        raise SinewrightError(f"the sample rate must be a positive number, not {rate_hz:g}")


def _time_column(table: Table, value: int | None, *, rate_known: bool) -> int | None:
    others = [column for column in range(len(table.names)) if column != value]
    if len(table.names) == 1:
        return None
    first = next(iter(c for c in choosing.time_columns(table) if c != value), others[0])
    unheaded = len(others) > 2 and choosing.is_unnamed(table, first)
    if unheaded and not rate_known and choosing.numbers_another_axis(table, first):
        first = others[1]
    if choosing.base_unit(table, first) == "Hz" or table.names[first].lower().startswith("freq"):
        raise SinewrightError(
            f"{table.names[first]!r} is a frequency, not a time; this is no transient"
        )
    if choosing.base_unit(table, first) == "s":
        return first
    measured = choosing.base_unit(table, first) in ("V", "A", "Pa")
    return None if measured or choosing.is_signal(table, first, rate_known=rate_known) else first


def _times(
    table: Table, column: int | None, positions: Floats, unit: str | None, rate_hz: float | None
) -> _Times:
    if rate_hz:
        return _Times(positions / rate_hz, "", rate_hz=rate_hz)
    counted = (
        column is None
        or choosing.is_index(table, column)
        or (choosing.counts_rows(table, column) and not table.units[column])
    )
    if counted and unit is None and (base := find_timebase(table.metadata)):
        seconds = base.start_s + positions * base.step_s
        return _Times(seconds, f"times come from the header: {base.source}", None, 1 / base.step_s)
    if column is None:
        raise SinewrightError("there is no time column; give the sample rate")
    name, written = table.names[column], table.units[column]
    if column in table.clock_columns:
        # A clock without a date falls back by a day at midnight.
        seconds = np.unwrap(positions, period=DAY_S) if positions.max() < DAY_S else positions
        note = f"{name!r} holds clock times, counted in seconds from the earliest"
        return _Times(seconds - seconds.min(), note, "s")
    note = ""
    if unit is None and choosing.base_unit(table, column) == "s":
        unit, note = written, f"time is {name!r}, in {written}"
    elif unit is None and not written and (unit := find_time_unit(table.metadata)):
        note = f"time is {name!r}, in {unit} as the header says"
    elif unit is None:
        unit, note = _guessed_unit(name, written, positions)
    known = find_unit(unit)
    if known is None or known.base != "s":
        raise SinewrightError(f"{unit!r} is not a unit of time; use {', '.join(TIME_UNITS)}")
    return _Times(positions * known.scale, note, unit)


def _guessed_unit(name: str, written: str, positions: Floats) -> tuple[str, str]:
    for unit, per_second in _EPOCH_UNITS.items():
        if _EPOCH_S[0] < positions.min() / per_second < _EPOCH_S[1]:
            return unit, f"time is {name!r}, read by its size as {unit} since 1970"
    cause = "its unit is none of time" if written else "its heading names no unit"
    return "s", f"time is {name!r}; {cause}, so it is read as seconds"
