"""The start and the step of the samples, where a table's header gives them."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from analysis.reading.delimited.numbers import any_number
from analysis.reading.units import find_unit, unit_in_heading

_STEP = re.compile(
    r"(x|t|time|horizontal)?(increment|incr?|interval|step)|sampl(e|ing)(interval|period|time)"
    r"|delta[xt]|d[xt]|hresolution"
)
_RATE = re.compile(r"sampl(e|ing)(rate|freq|frequency)|rate|fs|sr|srate|fsamp")
_START = re.compile(r"starttime|tstart|[xt]0|x(zero|start|origin|org)|hoffset")
_BARE_START = re.compile("start")  # beside one of those, it numbers the first point
_UNIT = re.compile(r"(x|h|time|horizontal)units?")
# An optional channel, the number, and its unit: `CH1:1.0e-9`, `44100 Hz.`, `1 GSa/s`.
_QUANTITY = re.compile(
    r"(?:[A-Za-z]\w*:)?\s*([+-]?[\d.,]*\d(?:[eE][+-]?\d+)?)(?![\d:/-]) ?([^\s.,;]*)"
)


class Timebase(NamedTuple):
    start_s: float
    step_s: float
    source: str  # the settings it was read from, as written


def find_timebase(metadata: Mapping[str, str]) -> Timebase | None:
    step, rate = _setting(metadata, _STEP, "s"), _setting(metadata, _RATE, "Hz")
    start = _setting(metadata, _START, "s") or _setting(metadata, _BARE_START, "s")
    start_s, start_source = start or (0.0, "")
    if step and step[0] > 0:
        step_s, source = step
    elif rate and rate[0] > 0:
        step_s, source = 1 / rate[0], rate[1]
    else:
        return None
    return Timebase(start_s, step_s, f"{start_source}, {source}" if start_source else source)


def find_time_unit(metadata: Mapping[str, str]) -> str | None:
    """The unit in a setting such as `Horizontal Units,ms`."""
    for label, text in metadata.items():
        if _UNIT.fullmatch(_letters(label)) and (unit := find_unit(text)) and unit.base == "s":
            return text
    return None


def is_timebase_label(label: str) -> bool:
    return any(labels.fullmatch(_letters(label)) for labels in (_STEP, _RATE, _START, _UNIT))


def _letters(label: str) -> str:
    return re.sub(r"[(\[].*|[\W_]", "", label.lower())


def _setting(
    metadata: Mapping[str, str], labels: re.Pattern[str], base: str
) -> tuple[float, str] | None:
    for label, text in metadata.items():
        label_unit = unit_in_heading(label)
        name = _letters(label.removesuffix(label_unit))
        quantity = _QUANTITY.match(text)
        if not (labels.fullmatch(name) and quantity):
            continue
        written = quantity[2] or label_unit or base
        unit = find_unit(re.sub(r"(Sa?|[Ss]amples?)/s(ec)?$|(sps|SPS)$", "Hz", written))
        # A rate of 44,100 is grouped; a step of 1,250 is more likely to have a decimal comma.
        value = any_number(quantity[1], "." if base == "Hz" or "." in quantity[1] else ",")
        if unit and unit.base == base and value is not None:
            return value * unit.scale, f"{label} = {quantity[0].strip()}"
    return None
