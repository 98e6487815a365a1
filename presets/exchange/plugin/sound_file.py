"""The bundle's one data file: the sound's name, identifier and parameters, and then its tables."""

import hashlib
from contextlib import suppress
from pathlib import Path

import numpy as np

from presets.exchange.plugin.parameters import KNOB, KNOBS, knob_id, knobs_of, put_text
from synth.engine.layout import structure
from synth.engine.layout.sound import PATCH
from synth.engine.layout.state import ALIGNMENT
from synth.engine.preparing.patch import playing_patch
from synth.instrument import Instrument
from synth.tail import tail_s
from synth.tuning import Tuning

SOUND_FILE = "sound.dat"
SOUND_MARK = int.from_bytes(b"SINEWRIT", "little")
CHECKSUM_FACTOR = 0x9E3779B97F4A7C15  # odd, so that no change to one word goes unnoticed

SEAL = structure(
    mark=np.uint64,
    build=np.uint64,  # of the code that can play it
    size=np.uint64,
    checksum=np.uint64,  # of all that follows the seal
)
# Up to the class id this stays as it is, so that any version finds an earlier export's.
_OPENING = {"seal": SEAL, "class_id": (np.uint32, 4)}
SOUND = structure(
    **_OPENING,
    name=(np.uint8, 64),
    wide_name=(np.uint16, 64),
    tail_s=np.float64,
    has_noise=np.int64,
    knob_ids=(np.uint32, len(KNOBS)),
    knobs=(KNOB, len(KNOBS)),
)


def sound_bytes(
    sound: Instrument, name: str, class_id: bytes, build: int, tuning: Tuning | None
) -> bytes:
    patch = playing_patch(sound, tuning=tuning)
    tables = np.frombuffer(patch.blob.packed(), np.uint8)
    start = SOUND.itemsize + -SOUND.itemsize % ALIGNMENT
    whole = np.concatenate([np.zeros(start, np.uint8), tables])
    # The serial counts this process's patches, and would make equal sounds differ.
    whole[start : start + PATCH.itemsize].view(PATCH)["serial"] = 1
    header = whole[: SOUND.itemsize].view(SOUND)[0]
    header["class_id"] = np.frombuffer(class_id, ">u4")
    put_text(header["name"], name)
    put_text(header["wide_name"], name)
    header["tail_s"] = max(tail_s(sound, wheel) for wheel in (0.0, 1.0))
    header["has_noise"] = patch.has_noise
    header["knob_ids"], header["knobs"] = list(map(knob_id, KNOBS)), knobs_of(sound.voicing)
    header["seal"] = SOUND_MARK, build, len(whole), _checksum(whole[SEAL.itemsize :])
    return whole.tobytes()


def class_id_for(sound_name: str, bundle_name: str, earlier: Path) -> bytes:
    """That of the export which is being replaced, or else one made of the two names."""
    opening = structure(**_OPENING)
    with suppress(OSError, IndexError):
        stored = np.fromfile(earlier, opening, count=1)[0]
        if stored["seal"]["mark"] == SOUND_MARK and _is_whole(earlier, stored["seal"]):
            return bytes(stored["class_id"].astype(">u4").tobytes())
    names = "\0".join(("Sinewright", sound_name, bundle_name))
    return hashlib.sha256(names.encode(errors="backslashreplace")).digest()[:16]


def _is_whole(path: Path, seal: np.void) -> bool:
    rest = np.fromfile(path, np.uint8, offset=SEAL.itemsize)
    return bool(SEAL.itemsize + len(rest) == seal["size"] and _checksum(rest) == seal["checksum"])


def _checksum(content: np.ndarray) -> int:
    """Word n, from 1, counts CHECKSUM_FACTOR to the power of n times."""
    words = content[: len(content) // 4 * 4].view(np.uint32)
    terms = np.full(len(words), CHECKSUM_FACTOR, np.uint64)
    np.cumprod(terms, out=terms)
    terms *= words
    return int(terms.sum())
