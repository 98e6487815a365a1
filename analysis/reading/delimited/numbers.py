"""One cell read as a number, with either decimal mark, grouped digits or a unit."""

import math
import re
import unicodedata
from collections.abc import Iterable

from analysis.reading.units import Unit, find_unit

_SIGNS = str.maketrans("\u2212\u2013\u2010\u2011\u2019º", "----'°", "\u200b\u200e")
# A spreadsheet's accounting formats write -0.5 as (0.5) or 0.5-.
_NEGATIVE = re.compile(r"\(([\d.,]+)\)|([\d.,]+)-")
_SPELLINGS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[ '{group}]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eEdD][+-]?\d+)?"
    )
    for mark, group in (".,", ",.")
}
_WITH_UNIT = re.compile(r"([+-]?[\d.,]*\d(?:[eE][+-]?\d+)?) ?([^\d\s.,+-]{1,8})")
_FAILED = re.compile(
    r"[+-]?([qs]?nan(\(\w+\))?|inf|infinity|∞|na|n/a|null|none|err(or|:\d+)?|1[.,]#[A-Z]+0*"
    r"|ov(f|l|ld|er)|o\.?l|(over|under) ?(range|load|flow)|out of range"
    # Spreadsheets translate their errors, and fill a cell that is too narrow.
    r"|#[¡¿]?[^\W\d][\w/.]*[!?]?|#{3,}|\*{3,}|-{2,})",
    re.I,
)
_LONGEST_NUMBER = 400  # characters; 1e308 written out has 309


def tidy(cell: str) -> str:
    """Without spaces, quotes and a spreadsheet's text markers around it, and with plain signs."""
    cell = cell if cell.isascii() else unicodedata.normalize("NFKC", cell.translate(_SIGNS))
    return cell.strip().removeprefix('="').strip("\"'").strip()


def parse_number(cell: str, decimal: str) -> float | None:
    """A tidy cell's value, where `decimal` is its decimal mark; None if it is no finite number."""
    if cell.endswith((")", "-")) and (negative := _NEGATIVE.fullmatch(cell)):
        cell = f"-{negative[1] or negative[2]}"
    if len(cell) > _LONGEST_NUMBER or not _SPELLINGS[decimal].fullmatch(cell):
        return None
    plain = cell.replace(other_mark(decimal), "").replace(" ", "").replace("'", "")
    value = float(plain.replace(",", ".").lower().replace("d", "e"))  # Fortran writes 1.0D-3
    return value if math.isfinite(value) else None


def any_number(cell: str, decimal: str = ".") -> float | None:
    """As `parse_number`, but a cell that makes sense only with the other mark is read with it."""
    value = parse_number(cell, decimal)
    return parse_number(cell, other_mark(decimal)) if value is None else value


def other_mark(decimal: str) -> str:
    return "," if decimal == "." else "."


def split_unit(cell: str) -> tuple[str, Unit] | None:
    """The number and the unit of a cell such as `1.5 ms` or `-3dB`."""
    parts = _WITH_UNIT.fullmatch(cell) if len(cell) <= _LONGEST_NUMBER else None
    if parts and (unit := find_unit(parts[2])) and any_number(parts[1]) is not None:
        return parts[1], unit
    return None


def evident_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark of most of the cells that can be read in only one way."""
    lead = sum(
        (parse_number(cell, ".") is not None) - (parse_number(cell, ",") is not None)
        for cell in cells
    )
    return None if lead == 0 else "." if lead > 0 else ","


def is_failed_number(cell: str) -> bool:
    """What programs write in place of a number: NaN, ∞, #N/A and the like."""
    return bool(_FAILED.fullmatch(cell))


def is_label(cell: str) -> bool:
    """Words, as opposed to a number gone wrong."""
    return bool(re.search(r"[^\W\d_]{2}", cell)) and not is_failed_number(cell)
