"""How the cells of each column are read: decimal mark, unit, or clock."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from analysis.errors import SinewrightError
from analysis.reading.delimited.clock import is_stamp, stamp_reader
from analysis.reading.delimited.numbers import any_number, evident_mark, split_unit
from analysis.reading.delimited.shape import Shape


class ColumnFormat(NamedTuple):
    place: int  # among the cells of a line
    read: Callable[[str], float | None]
    decimal: str | None = None  # set for plain numbers only
    unit: str | None = None  # set where the cells carry their own
    is_clock: bool = False


def column_formats(shape: Shape, decimal: str | None) -> list[ColumnFormat]:
    samples = {
        place: [row[place] for row in shape.numeric_rows if place < len(row) and row[place]]
        for place in shape.columns()
    }
    everything = [_bare(cell) for cells in samples.values() for cell in cells]
    usual = evident_mark(everything)
    # Semicolons are what spreadsheets write where the comma is the decimal mark.
    if usual is None and shape.delimiter == ";" and any("," in cell for cell in everything):
        usual = ","
    return [_format(place, cells, decimal, usual) for place, cells in samples.items()]


def _format(place: int, cells: list[str], given: str | None, usual: str | None) -> ColumnFormat:
    if 2 * sum(map(is_stamp, cells)) > len(cells):
        return ColumnFormat(place, stamp_reader(cells), unit="s", is_clock=True)
    numbers = [_bare(cell) for cell in cells]
    decimal = given or evident_mark(numbers) or usual or _unproven_mark(numbers)
    bases = Counter(parts[1].base for cell in cells if (parts := split_unit(cell)))
    if 2 * bases.total() > len(cells):
        base = bases.most_common(1)[0][0]
        return ColumnFormat(place, partial(_in_base_unit, base=base, decimal=decimal), unit=base)
    return ColumnFormat(place, partial(any_number, decimal=decimal), decimal)


def _bare(cell: str) -> str:
    parts = split_unit(cell)
    return parts[0] if parts else cell


def _in_base_unit(cell: str, *, base: str, decimal: str) -> float | None:
    parts = split_unit(cell)
    if parts is None or parts[1].base != base:
        return 0.0 if any_number(cell) == 0 else None  # only 0 is the same in every unit
    return (any_number(parts[0], decimal) or 0.0) * parts[1].scale


def _unproven_mark(cells: Sequence[str]) -> str:
    """A point is taken as decimal, unless it comes as 1.000 among whole numbers such as 500."""
    whole = any(re.fullmatch(r"[+-]?[1-9]\d*", cell) for cell in cells)
    for cell in cells:
        doubtful = "," in cell or (whole and cell.endswith("0"))
        if doubtful and (comma := any_number(cell, ",")) != (point := any_number(cell, ".")):
            raise SinewrightError(
                f"{cell!r} could be {comma:g} or {point:g}; "
                "say whether the decimal mark is a comma or a point"
            )
    return "."
