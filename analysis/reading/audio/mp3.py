"""Gives an MP3 the first frame that states its length, where it has none.

Without it libsndfile works out a length from the first frame's bit rate and stops there, which at
a variable rate can be a small part of the sound.
"""

import re
import struct
from pathlib import Path

from analysis.limits import MAX_AUDIO_SAMPLES
from analysis.reading.files import open_input

_LAYER_3 = re.compile(rb"\xff[\xe2\xe3\xf2\xf3\xfa\xfb][\x10-\xef].", re.DOTALL)
_MPEG_1 = 3
_KBPS_MPEG_1 = (0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320)
_KBPS_LATER = (0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160)
_RATES_HZ = (44_100, 48_000, 32_000)  # MPEG 2 halves them, and 2.5 halves them again
_ID3_HEADER_BYTES = 10
_COUNTS_FRAMES = 1  # the flag in a Xing tag
_LONGEST_BYTES = 2 * MAX_AUDIO_SAMPLES  # no usual bit rate takes more than 16 bits a sample


def with_stated_length(path: str | Path) -> bytes | None:
    """The file's frames behind one that counts them; None if it needs none, or is no MP3."""
    with open_input(path) as file:
        start = file.read(_ID3_HEADER_BYTES)
        tag_bytes = sum(byte << 7 * place for place, byte in enumerate(reversed(start[6:])))
        file.seek(_ID3_HEADER_BYTES + tag_bytes if start.startswith(b"ID3") else 0)
        content = file.read(4096).lstrip(b"\0")
        if not _frame_bytes(content, 0) or re.search(rb"Xing|Info", content[:44]):
            return None
        content += file.read(_LONGEST_BYTES)
    frames, position = 0, 0
    while size := _frame_bytes(content, position):
        frames, position = frames + 1, position + size
    # After damage the frames cannot be walked, so all that look like one count: too many is safe.
    frames += sum(1 for _ in _LAYER_3.finditer(content, position))
    return _counting_frame(content[:4], frames) + content


def _frame_bytes(content: bytes, position: int) -> int:
    """The size of the frame that starts there, or 0 if none does."""
    if not _LAYER_3.match(content, position):
        return 0
    version, coding = content[position + 1] >> 3 & 3, content[position + 2]
    if (rate := coding >> 2 & 3) == len(_RATES_HZ):
        return 0
    kbps, samples = (_KBPS_MPEG_1, 1152) if version == _MPEG_1 else (_KBPS_LATER, 576)
    rate_hz = _RATES_HZ[rate] >> (2, 0, 1, 0)[version]
    return samples * kbps[coding >> 4] * 125 // rate_hz + (coding >> 1 & 1)


def _counting_frame(model: bytes, frames: int) -> bytes:
    """A silent frame of the model's kind, with no checksum, at the highest bit rate for room."""
    header = bytes([model[0], model[1] | 1, 0xE0 | model[2] & 0x0C, model[3]])
    mono = model[3] >> 6 == 3
    side_bytes = ((17, 9), (32, 17))[model[1] >> 3 & 3 == _MPEG_1][mono]
    tag = struct.pack(">4sII", b"Xing", _COUNTS_FRAMES, frames)
    return (header + bytes(side_bytes) + tag).ljust(_frame_bytes(header, 0), b"\0")
