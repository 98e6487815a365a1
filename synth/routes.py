"""A route adds source × amount to a setting, for each voice."""

import difflib
import re
from collections.abc import Iterable
from typing import NamedTuple

from analysis.errors import SinewrightError

__all__ = ["Route", "parse_route"]

MAX_ROUTES = 32
LARGEST_AMOUNT = 1000.0


class Source(NamedTuple):
    label: str
    low: float
    high: float


# The engine finds them by their place, so those of a kind stand together.
SOURCES = {
    **{f"lfo{n}": Source(f"LFO {n}", -1, 1) for n in (1, 2, 3)},
    **{f"env{n}": Source(f"Envelope {n}", 0, 1) for n in (1, 2)},
    **{f"macro{n}": Source(f"Macro {n}", 0, 1) for n in (1, 2, 3, 4)},
    "velocity": Source("Velocity", 0, 1),
    "wheel": Source("Wheel", 0, 1),
    "pressure": Source("Pressure", 0, 1),
    "slide": Source("Slide", 0, 1),
    "breath": Source("Breath", 0, 1),
    "key": Source("Key", -3.25, 4),  # octaves from C4; the range is a piano's
    "random": Source("Random", -1, 1),
}


class Route(NamedTuple):
    source: str
    target: str
    amount: float  # in octaves for a rate or a frequency, else in the target's own unit

    def __str__(self) -> str:
        return f"{self.source}:{self.target}={self.amount:g}"


def parse_route(text: str) -> Route:
    """`SOURCE:TARGET=AMOUNT`. The names are checked when the route joins a `Voicing`."""
    if not (parts := re.fullmatch(r"([^:=]+):([^:=]+)=(.+)", text.strip())):
        raise SinewrightError(f"a route is written SOURCE:TARGET=AMOUNT, not {text!r:.60}")
    source, target, amount = (part.strip() for part in parts.groups())
    try:
        return Route(source.lower(), target.lower(), float(amount))
    except ValueError:
        raise SinewrightError(f"a route's amount must be a number, not {amount!r:.40}") from None


def unknown_name(kind: str, name: object, known: Iterable[str]) -> SinewrightError:
    names = list(known)
    close = difflib.get_close_matches(str(name), names, n=1)
    hint = f"did you mean {close[0]}?" if close else f"choose from {', '.join(names)}"
    return SinewrightError(f"there is no {kind} {name!r:.40}; {hint}")
