"""The functions (data set 58, text or binary) in a Universal File, read by pyuff."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from analysis.errors import SinewrightError
from analysis.reading.audio.decoded import TRUNCATED
from analysis.reading.formats.assembling import Column, table_of
from analysis.reading.table import Table
from analysis.reading.units import find_unit

_FUNCTION = 58
_TIME_AXIS, _FREQUENCY_AXIS = 17, 18
_TIME_FUNCTIONS = (0, 1, 7, 8)  # unknown, a response, and the two correlations
_DIRECTIONS = ("", "X", "Y", "Z", "RX", "RY", "RZ")


def is_uff(start: bytes) -> bool:
    return bool(
        re.match(rb"(\xef\xbb\xbf)?[\r\n]* {4}-1 *\r?\n {2,4}\d{2,4}(b| *\r?\n| {20})", start)
    )


def uff_tables(path: str | Path) -> list[Table]:
    """One of the functions of time, and one of those of frequency."""
    import pyuff

    try:
        file = pyuff.UFF(str(path))
        places = np.flatnonzero(np.asarray(file.get_set_types()) == _FUNCTION).tolist()
        functions = [file.read_sets(place) for place in places]
    except Exception as error:  # pyuff raises nothing more particular
        raise SinewrightError("this Universal File is damaged or cut off") from error
    if not functions:
        raise SinewrightError("this Universal File holds no whole function (data set 58)")
    by_axis = [[f for f in functions if _is_over_time(f) == wanted] for wanted in (True, False)]
    return [_table(some) for some in by_axis if some]


def _is_over_time(function: dict[str, Any]) -> bool:
    axis = function["abscissa_spec_data_type"]
    if axis in (_TIME_AXIS, _FREQUENCY_AXIS):
        return bool(axis == _TIME_AXIS)
    return function["func_type"] in _TIME_FUNCTIONS and not np.iscomplexobj(function["data"])


def _table(functions: list[dict[str, Any]]) -> Table:
    axis, base = ("Time", "s") if _is_over_time(functions[0]) else ("Frequency", "Hz")
    columns: list[Column] = []
    last_x = None
    for number, function in enumerate(functions, 1):
        # The last line may be filled up with zeros.
        x, data = (function[key][: function["num_pts"]] for key in ("x", "data"))
        if last_x is None or not np.array_equal(x, last_x):
            written = _label(function["abscissa_axis_units_lab"])
            unit = written if (known := find_unit(written)) and known.base == base else base
            columns.append(Column(axis if last_x is None else f"{axis} {number}", x, unit))
            last_x = x
        name = _name(function) or f"function {number}"
        taken = any(column.name == name for column in columns)
        unit = _label(function["ordinate_axis_units_lab"])
        columns.append(Column(f"{name} #{number}" if taken else name, data, unit))
    short = any(len(function["data"]) < function["num_pts"] for function in functions)
    return table_of(columns, warnings=(TRUNCATED,) * short)


def _name(function: dict[str, Any]) -> str:
    """As a test engineer names a channel: by its quantity, node and direction."""
    node, direction = function["rsp_node"], function["rsp_dir"]
    axis = _DIRECTIONS[abs(direction)] if abs(direction) < len(_DIRECTIONS) else ""
    place = f"{node}{'-' if direction < 0 else '+'}{axis}" if node and axis else ""
    return f"{_label(function['ordinate_axis_lab']) or _label(function['id1'])} {place}".strip()


def _label(text: str) -> str:
    return "" if text.strip().upper() == "NONE" else text.strip()
