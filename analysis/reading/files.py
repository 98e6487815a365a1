"""Opening a user's file, with every failure named by its cause."""

import stat
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import BinaryIO

from analysis.errors import SinewrightError


@contextmanager
def open_input(path: str | Path) -> Iterator[BinaryIO]:
    """The file, open for reading bytes. A pipe or a device is refused: it may never end."""
    if not isinstance(path, str | PathLike):
        raise SinewrightError(f"a file is named by text or a path, not by {path!r}")
    try:
        if "\0" in str(path):
            raise FileNotFoundError
        mode = Path(path).stat().st_mode
        if not stat.S_ISREG(mode):
            kind = "a folder" if stat.S_ISDIR(mode) else "a pipe or a device"
            raise SinewrightError(f"{path} is {kind}, not a file")
        with Path(path).open("rb") as file:
            yield file
    except FileNotFoundError as error:
        raise SinewrightError(f"{path} does not exist") from error
    except OSError as error:
        raise SinewrightError(f"cannot read {path}: {error.strerror or error}") from error


def first_bytes(path: str | Path, count: int) -> bytes:
    with open_input(path) as file:
        return file.read(count)
