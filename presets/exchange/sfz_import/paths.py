"""Paths as an SFZ writes them: with backslashes, and in whatever case Windows let pass."""

import os
import unicodedata
from pathlib import Path


def located(folder: Path, written: str) -> Path:
    """The file that is meant; where there is none, the path as it is written."""
    exact = folder / written.replace("\\", "/")
    if os.path.exists(exact):  # noqa: PTH110 - Path.exists raises on a name that is too long
        return exact
    found = folder
    for part in written.replace("\\", "/").split("/"):
        try:
            names = [part] if part in ("", ".", "..") else sorted(p.name for p in found.iterdir())
        except (OSError, ValueError):
            return exact
        alike = [name for name in names if _folded(name) == _folded(part)]
        if not alike:
            return exact
        found /= part if part in alike else alike[0]
    return found


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
