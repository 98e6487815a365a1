"""WAV, AIFF, AU, FLAC, Ogg and MP3, decoded by libsndfile."""

import io
import os
import struct
from pathlib import Path

import numpy as np
import soundfile

from analysis.errors import SinewrightError
from analysis.progress import Progress
from analysis.reading.audio.decoded import TRUNCATED, Decoded, check_length
from analysis.reading.audio.mp3 import with_stated_length
from analysis.reading.audio.riff import UNKNOWN_SIZE
from analysis.reading.files import open_input

_BLOCK_SAMPLES = 1 << 18
_UNKNOWN_FRAMES = 2**63 - 1
_OGG_PAGE_BYTES = 65_307  # the largest there can be
_OGG_LAST_PAGE = 4


class _Stream(soundfile.SoundFile):  # type: ignore[misc]
    def seekable(self) -> bool:
        # soundfile would seek after each block, which disturbs MP3 and fails in a cut-off FLAC.
        return False


def decode(path: str | Path, progress: Progress, *, name: str | Path) -> Decoded:
    """Memory grows with what is decoded, not with what the header promises.

    name: what messages call the file.
    """
    try:
        with _Stream(_source(path)) as stream:
            promised = 0 if stream.frames == _UNKNOWN_FRAMES else stream.frames * stream.channels
            check_length(name, promised)
            content, failed = bytearray(), False
            block = np.empty((max(1, _BLOCK_SAMPLES // stream.channels), stream.channels))
            while not failed:
                block.fill(np.nan)
                try:
                    count = len(stream.read(out=block))
                except soundfile.LibsndfileError:
                    count, failed = int(np.isfinite(block[:, -1]).sum()), True
                if count == 0:
                    break
                content += block[:count].tobytes()
                samples = len(content) // block.itemsize
                check_length(name, samples)
                progress(samples / max(samples, promised))
            frames = np.frombuffer(content).reshape(-1, stream.channels)
            short = frames.size < promised and _length_is_stated(path, stream.subtype)
            cut = failed or short or _ends_early(path, stream.format)
            return Decoded(frames, stream.samplerate, (TRUNCATED,) if cut else ())
    except soundfile.LibsndfileError as error:
        cause = error.error_string.removeprefix("Error : ").rstrip(".")
        if "not a regular file" in cause:  # its words for an MP3 without one whole frame
            cause = "no sound was found in it"
        raise SinewrightError(
            f"{name} is damaged, or audio of a kind that cannot be read ({cause})"
        ) from error


def _source(path: str | Path) -> str | bytes | io.BytesIO:
    if counted := with_stated_length(path):
        return io.BytesIO(counted)
    if Path(path).suffix.lower() == ".raw":  # soundfile would believe this extension
        return io.BytesIO(Path(path).read_bytes())
    absolute = Path(path).absolute()  # a bare "-" would mean standard input
    return str(absolute) if os.name == "nt" else os.fsencode(absolute)


def _length_is_stated(path: str | Path, coding: str) -> bool:
    """The length of an MP3 is an estimate unless its first frame gives it."""
    if not coding.startswith("MPEG"):
        return True
    with open_input(path) as file:
        start = file.read(1 << 16)
    return b"Xing" in start or b"Info" in start


def _ends_early(path: str | Path, container: str) -> bool:
    """libsndfile shortens these formats to what is there, without a word."""
    with open_input(path) as file:
        size = file.seek(0, os.SEEK_END)
        if container == "AU":
            file.seek(0)
            magic, offset, length = struct.unpack(">4sII", file.read(12))
            return bool(magic == b".snd" and length != UNKNOWN_SIZE and offset + length > size)
        if container == "OGG":
            file.seek(max(0, size - _OGG_PAGE_BYTES))
            page = file.read().rpartition(b"OggS\0")[2]
            # After the version byte: flags, 20 bytes of counters, and the table of segment sizes.
            if len(page) < 22 or not page[0] & _OGG_LAST_PAGE:
                return True
            return len(page) < 22 + page[21] + sum(page[22 : 22 + page[21]])
    return False
