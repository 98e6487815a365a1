"""Checks that the edits share."""

import math
from typing import Any

from analysis.arguments import checked_count, checked_number
from analysis.errors import SinewrightError
from synth.timbre import Timbre


def finite(value: Any, name: str) -> float:
    if not math.isfinite(number := checked_number(value, name)):
        raise SinewrightError(f"{name} must be a finite number, not {value!r}")
    return number


def positive(value: Any, name: str) -> float:
    if (number := finite(value, name)) <= 0:
        raise SinewrightError(f"{name} must be above 0, not {number:g}")
    return number


def column_of(timbre: Timbre, number: Any) -> int:
    """Of a partial, counted from 1."""
    number = checked_count(number, "a partial's number", -(2**63))
    if not 1 <= number <= timbre.partials:
        raise SinewrightError(
            f"there is no partial {number}: this sound has 1 to {timbre.partials}"
        )
    return int(number - 1)


def frame_of(timbre: Timbre, frame: Any) -> int:
    """Counted from 0, or backwards from -1."""
    return checked_count(frame, "the keyframe", -timbre.frames, timbre.frames - 1) % timbre.frames


def span_of(span_s: Any) -> tuple[float, float]:
    try:
        start_s, end_s = span_s
    except (TypeError, ValueError):
        raise SinewrightError(f"a passage is a start and an end, not {span_s!r:.40}") from None
    return finite(start_s, "the start"), finite(end_s, "the end")
