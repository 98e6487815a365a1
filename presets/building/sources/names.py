"""What a file's name says of its key and its dynamic. Any word may mean something else."""

import re
import unicodedata
from contextlib import suppress
from pathlib import Path

from analysis.errors import SinewrightError
from analysis.notes import parse_note

NAMED = "name"  # how the kinds of hint begin that are note names, not bare numbers

# A capital may follow another word directly, as in "PianoC4".
_NOTE = re.compile(
    r"(?:(?<![A-Za-z])([A-Ga-g])|(?<=[a-z])([A-G]))[ _-]?(#|♯|♭|sharp|flat|[sSbB])?_?(\d)(?!\d)"
)
_ACCIDENTALS = {"sharp": "#", "flat": "b"}
_VELOCITY = re.compile(r"(?<![a-z])(?:velocity|vel|vl|v|dyn|layer)[ _-]?(\d{1,3})(?!\d)", re.I)
_OTHER_NUMBER = re.compile(r"(?<![a-z])(?:rr|take|mic|mp)[ _-]?\d+", re.I)
_MARKS = {
    "pppp": 8,
    "ppp": 16,
    "pp": 33,
    "p": 49,
    "mp": 64,
    "mf": 80,
    "f": 96,
    "ff": 112,
    "fff": 127,
    "ffff": 127,
    "pianissimo": 33,
    "mezzopiano": 64,
    "mezzoforte": 80,
    "forte": 96,
    "fortissimo": 112,
    "soft": 40,
    "quiet": 40,
    "med": 80,
    "medium": 80,
    "loud": 112,
    "hard": 112,
}


def keys_in(path: Path) -> dict[str, float]:
    """The key by each way of reading the name. The other files show which way is right."""
    stem = _stem(path)
    named = []
    for letter, capital, accidental, octave in _NOTE.findall(stem):
        sign = _ACCIDENTALS.get(accidental, accidental.lower())
        with suppress(SinewrightError):
            named.append(parse_note(f"{letter or capital}{sign}{octave}"))
    rest = _OTHER_NUMBER.sub(" ", _VELOCITY.sub(" ", _NOTE.sub(" ", stem)))
    numbers = [int(word) for word in re.findall(r"(?<!\d)\d{1,3}(?!\d)", rest) if int(word) < 128]
    hints = {f"{NAMED} {place}": named[place] for place in (0, -1) if named}
    return {**hints, **{f"number {place}": numbers[place] for place in (0, -1) if numbers}}


def velocity_number_in(path: Path) -> int | None:
    """The 90 of `v90`; or the 3 of `v3`, which may as well count layers."""
    found = _VELOCITY.findall(_NOTE.sub(" ", _stem(path)))
    return int(found[-1]) if found and int(found[-1]) < 128 else None


def marked_velocity(path: Path) -> int | None:
    """From a dynamic mark in the name, or else from a folder that is called by one."""
    stem, notes = _NOTE.subn(" ", _stem(path))
    stem = re.sub(r"(?i)mezzo[ _-]", "mezzo", re.sub(r"(?i)mp3", " ", stem))
    # A lone capital F is a note, unless the name has one already.
    words = [word for word in re.findall(r"[A-Za-z]+", stem) if notes or word != "F"]
    marks = {_MARKS[word.lower()] for word in words if word.lower() in _MARKS}
    if not marks:
        return _MARKS.get(path.parent.name.lower())
    return marks.pop() if len(marks) == 1 else None  # "soft then loud" is a take with both


def _stem(path: Path) -> str:
    return unicodedata.normalize("NFC", path.stem)
