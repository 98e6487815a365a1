"""Every line converted to a row of numbers: in bulk where the lines are regular."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from analysis.arrays import Floats, Integers
from analysis.errors import SinewrightError
from analysis.limits import MAX_TABLE_BYTES
from analysis.progress import Progress
from analysis.reading.delimited.cells import SPACES, split_cells
from analysis.reading.delimited.columns import ColumnFormat
from analysis.reading.delimited.shape import Shape

_BATCH_LINES = 2048
_MAX_CELLS = MAX_TABLE_BYTES // 8


class Grid(NamedTuple):
    values: Floats  # (lines, columns): NaN for an empty cell, infinity for one that is no number
    lines: Integers  # the index of each row's line; empty lines have no row
    widths: Integers  # cells in each row, not counting empty or textual ones past the usual width


def convert_lines(
    lines: Sequence[str], shape: Shape, formats: Sequence[ColumnFormat], progress: Progress
) -> Grid:
    written = np.flatnonzero(np.fromiter(map(bool, map(str.strip, lines)), bool, len(lines)))
    if len(written) * len(formats) > _MAX_CELLS:
        raise SinewrightError(f"the table is too large: the limit is {_MAX_CELLS:,} cells")
    width = shape.width
    values = np.empty((len(written), len(formats)))
    widths = np.full(len(written), width)
    for start in range(0, len(written), _BATCH_LINES):
        progress(start / len(written))
        batch = [lines[index] for index in written[start : start + _BATCH_LINES].tolist()]
        if (regular := _convert_regular(batch, shape.delimiter, width, formats)) is not None:
            values[start : start + len(batch)] = regular
            continue
        rows = [split_cells(line, shape.delimiter) for line in batch]
        for column, form in enumerate(formats):
            values[start : start + len(batch), column] = [_value(row, form) for row in rows]
        widths[start : start + len(batch)] = [_width(row, width) for row in rows]
    return Grid(values, written, widths)


def _convert_regular(
    batch: list[str], delimiter: str, width: int, formats: Sequence[ColumnFormat]
) -> Floats | None:
    """NumPy's parser, many times faster, for lines that hold plain numbers and nothing odd."""
    marks = {form.decimal for form in formats}
    if len(delimiter) > 1 or marks not in ({"."}, {","}):
        return None
    text = "\n".join(batch)
    cells = len(text.split()) if delimiter == SPACES else text.count(delimiter) + len(batch)
    if cells != width * len(batch):
        return None
    if marks == {","}:
        if delimiter == "," or "." in text:
            return None
        batch = text.replace(",", ".").split("\n")
    try:
        values = np.loadtxt(
            batch,
            delimiter=None if delimiter == SPACES else delimiter,
            usecols=[form.place for form in formats],
            comments=None,
            quotechar='"',
            ndmin=2,
        )
    except ValueError:
        return None
    return values if len(values) == len(batch) and np.isfinite(values).all() else None


def _value(row: list[str], form: ColumnFormat) -> float:
    if form.place >= len(row) or not row[form.place]:
        return math.nan
    cell = row[form.place]
    if form.decimal and "_" not in cell and (form.decimal == "." or "." not in cell):
        try:  # the usual case, much faster than the full reader
            if math.isfinite(plain := float(cell.replace(form.decimal, "."))):
                return plain
        except ValueError:
            pass
    value = form.read(cell)
    return math.inf if value is None else value


def _width(row: list[str], usual: int) -> int:
    spills = len(row) > usual and row[usual][:1].isdigit()
    return len(row) if spills else min(len(row), usual)
