"""WAV files built byte by byte, for headers that no library would write."""

import struct


def chunk(name, content, claimed=None):
    return name + struct.pack("<I", len(content) if claimed is None else claimed) + content


def wav(data, *, bits=16, slot_bytes=2, claimed=None):
    """Mono integers at 8 kHz."""
    layout = struct.pack("<HHIIHH", 1, 1, 8000, 8000 * slot_bytes, slot_bytes, bits)
    return chunk(b"RIFF", b"WAVE" + chunk(b"fmt ", layout) + chunk(b"data", data, claimed))
