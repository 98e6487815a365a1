"""A line split into cells."""

import csv
import re

from analysis.reading.delimited.numbers import tidy
from analysis.reading.units import find_unit

SPACES = " "  # any run of spaces and tabs
# Simulators write a complex number as `re,im` or `(dB,degrees)` between spaces or tabs.
SPACES_AND_PAIRS = " ,"
_PAIR_MARKS = str.maketrans("(),", "   ")
_UNTIDY = re.compile(r"[^!#-&(-~]")  # spaces, quotes and all that is not ASCII
_OPEN_QUOTE = re.compile(r'^(?:[^"\n]*+"[^"\n]*+")*+[^"\n]*+"', re.M)
# Only a quote that starts a cell opens one, so that an inch mark swallows no rows.
_QUOTED_CELL = re.compile(r'(?<![^,;\t|\n]) ?"(?:[^"]|""){0,4000}+"(?= *(?:[,;\t|\n]|\Z))')
_TOKEN = re.compile(r'"[^"]*"|[^ \t\f\v\u00a0\u3000]+')


def split_cells(line: str, delimiter: str) -> list[str]:
    if delimiter == SPACES_AND_PAIRS:
        return _split_at_spaces(line.translate(_PAIR_MARKS))
    if delimiter == SPACES:
        return _split_at_spaces(line)
    if '"' in line and len(delimiter) == 1 and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(delimiter)
    return [tidy(cell) for cell in cells] if _UNTIDY.search(line) else cells


def without_quoted_breaks(text: str) -> str:
    """A line break within a quoted cell becomes a space, so that each row is one line."""
    if '"' not in text or not _OPEN_QUOTE.search(text):
        return text
    return _QUOTED_CELL.sub(lambda cell: cell[0].replace("\n", " "), text)


def is_remark(line: str) -> bool:
    """A comment, a ruled line or a row of empty cells: nothing of the table is lost with it."""
    return bool(
        re.fullmatch(
            r"""[\s,;|"'=_*+:-]*|```\w*|\s*(#(?![¡¿]?[A-Z/0]+[!?]|N/A|NV\b)|%|//|!|\*).*""", line
        )
    )


def remarked_number(line: str) -> list[str]:
    """The label and the number of a line such as `0.001 // Sample interval`; else empty."""
    found = re.fullmatch(r"\s*([+-]?\d\S*)\s+(?://|#|%)\s*(\w.*)", line)
    return [found[2].strip(), found[1]] if found else []


def _split_at_spaces(line: str) -> list[str]:
    cells: list[str] = []
    for token in _TOKEN.findall(line):
        suffix = token[-1].isalpha() and (token.upper() in ("AM", "PM") or find_unit(token))
        if suffix and cells and cells[-1][-1:].isdigit() and not cells[-1][0].isalpha():
            cells[-1] += f" {token}"
        else:
            cells.append(tidy(token))
    return cells
