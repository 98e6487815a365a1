"""A lossless code for tables whose values were rounded. docs/timbre-format.md has the layout.

Each column is cut into runs of frames. A run whose values are small whole multiples of one power
of two is stored as those numbers; any other, as after an edit to its partial, stays as it is.
"""

import math
import zlib

import numpy as np
from numpy.typing import NDArray

from analysis.arrays import RUN_FRAMES as RUN
from analysis.arrays import Floats

_PLAIN, _NUMBERS, _DIFFERENCES = range(3)
_MOST_BITS = 30  # so that a difference, with its sign, fits 32
_MANTISSA_BITS = 53
_NO_EXPONENT = 4096  # beyond any float's


def pack(array: Floats) -> bytes | None:
    """None where there is nothing to gain."""
    if len(array) < RUN:
        return None
    columns = np.pad(array.reshape(len(array), -1).T, ((0, 0), (0, -len(array) % RUN)), "edge")
    runs = columns.reshape(-1, RUN)
    exponents, is_whole = _steps(runs)
    if not is_whole.any():
        return None
    whole, exponents = runs[is_whole], exponents[is_whole]
    numbers = np.ldexp(whole, -exponents[:, None]).astype(np.int32)
    differences = np.diff(numbers, axis=1, prepend=np.int32(0))
    is_smooth = np.abs(differences).sum(axis=1) < np.abs(numbers).sum(axis=1)
    numbers[is_smooth] = differences[is_smooth]
    kinds = np.full(len(runs), _PLAIN, np.uint8)
    kinds[is_whole] = np.where(is_smooth, _DIFFERENCES, _NUMBERS)
    folded = (numbers << 1) ^ (numbers >> 31)  # 0, -1, 1, -2... become 0, 1, 2, 3...
    minus_zeros = np.packbits(np.signbit(whole) & (whole == 0))
    parts = [kinds, *_planes(exponents, "<i2"), *_planes(folded, "<i4"), minus_zeros]
    # Rounded values seldom repeat, and a search for repeats only spoils their Huffman code.
    deflater = zlib.compressobj(strategy=zlib.Z_RLE)
    rounded = b"".join(
        deflater.compress(each.tobytes()) + deflater.flush(zlib.Z_BLOCK) for each in parts
    )
    packed = rounded + deflater.flush() + zlib.compress(runs[~is_whole].astype("<f8").tobytes(), 1)
    return packed if len(packed) < array.nbytes else None


def unpack(content: bytes, shape: tuple[int, ...]) -> Floats:
    """Damage raises a ValueError or a zlib.error."""
    frames, columns = shape[0], math.prod(shape[1:])
    if frames < RUN:
        raise ValueError("too few frames to be packed")
    count = columns * -(-frames // RUN)
    rounded, rest = _inflated(content, count * (3 + 4 * RUN + RUN // 8))
    kinds = rounded[:count]
    is_whole = kinds != _PLAIN
    wholes = int(is_whole.sum())
    exponents, folded, minus_zeros = np.split(rounded[count:], [2 * wholes, (2 + 4 * RUN) * wholes])
    halves = _joined(folded, "<u4").reshape(wholes, RUN)
    numbers = (halves >> 1).astype(np.int64) ^ -(halves & 1).astype(np.int64)
    is_smooth = kinds[is_whole] == _DIFFERENCES
    numbers[is_smooth] = numbers[is_smooth].cumsum(axis=1)
    with np.errstate(over="ignore"):  # a timbre refuses what is infinite
        whole = np.ldexp(numbers.astype(float), _joined(exponents, "<i2")[:, None])
    whole[np.unpackbits(minus_zeros).reshape(wholes, RUN) == 1] = -0.0
    runs = np.empty((count, RUN))
    runs[is_whole] = whole
    plain, _ = _inflated(rest, 8 * RUN * (count - wholes))
    runs[~is_whole] = plain.view("<f8").reshape(count - wholes, RUN)
    return runs.reshape(columns, -1)[:, :frames].T.reshape(shape)


def _steps(runs: Floats) -> tuple[NDArray[np.int32], NDArray[np.bool_]]:
    """The largest power of two that divides each run, and whether its multiples are small."""
    fractions, highest = np.frexp(runs)
    mantissas = (fractions * 2.0**_MANTISSA_BITS).astype(np.int64)
    lowest = highest + np.frexp(mantissas & -mantissas)[1] - (_MANTISSA_BITS + 1)
    is_zero = runs == 0
    lowest[is_zero], highest[is_zero] = _NO_EXPONENT, -_NO_EXPONENT
    exponents = lowest.min(axis=1)
    exponents[exponents == _NO_EXPONENT] = 0
    return exponents, highest.max(axis=1) - exponents <= _MOST_BITS


def _planes(numbers: NDArray[np.int32], stored_type: str) -> NDArray[np.uint8]:
    """All lowest bytes, then all second bytes, and so on: the high ones are mostly alike."""
    return numbers.astype(stored_type).reshape(-1, 1).view(np.uint8).T


def _joined(planes: NDArray[np.uint8], stored_type: str) -> NDArray[np.int32]:
    width = np.dtype(stored_type).itemsize
    return np.stack(np.split(planes, width), axis=1).view(stored_type).ravel()


def _inflated(content: bytes, most_bytes: int) -> tuple[NDArray[np.uint8], bytes]:
    inflater = zlib.decompressobj()
    inflated = inflater.decompress(content, most_bytes + 1)
    if not inflater.eof:
        raise ValueError("a packed array has the wrong size")
    return np.frombuffer(inflated, np.uint8), inflater.unused_data
