"""Reading a table from a text file, a workbook or pasted cells."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path
from typing import TypedDict

from analysis.errors import SinewrightError
from analysis.limits import MAX_TABLE_ROWS
from analysis.progress import Progress, no_progress
from analysis.reading.audio.reader import is_audio
from analysis.reading.delimited.block import HEADER_LINES, find_block
from analysis.reading.delimited.cells import is_remark, split_cells
from analysis.reading.delimited.checks import (
    check_for_split_decimals,
    check_widths,
    single_column_doubts,
    take_out_faults,
)
from analysis.reading.delimited.columns import column_formats
from analysis.reading.delimited.grid import convert_lines
from analysis.reading.delimited.header import read_headings, read_settings
from analysis.reading.delimited.shape import MAX_COLUMNS, Shape, find_shape, is_numeric
from analysis.reading.table import Table
from analysis.reading.tables.workbook import is_workbook, read_sheet
from analysis.reading.text import plain_lines, read_text

_HEADER_CHARACTERS = 4096  # searched in each line of a header
_ROWS_WITH_SETTINGS = 40
_MAX_SIDEWAYS_LINES = 3


class TableOptions(TypedDict, total=False):
    """The options of `read_table`, which the other readers pass on."""

    delimiter: str | None
    decimal: str | None
    block: int | None
    sheet: str | None
    encoding: str | None
    progress: Progress


def read_table(
    path: str | Path,
    *,
    delimiter: str | None = None,
    decimal: str | None = None,
    block: int | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    progress: Progress = no_progress,
) -> Table:
    """The numbers in a text file or a workbook. See `parse_table` for the first options.

    sheet: a workbook's sheet, by name. Default: the one with the most numbers.
    """
    notes: tuple[str, ...] = ()
    if is_audio(path):
        raise SinewrightError(f"{path} is audio, not a table")
    if is_workbook(path):
        text, notes = read_sheet(path, sheet)
        delimiter = "\t" if "\t" in text else delimiter  # else whole lines were pasted into cells
    else:
        text = read_text(path, encoding=encoding)
    with errors_naming(path):
        table = parse_table(
            text, delimiter=delimiter, decimal=decimal, block=block, progress=progress
        )
    return replace(table, warnings=notes + table.warnings)


def parse_table(
    text: str,
    *,
    delimiter: str | None = None,
    decimal: str | None = None,
    block: int | None = None,
    progress: Progress = no_progress,
) -> Table:
    """The numbers in a text. The options are needed only where it is ambiguous.

    delimiter: one character; a space stands for any run of spaces and tabs.
    decimal: "." or ",".
    block: which block of numbers, counted from 0. Default: the longest.
    """
    if decimal not in (None, ".", ","):
        raise SinewrightError(f"the decimal mark must be a point or a comma, not {decimal!r}")
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise SinewrightError(f"{delimiter!r} cannot be a delimiter; try a comma, semicolon or tab")
    lines = _split_lines(text)
    shape = find_shape(lines, delimiter=delimiter, decimal=decimal)
    notes: tuple[str, ...] = ()
    if turned := _turned_upright(lines, shape):
        lines, notes = turned, ("the numbers run along rows, so each row is read as a column",)
        shape = find_shape(lines, delimiter="\t", decimal=decimal)
    if shape.width > MAX_COLUMNS:
        raise SinewrightError(f"the table is too wide: the limit is {MAX_COLUMNS} columns")
    formats = column_formats(shape, decimal)
    grid = convert_lines(lines, shape, formats, progress)
    found = find_block(lines, grid, shape, number=block)
    values, rows = grid.values[found.rows], grid.lines[found.rows]
    header = [lines[index][:_HEADER_CHARACTERS] for index in found.header]
    names, units = read_headings(header, shape)
    check_widths(grid.widths[found.rows], rows, shape, header)
    if decimal != ".":
        check_for_split_decimals(shape, header)
    if len(names) == 1:
        notes += tuple(single_column_doubts(names[0], header, rows))
    names = [name or f"column {index + 1}" for index, name in enumerate(names)]
    beside = [lines[index][:_HEADER_CHARACTERS] for index in rows[:_ROWS_WITH_SETTINGS]]
    faults = take_out_faults(values, rows, lines, shape, names)
    return Table(
        values,
        tuple(names),
        tuple(unit if f.unit is None else f.unit for f, unit in zip(formats, units, strict=True)),
        rows + 1,
        read_settings(header, beside, shape),
        tuple(index for index, form in enumerate(formats) if form.is_clock),
        faults,
        notes + found.warnings,
    )


@contextmanager
def errors_naming(path: str | Path) -> Iterator[None]:
    try:
        yield
    except SinewrightError as error:
        raise SinewrightError(f"{path}: {error}") from error


def _check_rows(count: int) -> None:
    if count > MAX_TABLE_ROWS + HEADER_LINES:
        raise SinewrightError(f"the table is too long: the limit is {MAX_TABLE_ROWS:,} rows")


def _split_lines(text: str) -> list[str]:
    text = plain_lines(text)
    _check_rows(text.count("\n"))
    if not text or text.isspace():
        raise SinewrightError("it is empty")
    lines = text.split("\n")
    # A spreadsheet that opened a file with the wrong delimiter saves each line as one quoted cell.
    middle = lines[(len(lines) - 1) // 2].strip()
    if middle[:1] == middle[-1:] == '"' and '"' not in middle[1:-1].replace('""', ""):
        return [_unquoted(line) for line in lines]
    if re.match(r"[\[{]+\s*[+-]?\.?\d", middle):  # a list copied from a program
        return [re.sub(r"[\[\]{}]", "", line) for line in lines]
    return lines


def _unquoted(line: str) -> str:
    line = line.strip()
    return line[1:-1].replace('""', '"') if len(line) > 2 and line[0] == line[-1] == '"' else line


def _turned_upright(lines: Sequence[str], shape: Shape) -> list[str] | None:
    """The lines of a table that was typed along one to three rows, as columns."""
    count = len(shape.rows)
    if count > _MAX_SIDEWAYS_LINES or len(shape.filled) < (3 if count == 1 else 3 * count):
        return None
    wide = [line for line in lines[:HEADER_LINES] if not is_remark(line)]
    _check_rows(max(line.count(shape.delimiter) for line in wide or [""]))
    rows = [row for line in wide if len(row := split_cells(line, shape.delimiter)) >= shape.width]
    if not rows or not all(is_numeric(row[shape.filled[-1]]) for row in rows):
        return None  # a heading over each column shows that it is a short, wide table
    return ["\t".join(cells) for cells in zip_longest(*rows, fillvalue="")]
