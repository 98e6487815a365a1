"""Memory for the callback: a structure, its arrays, and links to other such blobs."""

import copy
from collections.abc import Callable
from itertools import accumulate
from typing import Any

import numpy as np

from synth.engine.layout.state import ALIGNMENT


def aligned_zeros(size: int) -> np.ndarray:
    """Bytes whose pages cost no memory until they are touched."""
    return _aligned(np.zeros, size)


def _aligned(allocate: Callable[..., np.ndarray], size: int) -> np.ndarray:
    spare = allocate(size + ALIGNMENT, np.uint8)
    return spare[-spare.ctypes.data % ALIGNMENT :][:size]


def _rounded_up(size: int) -> int:
    return size + -size % ALIGNMENT


class Blob:
    """`header` is one structure. Each array's offset goes into the field of its name."""

    def __init__(self, structure: np.dtype[Any], **arrays: np.ndarray) -> None:
        sizes = [structure.itemsize, *(array.nbytes for array in arrays.values())]
        *self._starts, size = accumulate(map(_rounded_up, sizes))
        self._lay_out(aligned_zeros(size), structure, arrays)
        for (name, array), start in zip(arrays.items(), self._starts, strict=True):
            self.arrays[name][...], self.header[name] = array, start

    def copy(self) -> "Blob":
        """Its links must be made again."""
        made, memory = copy.copy(self), _aligned(np.empty, len(self.bytes))
        memory[:] = self.bytes
        made._lay_out(memory, self.header.dtype, self.arrays)
        return made

    def _lay_out(
        self, memory: np.ndarray, structure: np.dtype[Any], like: dict[str, np.ndarray]
    ) -> None:
        self.bytes = memory
        self.address: int = memory.ctypes.data
        self.header = memory[: structure.itemsize].view(structure)
        self.arrays = {
            name: np.ndarray(array.shape, array.dtype, memory, start)
            for (name, array), start in zip(like.items(), self._starts, strict=True)
        }
        self._links: list[tuple[int, Blob]] = []  # a field's place, and what it keeps alive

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
