"""Python's side of the acquire and release ordering, which plain numpy stores lack on ARM."""

import ctypes
from functools import cache
from typing import Any

import numpy as np
from numba import types

from synth.engine.compiler import entry_point, load_acquire, store_release


def _load(address: int) -> Any:
    return load_acquire(address)


def _store(address: int, value: int) -> None:
    store_release(address, value)


@cache
def _compiled() -> tuple[Any, ...]:
    load = entry_point(types.int64(types.int64), _load)
    store = entry_point(types.void(types.int64, types.int64), _store)
    # PYFUNCTYPE keeps the GIL: giving it up for one instruction could cost milliseconds.
    word = ctypes.c_int64
    call_load = ctypes.PYFUNCTYPE(word, word)(load.address)
    call_store = ctypes.PYFUNCTYPE(None, word, word)(store.address)
    return call_load, call_store, load, store


class SharedInteger:
    """An int64 field that tells another thread that the memory written before it is ready."""

    def __init__(self, cell: np.ndarray) -> None:
        self._cell = cell  # keeps the memory alive
        self._address = cell.ctypes.data
        self._load, self._store = _compiled()[:2]

    def acquire(self) -> int:
        return int(self._load(self._address))

    def release(self, value: int) -> None:
        self._store(self._address, value)
