"""What kind of sound a file holds. Its content decides, never its name."""

import math
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, get_args

from analysis.errors import SinewrightError
from analysis.progress import Progress
from analysis.reading import Audio, Table, is_audio, read_audio, read_table
from analysis.reading.audio.reader import LONGEST_CYCLE
from analysis.reading.files import first_bytes
from presets.exchange.partials import sdif, spear
from presets.exchange.partials.coefficients_csv import holds_coefficients
from presets.exchange.sfz_import.syntax import is_sfz
from presets.exchange.wav.tags import Tags, read_tags
from presets.exchange.wavetables import wt
from presets.exchange.wavetables.framing import (
    LONGEST_PERIOD,
    find_frame_size,
    likeliest_frame_size,
)
from presets.timbre_file import is_timbre_file

Kind = Literal[
    "timbre", "preset", "period", "wavetable", "recording", "partials", "coefficients", "instrument"
]
KINDS: tuple[Kind, ...] = get_args(Kind)

_SIGNATURE_BYTES = 64
_LONGEST_TABLE = 1 << 23  # samples
_FEWEST_SAMPLES = 256  # for several waves, or for the cycles of a note


@dataclass(frozen=True)
class Identity:
    """What a source is taken for. `alternatives` are the other kinds it can be opened as."""

    kind: Kind
    frame_size: int | None = None  # samples in a wave, or points in a period
    path: Path | None = None  # None for a preset
    alternatives: tuple[Kind, ...] = ()


def examine(
    path: Path, kind: Kind | None, frame_size: int | None, progress: Progress
) -> tuple[Identity, Audio | Table | None]:
    """The file's identity, and the audio or table that had to be read to find it."""
    if frame_size is not None and frame_size < 2:
        raise SinewrightError(f"a wave needs at least 2 samples, not {frame_size}")
    kind = kind or ("wavetable" if frame_size else None)
    if os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises on a name that is too long
        return _chosen(path, kind, {"instrument": None}), None
    start = first_bytes(path, _SIGNATURE_BYTES)
    if start.startswith(wt.MAGIC):
        return _chosen(path, kind, {"wavetable": frame_size or wt.read_wt(path)[0].shape[1]}), None
    if start.startswith(sdif.MAGIC) or spear.is_spear(start):
        return _chosen(path, kind, {"partials": None}), None
    if is_audio(path):
        audio = read_audio(path, warn_of_clipping=False, progress=progress)
        return _chosen(path, kind, _readings(audio, read_tags(path), kind, frame_size)), audio
    if is_timbre_file(path):
        return _chosen(path, kind, {"timbre": None}), None
    if is_sfz(path):
        return _chosen(path, kind, {"instrument": None}), None
    table = _table(path, progress)
    readings: dict[Kind, int | None] = {"period": len(table.values), "coefficients": None}
    if holds_coefficients(table):
        readings = dict(reversed(readings.items()))
    return _chosen(path, kind, readings), table


def _table(path: Path, progress: Progress) -> Table:
    try:
        return read_table(path, progress=progress)
    except SinewrightError as error:
        # The name decides nothing, but it tells which complaint will make sense.
        if path.suffix.lower() in (".timbre", ".wav", ".wt", ".sdif"):
            kind = path.suffix.lower()
            raise SinewrightError(f"{path} is empty, damaged, or not a {kind} file") from error
        raise


def _chosen(path: Path, kind: Kind | None, readings: dict[Kind, int | None]) -> Identity:
    """readings: the frame size for each kind that the file can be, the likeliest first."""
    kind = kind or next(iter(readings))
    if kind not in readings:
        raise SinewrightError(f"{path} cannot be opened as {kind}, only as {' or '.join(readings)}")
    return Identity(kind, readings[kind], path, tuple(other for other in readings if other != kind))


def _readings(
    audio: Audio, tags: Tags, wanted: Kind | None, frame_size: int | None
) -> dict[Kind, int | None]:
    count = len(audio.samples)
    size = frame_size or tags.frame_size
    if size and size <= count:
        likeliest: Kind = "wavetable"
    elif frame_size:
        raise SinewrightError(f"the file has {count:,} samples, too few for a wave of {size:,}")
    else:
        size = _untagged_size(audio, tags)
        likeliest = "recording" if size is None else "period" if size == count else "wavetable"
    if wanted == "wavetable" and likeliest != wanted:
        size = likeliest_frame_size(audio.samples)
    sizes: dict[Kind, int | None] = {"period": count, "wavetable": size, "recording": None}
    possible = {
        "period": count <= LONGEST_PERIOD,
        "wavetable": _FEWEST_SAMPLES <= count <= _LONGEST_TABLE,
        "recording": count >= _FEWEST_SAMPLES,
    }
    others = {kind: sizes[kind] for kind in sizes if possible[kind]}
    return {likeliest: sizes[likeliest], **others}


def _untagged_size(audio: Audio, tags: Tags) -> int | None:
    count = len(audio.samples)
    if tags.loop and tags.root_hz:
        first, last = tags.loop
        one_cycle = abs(math.log2(tags.root_hz * count / audio.rate_hz)) < 1 / 12
        if first == 0 and last >= count - 1 and one_cycle:
            return count
        if first > 0 and count > LONGEST_CYCLE:  # a sampler's note: an attack, then a loop
            return None
    return find_frame_size(audio.samples, audio.rate_hz)
