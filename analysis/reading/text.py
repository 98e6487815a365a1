"""A text file in whatever encoding it was saved."""

import codecs
import os
import re
from pathlib import Path

from analysis.errors import SinewrightError
from analysis.limits import MAX_TABLE_BYTES
from analysis.reading.files import open_input

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_JUDGED_BYTES = 16_384
_PADDING = "\0\x1a"  # loggers fill a file with zeros, and DOS ended one with Ctrl-Z


def read_text(path: str | Path, *, encoding: str | None = None) -> str:
    """The file's text, without a byte-order mark and with every line ended by a line feed.

    encoding: default: the one its mark declares, else UTF-8 or UTF-16, else a legacy code page.
    """
    with open_input(path) as file:
        if file.seek(0, os.SEEK_END) > MAX_TABLE_BYTES:
            raise SinewrightError(
                f"{path} is too large: the limit for text is {MAX_TABLE_BYTES // 10**6} MB"
            )
        file.seek(0)
        content = file.read()
    try:
        text = content.decode(encoding) if encoding else _decode(content)
    except (LookupError, TypeError, ValueError) as error:
        raise SinewrightError(f"{path} cannot be read in the encoding {encoding!r}") from error
    text = text.rstrip(_PADDING)
    if "\0" in text:
        raise SinewrightError(f"{path} is neither text nor a kind of file that Sinewright reads")
    return plain_lines(text)


def plain_lines(text: str) -> str:
    # Two carriage returns come from writing Windows line ends through a file that adds its own.
    return (
        text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "")
    )


def _decode(content: bytes) -> str:
    if wide := _unicode_encoding(content[:_JUDGED_BYTES]):
        return content.decode(wide, errors="replace")
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        return content.decode(_code_page(content[:_JUDGED_BYTES]), errors="replace")


def _unicode_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte that goes with each digit.
    start = start.rstrip(b"\0")
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _code_page(start: bytes) -> str:
    """Digits are the same in all code pages, so a wrong guess can only garble a heading."""
    # A lone µ, ° or é is too little for a detector, and nearly always Western.
    if b"\0" not in start and re.search(rb"[\x80-\xff]{3}", start):
        from charset_normalizer import from_bytes

        guess = from_bytes(b"\n".join(line for line in start.splitlines() if not line.isascii()))
        digits = "0123456789+-.,;\t\n"
        for match in guess:
            if digits.encode().decode(match.encoding, errors="replace") == digits:
                return match.encoding
    return "cp1252"
