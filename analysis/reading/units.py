"""Units and axes, as headings and cells spell them."""

import math
import re
import unicodedata
from typing import NamedTuple


class Unit(NamedTuple):
    base: str  # "s", "Hz", "deg", "rad", "dB", "count", "V", ...
    scale: float  # of one such unit, in the base


_PREFIXES = {"p": 1e-12, "n": 1e-9, "u": 1e-6, "μ": 1e-6, "m": 1e-3, "": 1.0}
_PREFIXES |= {"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}
_SYMBOLS = {
    prefix + symbol: Unit(base, scale)
    for symbol, base in {"s": "s", "Hz": "Hz", "V": "V", "A": "A", "Pa": "Pa", "Ω": "Ω"}.items()
    for prefix, scale in _PREFIXES.items()
    if symbol != "s" or scale <= 1
}
_SYMBOLS |= {"%": Unit("", 0.01), "°": Unit("deg", 1.0)}
# In any case, with or without a plural s.
_WORDS = {
    word: unit
    for words, unit in (
        ("s sec second sek sekunde sekunden seconde segundo с 秒", Unit("s", 1.0)),
        ("ms msec millisec millisecond millis millisekunden мс", Unit("s", 1e-3)),
        ("us μs usec μsec microsec microsecond micros мкс", Unit("s", 1e-6)),
        ("ns nsec nanosec nanosecond nanos нс", Unit("s", 1e-9)),
        ("ps psec picosecond", Unit("s", 1e-12)),
        ("min minute", Unit("s", 60.0)),
        ("h hr hour", Unit("s", 3600.0)),
        ("day", Unit("s", 86_400.0)),
        ("hz hertz гц", Unit("Hz", 1.0)),
        ("khz kilohertz кгц", Unit("Hz", 1e3)),
        ("mhz megahertz", Unit("Hz", 1e6)),  # millihertz is `mHz` exactly, matched before this
        ("ghz gigahertz", Unit("Hz", 1e9)),
        ("rad/s rad/sec radians/s radians/sec rad_s", Unit("Hz", 1 / math.tau)),
        ("deg degree grad", Unit("deg", 1.0)),
        ("rad radian", Unit("rad", 1.0)),
        ("db dbv dbu dbm dbfs dbr dbspl decibel", Unit("dB", 1.0)),
        ("v volt", Unit("V", 1.0)),
        ("amp ampere", Unit("A", 1.0)),
        ("ohm", Unit("Ω", 1.0)),
        ("sequence sample index point count", Unit("count", 1.0)),
    )
    for word in words.split()
}
_BRACKETED = re.compile(r"(.*?)(\s*)[(\[{<]([^()\[\]{}<>]*)[)\]}>]\s*[:=]?")
_TIME_NAME = re.compile(
    r"(t\d*|ts|tout|x|x.?(axis|value|val|pos))\s*($|[(\[/_,]|in )"
    r"|.*(time|zeit|temps|tiempo|tempo|elapsed)"
    r"|tijd|czas|время|時間|时间"
)


def is_time_name(heading: str) -> bool:
    return bool(_TIME_NAME.match(heading.lower()))


def is_axis_name(heading: str) -> bool:
    """Whether it heads what the other columns depend on: time, x or frequency."""
    return is_time_name(heading) or bool(re.match(r"freq|f\b", heading.lower()))


def find_unit(text: str) -> Unit | None:
    word = unicodedata.normalize("NFKC", text).strip()  # also makes the two µ signs one
    lower = word.lower().replace(" ", "").removesuffix(".")
    singular = lower.removesuffix("s") if len(lower) > 3 else lower
    return _SYMBOLS.get(word) or _WORDS.get(lower) or _WORDS.get(singular)


def unit_in_heading(heading: str) -> str:
    """`ms` from `Time (ms)`, `t/ms`, `time_ms`, `timeMs`, `Time in ms` or `ms`; else empty."""
    heading = unicodedata.normalize("NFKC", heading).strip()
    if bracketed := _BRACKETED.fullmatch(heading):
        name, gap, inner = bracketed.groups()
        inner = inner.strip().removeprefix("in ")
        # In a simulator's V(out) or V(a), the brackets hold a node.
        if gap or not re.fullmatch(r"[VvIi][a-z]{0,2}", name):
            return inner
        return ""
    if rate := re.search(r"rad(ians)?[/_]s(ec)?$", heading):
        return rate[0]
    words = re.findall(r"[^\W_]+|°", re.sub(r"(?<=[a-z]{3})(?=[A-Z])", " ", heading))
    for place, word in reversed(list(enumerate(words))):
        unit = find_unit(word)
        # Alone, `h`, `hr`, `A` or `min` is a quantity's name; so is the A of `Channel A`.
        named = word.lower() in ("h", "hr", "min", "a", "amp") and not (
            place and re.match(r"t$|time", words[0].lower())
        )
        # A single letter counts only at the end: not the S of `S 21`.
        if unit and not named and (len(word) > 1 or place == len(words) - 1):
            return str(word)
    return ""
