"""A user's text, made safe as a file's name or as one line of another program's file."""

import re

_LONGEST_NAME_BYTES = 120
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\..*)?", re.IGNORECASE)


def one_line(text: str) -> str:
    """The text without line breaks or control codes."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def safe_file_name(name: str) -> str:
    """A stem that every system accepts, and that cannot lead out of its folder."""
    stem = re.sub(r'[<>:"/\\|?*]', "_", one_line(name))
    stem = stem.encode()[:_LONGEST_NAME_BYTES].decode(errors="ignore").strip(". ")
    return f"_{stem}" if _WINDOWS_DEVICE.fullmatch(stem) else stem or "Untitled"
