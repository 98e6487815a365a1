"""The WAV chunks by which synthesisers and samplers know a wavetable or a loop."""

import re
import struct
from pathlib import Path
from typing import NamedTuple

from analysis.notes import hz_to_midi, midi_to_hz
from analysis.reading.audio.riff import read_chunks

SERUM_FRAME_SIZE = 2048

_SAMPLER = struct.Struct("<9I")
_LOOP = struct.Struct("<6I")
_SURGE = struct.Struct("<II")
_SEMITONE = 2**32  # in the units of the pitch fraction


class Tags(NamedTuple):
    frame_size: int | None = None
    root_hz: float | None = None
    loop: tuple[int, int] | None = None  # first and last sample


def read_tags(path: str | Path) -> Tags:
    chunks = read_chunks(path, (b"clm ", b"srge", b"srgo", b"uhWT", b"smpl"))
    sampler = chunks.get(b"smpl", b"")
    if len(sampler) < _SAMPLER.size + _LOOP.size:
        return Tags(_frame_size(chunks))
    first, last = _LOOP.unpack_from(sampler, _SAMPLER.size)[2:4]
    return Tags(_frame_size(chunks), _root_hz(sampler), (first, last))


def sampler_root_hz(path: str | Path) -> float | None:
    """The pitch that a sample is tagged with, whether or not it has a loop."""
    sampler = read_chunks(path, (b"smpl",)).get(b"smpl", b"")
    return _root_hz(sampler) if len(sampler) >= _SAMPLER.size else None


def wavetable_chunks(frame_size: int) -> dict[bytes, bytes]:
    """The tags of Serum and Vital, asking for crossfades between waves, and of Surge."""
    serum = f"<!>{frame_size:<4} 10000000 wavetable (Sinewright)".encode()
    return {b"clm ": serum + b" " * (len(serum) % 2), b"srge": _SURGE.pack(1, frame_size)}


def sampler_chunk(rate_hz: int, root_hz: float, loop: tuple[int, int] | None) -> dict[bytes, bytes]:
    """The pitch of a sample, and the first and last sample of its loop."""
    note, fraction = divmod(round(round(hz_to_midi(root_hz), 9) * _SEMITONE), _SEMITONE)
    head = _SAMPLER.pack(0, 0, round(1e9 / rate_hz), note, fraction, 0, 0, bool(loop), 0)
    return {b"smpl": head + (_LOOP.pack(0, 0, *loop, 0, 0) if loop else b"")}


def _root_hz(sampler: bytes) -> float:
    note, fraction = _SAMPLER.unpack_from(sampler)[3:5]
    return midi_to_hz(min(note, 127) + fraction / _SEMITONE)


def _frame_size(chunks: dict[bytes, bytes]) -> int | None:
    sizes = [
        _SURGE.unpack_from(chunks[name])[1]
        for name in (b"srge", b"srgo")
        if len(chunks.get(name, b"")) >= _SURGE.size
    ]
    if serum := re.match(rb"<!>\s*([0-9]{1,9})", chunks.get(b"clm ", b"")):
        sizes.append(int(serum[1]))
    if b"uhWT" in chunks:
        sizes.append(SERUM_FRAME_SIZE)
    return next((size for size in sizes if size >= 2), None)
