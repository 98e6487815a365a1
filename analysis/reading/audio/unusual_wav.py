"""The WAV files that libsndfile refuses or misreads in silence.

These are 24-bit samples in 4-byte slots, integers of more than 32 bits, and recordings whose
program stopped before it wrote their length.
"""

import os
import struct
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from analysis.arrays import Floats
from analysis.reading.audio.decoded import Decoded, check_length
from analysis.reading.audio.riff import BYTE_ORDERS, CHUNK_ID, Chunk, walk_chunks
from analysis.reading.files import open_input

_INTEGER, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_EXTENSIBLE_BYTES = 40
_UNFINISHED = "the file's length was never written, as after a crash; all of its sound is used"


class _Layout(NamedTuple):
    tag: int
    channels: int
    rate_hz: int
    slot_bytes: int
    bits: int
    big_endian: bool


def decode_unusual_wav(path: str | Path) -> Decoded | None:
    """The file's sound, or None if it is not one of these kinds."""
    with open_input(path) as file:
        chunks = {chunk.id: chunk for chunk in reversed(list(walk_chunks(file)))}
        if not {b"fmt ", b"data"} <= chunks.keys():
            return None
        layout, data = _read_layout(file, chunks[b"fmt "]), chunks[b"data"]
        if layout is None:
            return None
        following = file.seek(0, os.SEEK_END) - data.offset
        unfinished = data.claimed_size == 0 and following > 0 and not _chunk_follows(file, data)
        padded = layout.slot_bytes == 4 and layout.bits == 24
        if not (unfinished or (layout.tag == _INTEGER and (padded or layout.bits > 32))):
            return None
        frames = (following if unfinished else data.size) // (layout.slot_bytes * layout.channels)
        check_length(path, frames * layout.channels)
        file.seek(data.offset)
        samples = _samples(file.read(frames * layout.channels * layout.slot_bytes), layout)
    warnings = (_UNFINISHED,) if unfinished else ()
    return Decoded(samples.reshape(-1, layout.channels), layout.rate_hz, warnings)


def _chunk_follows(file: BinaryIO, data: Chunk) -> bool:
    """Whether an empty `data` chunk is followed by a tag, and so is truly empty."""
    file.seek(data.offset)
    return bool(CHUNK_ID.match(file.read(4))) and any(
        chunk.offset == data.offset + 8 and chunk.size == chunk.claimed_size
        for chunk in walk_chunks(file)
    )


def _read_layout(file: BinaryIO, chunk: Chunk) -> _Layout | None:
    file.seek(0)
    big_endian = BYTE_ORDERS[file.read(4)] == "big"
    file.seek(chunk.offset)
    content = file.read(min(chunk.size, _EXTENSIBLE_BYTES)).ljust(_EXTENSIBLE_BYTES, b"\0")
    tag, channels, rate_hz, _, frame_bytes, bits, _, valid_bits, _, subtag = struct.unpack_from(
        (">" if big_endian else "<") + "HHIIHHHHII", content
    )
    if tag == _EXTENSIBLE:
        tag, bits = subtag, valid_bits or bits
    slot_bytes = frame_bytes // channels if channels else 0
    known = slot_bytes in {_INTEGER: range(1, 9), _FLOAT: (4, 8)}.get(tag, ())
    if not (known and frame_bytes == slot_bytes * channels and 0 < bits <= 8 * slot_bytes):
        return None
    return _Layout(tag, channels, rate_hz, slot_bytes, bits, big_endian)


def _samples(content: bytes, layout: _Layout) -> Floats:
    if layout.tag == _FLOAT:
        kind = f"{'>' if layout.big_endian else '<'}f{layout.slot_bytes}"
        with np.errstate(invalid="ignore"):
            return np.frombuffer(content, kind).astype(float)
    slots = np.frombuffer(content, np.uint8).reshape(-1, layout.slot_bytes)
    if layout.slot_bytes == 1:
        return slots[:, 0] / 128.0 - 1  # 8-bit WAV alone is unsigned
    slots = slots[:, ::-1] if layout.big_endian else slots
    if layout.slot_bytes == 4 and layout.bits == 24 and _padded_at_the_top(slots):
        slots = slots[:, :3]
    wide = np.zeros((len(slots), 8), np.uint8)
    wide[:, 8 - slots.shape[1] :] = slots
    return np.asarray(wide.view("<i8")[:, 0] / 2.0**63)


def _padded_at_the_top(slots: np.ndarray) -> bool:
    """The standard pads the lowest byte with zeros; ALSA pads the highest, or extends the sign."""
    top, sign = slots[:, 3], (slots[:, 2] >> 7) * 255
    return bool(slots[:, 0].any() and (not top.any() or (top == sign).all()))
