"""The `.timbre` file: a zip of one JSON description and raw arrays. See docs/timbre-format.md."""

import json
import math
import zipfile
import zlib
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from analysis.errors import SinewrightError
from analysis.limits import MAX_UNPACKED_TIMBRE_BYTES
from synth.atomic_file import atomic_write
from synth.timbre import Recording, Timbre
from synth.voicing import Voicing

__all__ = ["load_timbre", "save_timbre"]

FORMAT_VERSION = 1
_FORMAT_NAME = "sinewright-timbre"
_DESCRIPTION = "timbre.json"
_MAX_DESCRIPTION_BYTES = 1_000_000
_ARRAYS = ("times_s", "ratios", "a", "b", "a0", "pitch", "noise", "outline")
_TEXTS = ("name", "category", "credit")
_STORED_TYPE = np.dtype("<f8")
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError),
    *(LookupError, TypeError, ValueError, AttributeError, ArithmeticError),
)


def save_timbre(timbre: Timbre, path: str | Path) -> None:
    members: dict[str, bytes] = {}
    description = {"format": _FORMAT_NAME, "version": FORMAT_VERSION}
    description |= _describe(timbre, "", members)
    members = {_DESCRIPTION: json.dumps(description, indent=1).encode(), **members}
    if sum(map(len, members.values())) > MAX_UNPACKED_TIMBRE_BYTES:
        raise SinewrightError(f"cannot write {path}: the timbre is too large to be opened again")
    if len(members[_DESCRIPTION]) > _MAX_DESCRIPTION_BYTES:
        raise SinewrightError(f"cannot write {path}: the name or credit is too long")
    with atomic_write(path) as file, zipfile.ZipFile(file, "w") as archive:
        for name, content in members.items():
            # ZipInfo's fixed date makes equal timbres equal files.
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, compresslevel=1)


def load_timbre(path: str | Path) -> Timbre:
    try:
        file = Path(path).open("rb")  # noqa: SIM115
    except OSError as error:
        raise SinewrightError(f"cannot read {path}: {error.strerror}") from error
    try:
        with file, zipfile.ZipFile(file) as archive:
            _check_members(archive)
            with archive.open(_DESCRIPTION) as member:
                description = json.loads(member.read(_MAX_DESCRIPTION_BYTES))
            _check_version(description)
            return _restore(description, "", archive)
    except SinewrightError as error:
        raise SinewrightError(f"{path}: {error}") from error
    except _DAMAGE as error:
        raise SinewrightError(f"{path} is damaged, or is not a timbre file ({error})") from error


def is_timbre_file(path: str | Path) -> bool:
    """By content, also when damaged: the description is the first member of the zip."""
    try:
        with Path(path).open("rb") as file:
            start = file.read(64)
        if start.startswith(b"PK") and _DESCRIPTION.encode() in start:
            return True
        with zipfile.ZipFile(path) as archive:  # repacked by another program
            return _DESCRIPTION in archive.namelist()
    except _DAMAGE:
        return False


def _describe(timbre: Timbre, folder: str, members: dict[str, bytes]) -> dict[str, Any]:
    arrays = {name: array for name in _ARRAYS if (array := getattr(timbre, name)) is not None}
    for name, array in arrays.items():
        members[f"{folder}{name}.f64"] = array.astype(_STORED_TYPE).tobytes()
    recording = timbre.recording
    return {
        **{name: getattr(timbre, name) for name in _TEXTS},
        "shapes": {name: array.shape for name, array in arrays.items()},
        "holds": bool(timbre.holds),
        "loop_s": timbre.loop_s and [float(time_s) for time_s in timbre.loop_s],
        "root_hz": timbre.root_hz and float(timbre.root_hz),
        "recording": recording and {key: float(v) for key, v in asdict(recording).items()},
        "muted": sorted(map(int, timbre.muted)),
        "soloed": sorted(map(int, timbre.soloed)),
        "voicing": asdict(timbre.voicing),
        "partner": timbre.partner and _describe(timbre.partner, "partner/", members),
    }


def _check_members(archive: zipfile.ZipFile) -> None:
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_TIMBRE_BYTES:
        raise SinewrightError(f"it unpacks to more than {MAX_UNPACKED_TIMBRE_BYTES // 10**6} MB")
    # Only these two methods can be unpacked a bounded piece at a time.
    if {member.compress_type for member in archive.infolist()} - {0, zipfile.ZIP_DEFLATED}:
        raise ValueError("unknown compression")


def _check_version(description: dict[str, Any]) -> None:
    if description["format"] != _FORMAT_NAME or description["version"] < 1:
        raise ValueError("unknown format")
    if description["version"] > FORMAT_VERSION:
        raise SinewrightError(
            f"it was saved by a newer Sinewright (format {description['version']}; this one reads"
            f" up to {FORMAT_VERSION}). Update Sinewright to open it"
        )


def _restore(description: dict[str, Any], folder: str, archive: zipfile.ZipFile) -> Timbre:
    fields: dict[str, Any] = {name: str(description[name]) for name in _TEXTS}
    for name in description["shapes"].keys() & _ARRAYS:
        shape = [int(size) for size in description["shapes"][name]]
        entry = archive.getinfo(f"{folder}{name}.f64")
        if math.prod(shape) * _STORED_TYPE.itemsize != entry.file_size:
            raise ValueError(f"{name} has the wrong size")
        with archive.open(entry) as member:
            fields[name] = np.frombuffer(member.read(entry.file_size), _STORED_TYPE).reshape(shape)
    if loop_s := description["loop_s"]:
        fields["loop_s"] = (float(loop_s[0]), float(loop_s[1]))
    if source := description["recording"]:
        start_s, length_s = float(source["start_s"]), float(source["length_s"])
        fields["recording"] = Recording(int(source["rate_hz"]), start_s, length_s)
    if description["partner"] and not folder:
        fields["partner"] = _restore(description["partner"], "partner/", archive)
    return Timbre(
        **fields,
        holds=bool(description["holds"]),
        root_hz=float(description["root_hz"]) if description["root_hz"] else None,
        muted=frozenset(map(int, description["muted"])),
        soloed=frozenset(map(int, description["soloed"])),
        voicing=Voicing(**description["voicing"]),
    )
