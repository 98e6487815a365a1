"""Memory for the callback: a structure, its arrays, and links to other such blobs."""

from typing import Any

import numpy as np

from synth.engine.layout.state import ALIGNMENT


def aligned_zeros(size: int) -> np.ndarray:
    """Bytes whose pages cost no memory until they are touched."""
    spare = np.zeros(size + ALIGNMENT, np.uint8)
    return spare[-spare.ctypes.data % ALIGNMENT :][:size]


def _rounded_up(size: int) -> int:
    return size + -size % ALIGNMENT


class Blob:
    """`header` is one structure. Each array's offset goes into the field of its name."""

    def __init__(self, structure: np.dtype[Any], **arrays: np.ndarray) -> None:
        sizes = [structure.itemsize, *(array.nbytes for array in arrays.values())]
        ends = np.cumsum([_rounded_up(size) for size in sizes])
        self.bytes = aligned_zeros(int(ends[-1]))
        self.address: int = self.bytes.ctypes.data
        self.header = self.bytes[: structure.itemsize].view(structure)
        self.arrays: dict[str, np.ndarray] = {}
        self._links: list[tuple[int, Blob]] = []  # a field's place, and what it keeps alive
        for (name, array), start in zip(arrays.items(), ends, strict=False):
            room = self.bytes[start : start + array.nbytes]
            self.arrays[name] = room.view(array.dtype).reshape(array.shape)
            self.arrays[name][...], self.header[name] = array, start

    def copy(self) -> "Blob":
        """Its links must be made again."""
        made = Blob(self.header.dtype, **self.arrays)
        made.header[...] = self.header
        return made

    def link(self, holder: np.ndarray, cell: np.ndarray, target: "Blob", offset: int = 0) -> None:
        """Point `cell`, a field of the structure `holder` in this blob, into another blob."""
        cell[...] = target.address + offset - holder.ctypes.data
        self._links.append((cell.ctypes.data - self.address, target))

    def packed(self) -> bytes:
        """This blob and all that it links to, as one piece that plays at any address."""
        starts: dict[Blob, int] = {}
        waiting, size = [self], 0
        while waiting:
            if (blob := waiting.pop()) not in starts:
                starts[blob], size = size, size + len(blob.bytes)
                waiting += [target for _, target in blob._links]
        whole = np.concatenate([blob.bytes for blob in starts])
        for blob, start in starts.items():
            for place, target in blob._links:
                moved = (starts[target] - target.address) - (start - blob.address)
                whole[start + place : start + place + 8].view(np.int64)[0] += moved
        return whole.tobytes()
