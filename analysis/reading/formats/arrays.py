"""Named arrays, as NumPy, MATLAB and Octave save them, laid side by side as one table."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from analysis.errors import SinewrightError
from analysis.reading.delimited.shape import MAX_COLUMNS
from analysis.reading.formats.assembling import Column, table_of
from analysis.reading.table import Table

_NUMERIC = "biufc"
_DEEPEST = 8  # structs within structs


def table_of_arrays(named: Iterable[tuple[str, Any]], warnings: tuple[str, ...] = ()) -> Table:
    """A matrix runs along its longer side. A single number is a setting, such as `fs` or `dt`."""
    columns, settings = [], {}
    for name, array in _leaves("", dict(named), 0):
        if array.size == 1:
            settings[name.rpartition(".")[2]] = repr(float(array.real.item()))
        elif array.ndim == 1:
            columns.append(Column(name, array))
        elif array.ndim == 2 and min(array.shape) <= MAX_COLUMNS:
            upright = array.T if array.shape[0] >= array.shape[1] else array
            columns += [
                Column(f"{name} {n + 1}" * bool(name), c, "") for n, c in enumerate(upright)
            ]
        else:
            warnings += (f"{name or 'the array'}, of shape {array.shape}, is no list of samples",)
    if not columns:
        raise SinewrightError(warnings[0] if warnings else "it holds no array of numbers")
    # An array that no other matches in length is a list of settings, unless it is the longest.
    lengths = Counter(len(column.values) for column in columns)
    kept = [c for c in columns if lengths[len(c.values)] > 1 or len(c.values) == max(lengths)]
    kept.sort(key=lambda column: (lengths[len(column.values)] == 1, -len(column.values)))
    if len(kept) > MAX_COLUMNS:
        raise SinewrightError(f"the table is too wide: the limit is {MAX_COLUMNS} columns")
    return table_of(kept, metadata=settings, warnings=warnings)


def _leaves(name: str, value: Any, depth: int) -> Iterator[tuple[str, Any]]:
    inner: Iterable[tuple[Any, Any]] = ()
    if isinstance(value, Mapping):
        inner = value.items()
    elif isinstance(value, list):
        inner = enumerate(value, 1)
    elif (array := np.asarray(value)).dtype.names:
        inner = ((field, array[field]) for field in array.dtype.names or ())
    elif array.dtype.kind in "mM" and array.size:  # NumPy's dates and durations
        first = array.flat[0] if array.dtype.kind == "M" else np.timedelta64(0)
        yield f"{name or 'time'} (s)", np.squeeze((array - first) / np.timedelta64(1, "s"))
    elif array.dtype.kind in _NUMERIC and array.size:
        yield name, np.squeeze(array)
    elif array.dtype.kind == "O" and array.ndim:
        inner = enumerate(array.flat, 1)
    if depth < _DEEPEST:
        for key, each in inner:
            yield from _leaves(f"{name}.{key}" if name else str(key), each, depth + 1)
