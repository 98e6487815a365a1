"""How callback code is compiled, and the few machine operations that numba lacks."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from analysis import limits, noise_bands
from synth import voicing

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Without numba's runtime, code that would allocate does not compile.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "fastmath": {"contract"}}

# PaStreamCallback: input, output, frames, time info, status flags, user data.
STREAM_CALLBACK = types.intc(
    types.intp, types.intp, types.ulong, types.intp, types.ulong, types.intp
)


def kernel(function: _Function) -> _Function:
    """Compile a function that only the callback calls."""
    jit = numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)
    return cast(_Function, jit(function))


def inlined(function: _Function) -> _Function:
    """For a kernel with one caller and many callees, which each level of calls compiles again."""
    return cast(_Function, numba.njit(inline="always", **_OPTIONS)(function))


def entry_point(signature: Any, function: Callable[..., Any]) -> Any:
    """Compile a C function, or load it from numba's disk cache."""
    try:
        return numba.cfunc(signature, cache=True, **_OPTIONS)(function)
    except (RuntimeError, OSError):  # no folder can hold the cache, or the disk is full
        return numba.cfunc(signature, **_OPTIONS)(function)


def source_digest() -> int:
    """A number that changes with any source that is compiled into the callback.

    numba's cache watches only the entry point's own file, but its key includes the values that
    the function closes over. An entry point that closes over this is rebuilt when it changes.
    """
    constants = [Path(str(module.__file__)) for module in (limits, noise_bands, voicing)]
    sources = [*sorted(Path(__file__).parent.glob("*.py")), *constants]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources))
    return int.from_bytes(digest.digest()[:7]) + 1


def _array_at(_typing: Any, address: Any, shape: Any, element: Any) -> Any:
    """numba's `carray`, which cannot be used without its runtime."""
    many = isinstance(shape, types.BaseTuple)
    shape_type = types.UniTuple(types.intp, len(shape)) if many else types.intp
    array_type = types.Array(element.dtype, len(shape) if many else 1, "C")

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        sizes = cgutils.unpack_tuple(builder, arguments[1]) if many else [arguments[1]]
        stored = context.get_data_type(array_type.dtype)
        strides = [context.get_constant(types.intp, context.get_abi_sizeof(stored))]
        for size in reversed(sizes[1:]):
            strides.insert(0, builder.mul(strides[0], size))
        array = context.make_array(array_type)(context, builder)
        data = builder.inttoptr(arguments[0], stored.as_pointer())
        context.populate_array(
            array, data=data, shape=sizes, strides=strides, itemsize=strides[-1], meminfo=None
        )
        return array._getvalue()

    return array_type(types.int64, shape_type, element), generate


def _load_acquire(_typing: Any, address: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        cell = builder.inttoptr(arguments[0], ir.IntType(64).as_pointer())
        return builder.load_atomic(cell, "acquire", 8)

    return types.int64(types.int64), generate


def _store_release(_typing: Any, address: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        cell = builder.inttoptr(arguments[0], ir.IntType(64).as_pointer())
        builder.store_atomic(arguments[1], cell, "release", 8)
        return context.get_dummy_value()

    return types.void(types.int64, types.int64), generate


def _field_address(_typing: Any, record: Any, name: Any) -> Any:
    if not isinstance(name, types.StringLiteral):
        return None
    offset = ir.Constant(ir.IntType(64), record.offset(name.literal_value))

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.add(builder.ptrtoint(arguments[0], ir.IntType(64)), offset)

    return types.int64(record, name), generate


def _add_to(_typing: Any, row: Any, values: Any) -> Any:
    """`row += values`, for a tuple of float32s, in one vector addition, which numba never makes."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        vector = ir.VectorType(ir.FloatType(), len(values))(None)
        for lane, value in enumerate(cgutils.unpack_tuple(builder, arguments[1])):
            vector = builder.insert_element(vector, value, ir.IntType(32)(lane))
        first = context.make_array(row)(context, builder, arguments[0]).data
        cells = builder.bitcast(first, vector.type.as_pointer())
        builder.store(builder.fadd(builder.load(cells, align=4), vector), cells, align=4)
        return context.get_dummy_value()

    return types.void(row, values), generate


add_to = intrinsic(_add_to)
array_at = intrinsic(_array_at)
load_acquire = intrinsic(_load_acquire)
store_release = intrinsic(_store_release)
field_address = intrinsic(prefer_literal=True)(_field_address)
