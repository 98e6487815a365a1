"""The chunks of a WAV file. Sizes in headers are checked against the file, never trusted."""

import os
import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import BinaryIO, Literal, NamedTuple

from analysis.reading.files import open_input

ByteOrder = Literal["little", "big"]

# AIFF (`FORM`) has the same layout in the other byte order.
BYTE_ORDERS: dict[bytes, ByteOrder] = {
    b"RIFF": "little",
    b"RF64": "little",
    b"RIFX": "big",
    b"FORM": "big",
}
UNKNOWN_SIZE = 0xFFFFFFFF  # written by programs that stream, and by RF64
CHUNK_ID = re.compile(rb"[0-9A-Za-z_][ -~]{3}")
_MAX_CHUNKS = 10_000  # real files have a dozen
_MAX_TAG_BYTES = 1 << 24


class Chunk(NamedTuple):
    id: bytes
    offset: int  # of its content
    size: int  # bytes that the file really holds
    claimed_size: int


def walk_chunks(file: BinaryIO) -> Iterator[Chunk]:
    """Each top-level chunk, up to the end of the file or the first bytes that are no chunk."""
    end = file.seek(0, os.SEEK_END)
    order = BYTE_ORDERS.get(_bytes_at(file, 0, 4))
    if order is None:
        return
    position, long_data_size = 12, UNKNOWN_SIZE
    for _ in range(_MAX_CHUNKS):
        header = _bytes_at(file, position, 8)
        if len(header) < 8 or not CHUNK_ID.match(header):
            return
        name, claimed, offset = header[:4], int.from_bytes(header[4:], order), position + 8
        if name == b"ds64":
            long_data_size = int.from_bytes(_bytes_at(file, offset + 8, 8), order)
        elif name == b"data" and claimed == UNKNOWN_SIZE:
            claimed = long_data_size
        yield Chunk(name, offset, min(claimed, end - offset), claimed)
        position = min(offset + claimed, end)
        # A pad byte should follow an odd size, but some writers leave it out.
        if claimed % 2 and not CHUNK_ID.match(_bytes_at(file, position, 4)):
            position += 1


def read_chunks(path: str | Path, ids: Collection[bytes]) -> dict[bytes, bytes]:
    """The content of the first chunk with each four-byte id; empty for other kinds of file.

    It is meant for tags: no more than the first 16 MB of a chunk is returned.
    """
    found: dict[bytes, bytes] = {}
    with open_input(path) as file:
        for chunk in walk_chunks(file):
            if chunk.id in ids and chunk.id not in found:
                found[chunk.id] = _bytes_at(file, chunk.offset, min(chunk.size, _MAX_TAG_BYTES))
    return found


def _bytes_at(file: BinaryIO, position: int, count: int) -> bytes:
    file.seek(position)
    return file.read(count)
