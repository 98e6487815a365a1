"""MATLAB's .mat of versions 4 to 7 by SciPy and of 7.3 by h5py, and the text that Octave saves."""

import io
import math
import re
import struct
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from analysis.errors import SinewrightError
from analysis.reading.formats.arrays import table_of_arrays
from analysis.reading.formats.assembling import check_size
from analysis.reading.table import Table

_OCTAVE = b"# Created by Octave"
_HDF5_AT = slice(512, 516)
# Version 4 has no signature. Its first number is a code for byte order, precision and kind.
_VERSION_4_CODES = {
    order + 10 * size + kind for order in (0, 1000) for size in range(6) for kind in (0, 1)
}


def is_matlab(start: bytes) -> bool:
    return (
        start.startswith((b"MATLAB ", _OCTAVE))
        and (start[126:128] in (b"IM", b"MI") or b"\n# name:" in start)
    ) or _is_version_4(start)


def matlab_table(content: bytes) -> Table:
    is_text, is_hdf5 = content.startswith(_OCTAVE), content[_HDF5_AT] == b"\x89HDF"
    try:
        named = list((_octave if is_text else _hdf5 if is_hdf5 else _classic)(content))
    except (SinewrightError, MemoryError):
        raise
    except Exception as error:  # the libraries raise whatever their parsers run into
        raise SinewrightError("this MATLAB file is damaged or cut off") from error
    return table_of_arrays(named)


def _is_version_4(start: bytes) -> bool:
    for order in "<>" * (len(start) > 22):
        code, rows, columns, is_complex, letters = struct.unpack_from(f"{order}5I", start)
        named = re.fullmatch(rb"[A-Za-z]\w*\0", start[20 : 20 + min(letters, 99)])
        if code in _VERSION_4_CODES and rows and columns and is_complex < 2 and named:
            return True
    return False


def _classic(content: bytes) -> Iterator[tuple[str, Any]]:
    from scipy.io import loadmat, whosmat

    check_size("it", sum(8 * math.prod(shape) for _, shape, _ in whosmat(io.BytesIO(content))))
    with warnings.catch_warnings(action="ignore"):
        loaded = loadmat(io.BytesIO(content), simplify_cells=True)
    # Objects, such as a timetable, come as opaque bytes under the name None.
    return ((name, loaded[name]) for name in loaded if not name.startswith(("__", "None")))


def _hdf5(content: bytes) -> Iterator[tuple[str, Any]]:
    import h5py

    found: list[tuple[str, Any]] = []
    with h5py.File(io.BytesIO(content)) as file:
        file.visititems(lambda name, item: found.append((name, item)))
        # Only what is in the file itself: a data set can also point to other files.
        sets = [
            (name, item)
            for name, item in found
            if isinstance(item, h5py.Dataset) and not (item.external or item.is_virtual)
            if not name.startswith("#") and item.attrs.get("MATLAB_class") != b"char"
            if not {"MATLAB_empty", "MATLAB_object_decode"} & set(item.attrs)
        ]
        check_size("it", sum(item.nbytes for _, item in sets))
        for name, item in sets:
            array = item[()]
            if array.dtype.names == ("real", "imag"):
                array = array["real"] + 1j * array["imag"]
            yield name.replace("/", "."), array.T


def _octave(content: bytes) -> Iterator[tuple[str, Any]]:
    for part in content.decode(errors="replace").split("# name:")[1:]:
        name, *lines = filter(None, map(str.strip, part.splitlines()))
        kind = lines[0].removeprefix("# type:").strip()
        rows = [line.split() for line in lines if not line.startswith("#")]
        if re.fullmatch(r"(global )?(float |bool )?(matrix|scalar)|\w+ matrix", kind) and rows:
            if not kind.startswith(("complex", "sparse")):
                sized = any(line.startswith("# ndims") for line in lines)
                array = np.array(rows[sized:], dtype=float)
                yield name, array.reshape(list(map(int, rows[0])), order="F") if sized else array
        elif kind.endswith("range"):
            first, last, step = map(float, rows[0][:3])
            count = math.floor((last - first) / step + 1e-9) + 1
            check_size("it", 8 * count)
            yield name, first + step * np.arange(count)
