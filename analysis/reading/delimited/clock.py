"""Clock times and timestamps read as seconds."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from functools import lru_cache

_DATE = r"(?P<a>\d{4}|\d\d?)(?P<mark>[-/.])(?P<b>\d\d?)(?P=mark)(?P<c>\d{4}|\d\d?)"
_TIME = (
    r"(?:(?P<hours>\d{1,3}):)?(?P<minutes>\d\d?):(?P<seconds>\d\d?)"
    r"(?:[.,](?P<fraction>\d{1,12})|:(?P<milliseconds>\d{1,3}))? ?(?P<half>[AaPp][Mm])?"
    r" ?(?:Z|UTC|GMT)?(?:(?P<sign>[+-])(?P<zone_hours>\d\d):?(?P<zone_minutes>\d\d)?)?"
)
_STAMP = re.compile(rf"(?:{_DATE}(?:[T_]|,? +|$))?(?:{_TIME})?")
_FRACTION = re.compile(r":\d\d?[.,](\d+)")
DAY_S = 86_400


def is_stamp(cell: str) -> bool:
    return _match(cell) is not None


def stamp_reader(cells: Sequence[str]) -> Callable[[str], float | None]:
    """Reads cells like these as seconds from the midnight before the first of them.

    01/02/2024 is read in the order that puts the cells closer together, since those of one
    measurement are days apart at most.
    """
    stamps = [stamp for cell in cells if (stamp := _match(cell)) and stamp["a"]]

    def misfit(day_first: bool) -> tuple[int, int]:
        days = [day for stamp in stamps if (day := _day(stamp, day_first)) is not None]
        return len(stamps) - len(days), max(days, default=0) - min(days, default=0)

    day_first = min((True, False), key=misfit)
    # Counted from 1970, a float would lose everything below a microsecond.
    origin = (_day(stamps[0], day_first) or 0) if stamps else 0

    @lru_cache(maxsize=1)
    def read_whole(cell: str) -> float | None:
        stamp = _match(cell)
        if stamp is None or bool(stamp["a"]) != bool(stamps):
            return None
        day = _day(stamp, day_first) if stamps else 0
        return None if day is None else (day - origin) * DAY_S + _seconds(stamp)

    def read(cell: str) -> float | None:
        # Rows within one second differ only in the fraction, so the rest is parsed once.
        if (fraction := _FRACTION.search(cell)) is None:
            return read_whole(cell)
        whole = read_whole(f"{cell[: fraction.start(1)]}0{cell[fraction.end() :]}")
        return None if whole is None else whole + float(f"0.{fraction[1]}")

    return read


def _match(cell: str) -> re.Match[str] | None:
    stamp = _STAMP.fullmatch(cell) if cell else None
    if stamp is None:
        return None
    if not stamp["minutes"]:  # a date alone needs its whole year, or 1.2.3 would be one
        return stamp if stamp["a"] and 4 in (len(stamp["a"]), len(stamp["c"])) else None
    # 12:30 alone could be hours and minutes, or minutes and seconds.
    return stamp if stamp["hours"] or stamp["fraction"] or stamp["a"] else None


def _day(stamp: re.Match[str], day_first: bool) -> int | None:
    a, b, c = int(stamp["a"]), int(stamp["b"]), int(stamp["c"])
    year, month, day = (a, b, c) if len(stamp["a"]) == 4 else (c, b, a) if day_first else (c, a, b)
    try:
        return date(year if year >= 100 else 2000 + year, month, day).toordinal()
    except ValueError:
        return None


def _seconds(stamp: re.Match[str]) -> float:
    """Since midnight, without the decimal fraction."""
    fields = [int(stamp[name] or 0) for name in ("hours", "minutes", "seconds")]
    after_date = not stamp["hours"] and not stamp["fraction"]  # there, 12:30 is half past twelve
    hours, minutes, seconds = [*fields[1:], 0] if after_date else fields
    if stamp["half"]:
        hours = hours % 12 + 12 * (stamp["half"].lower() == "pm")
    if stamp["sign"]:
        zone_minutes = 60 * int(stamp["zone_hours"]) + int(stamp["zone_minutes"] or 0)
        minutes -= zone_minutes if stamp["sign"] == "+" else -zone_minutes
    return 3600 * hours + 60 * minutes + seconds + int(stamp["milliseconds"] or 0) / 1000
