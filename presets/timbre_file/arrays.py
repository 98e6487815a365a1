"""A timbre's arrays as members of the zip: packed where they were rounded, else as they are."""

import math
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from weakref import WeakKeyDictionary

import numpy as np

from analysis.arrays import Floats
from analysis.limits import MAX_UNPACKED_TIMBRE_BYTES
from presets.timbre_file.packing import pack, unpack
from synth.timbre import Timbre

STORED_TYPE = np.dtype("<f8")
PACKED, _PLAIN = ".packed", ".f64"
_NAMES = ("times_s", "ratios", "a", "b", "a0", "pitch", "noise", "outline")

# An edit to one note leaves the others as they were, so the next autosave packs only that one.
_packed: WeakKeyDictionary[Timbre, dict[str, bytes | None]] = WeakKeyDictionary()


def arrays_of(timbre: Timbre) -> dict[str, Floats]:
    return {name: array for name in _NAMES if (array := getattr(timbre, name)) is not None}


def stored_arrays(timbre: Timbre) -> Iterator[tuple[str, bytes]]:
    arrays = arrays_of(timbre)
    if timbre not in _packed:
        _packed[timbre] = {name: pack(array) for name, array in arrays.items()}
    for name, packed in _packed[timbre].items():
        if packed:
            yield name + PACKED, packed
        else:
            yield name + _PLAIN, arrays[name].astype(STORED_TYPE).tobytes()


def read_arrays(
    shapes: Mapping[str, Sequence[int]], archive: zipfile.ZipFile, folder: str
) -> dict[str, Floats]:
    return {
        name: _read(archive, folder + name, tuple(int(size) for size in shapes[name]))
        for name in shapes.keys() & _NAMES
    }


def _read(archive: zipfile.ZipFile, name: str, shape: tuple[int, ...]) -> Floats:
    size = math.prod(shape) * STORED_TYPE.itemsize
    is_packed = name + PACKED in archive.NameToInfo
    entry = archive.getinfo(name + (PACKED if is_packed else _PLAIN))
    if not 0 < size <= MAX_UNPACKED_TIMBRE_BYTES or (
        entry.file_size > size if is_packed else entry.file_size != size
    ):
        raise ValueError(f"{name} has the wrong size")
    with archive.open(entry) as member:
        content = member.read(entry.file_size)
    return (
        unpack(content, shape) if is_packed else np.frombuffer(content, STORED_TYPE).reshape(shape)
    )
