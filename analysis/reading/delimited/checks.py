"""Signs that a table was not read as its author meant."""

import re
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from analysis.arrays import Floats, Integers
from analysis.errors import SinewrightError
from analysis.reading.delimited.cells import SPACES, split_cells
from analysis.reading.delimited.numbers import is_failed_number
from analysis.reading.delimited.shape import Shape
from analysis.reading.table import unusable


def check_widths(widths: Integers, rows: Integers, shape: Shape, header: Sequence[str]) -> None:
    """A stray comma or space moves the cells after it into other columns."""
    if shape.delimiter not in (",", SPACES) and shape.width > 1:
        return
    headed = max((len(split_cells(line, shape.delimiter)) for line in header[-2:]), default=0)
    odd = widths > max(shape.width, headed if shape.delimiter == "," else 0)
    if shape.delimiter == SPACES:
        odd[:-1] |= (widths[:-1] > 1) & (widths[:-1] <= shape.filled[-1])
    if odd.any():
        first = int(odd.argmax())
        raise SinewrightError(
            f"row {rows[first] + 1} has {widths[first]} cells where the others have {shape.width}"
        )


def check_for_split_decimals(shape: Shape, header: Sequence[str]) -> None:
    """Cells such as `-0` and `05`, or two under each heading, are the halves of numbers."""
    if shape.delimiter != "," or len(shape.filled) < 3:
        return
    lines = [",".join(row) for row in shape.numeric_rows]
    if not all(re.fullmatch(r"[\d,+-]+", line) for line in lines):
        return
    headings = header[-1].count(",") + 1 if header else 0
    for line in lines:
        halved = re.search(r",0\d+$", line) or 2 * headings == shape.width
        if re.search(r"(^|,)-0,\d", line) or (halved and shape.width % 2 == 0):
            raise SinewrightError(
                f"in {line[:40]!r} commas seem to mark both decimals and columns; "
                "save the table with semicolons, or say that the decimal mark is a point"
            )


def take_out_faults(
    values: Floats, rows: Integers, line: Callable[[int], str], shape: Shape, names: Sequence[str]
) -> tuple[dict[int, str], tuple[int, ...]]:
    """Sets the cells that cannot be used to NaN, and names the first of each column.

    Also gives the columns in which they are all failed readings, as opposed to stray text.
    """
    faults, failed = {}, []
    for column, place in enumerate(shape.columns()):
        sizes = np.abs(values[:, column])
        bad = np.flatnonzero(unusable(sizes))
        if len(bad):
            cells = ((row, split_cells(line(row), shape.delimiter)[place]) for row in bad.tolist())
            texts = ((row, cell) for row, cell in cells if np.isinf(sizes[row]))
            stray = next((found for found in texts if not is_failed_number(found[1])), None)
            failed += [column] * (stray is None)
            row, cell = stray or (bad[0], split_cells(line(bad[0]), shape.delimiter)[place])
            cause = "is not a number" if np.isinf(sizes[row]) else "is too large to be a reading"
            more = f" (one of {len(bad):,} such cells)" if len(bad) > 1 else ""
            faults[column] = f"row {rows[row]}, {names[column]}: {cell[:40]!r} {cause}{more}"
            values[bad, column] = np.nan
    return faults, tuple(failed)


def single_column_doubts(heading: str, header: Sequence[str], rows: Integers) -> Iterator[str]:
    """With no second column to show it, a lost value looks like a heading or an empty row."""
    if re.fullmatch(r"\w+ [+-]?\d+[.,]\d+", heading):
        yield f"{heading!r} is taken as the heading, not as the first value"
    if header and header[-1] == '""':  # how programs write an empty cell in a single column
        yield f"row {rows[0]} holds no value and is passed over"
    steps = np.diff(rows)
    if len(steps) and steps.max() > steps.min():
        row = rows[np.argmax(steps > steps.min())] + 2
        yield f"row {row} holds no value and is passed over, so the later values move up"
