"""The starting shapes, from their closed-form series. All rise through x = 0, like a sine."""

import numpy as np

from analysis.errors import SinewrightError
from analysis.limits import MAX_PARTIALS
from analysis.series import Series
from synth.sources.period import timbre_from_series
from synth.timbre import Timbre

__all__ = ["SHAPES", "shape"]

SHAPES = ("sine", "triangle", "saw", "square", "pulse")
_PULSE_WIDTH = 0.25


def shape(name: str) -> Timbre:
    """A period that peaks at 1, with 1,024 harmonics."""
    n = np.arange(1, MAX_PARTIALS + 1)
    a0, a, corners = 0.0, np.zeros(MAX_PARTIALS), None
    if name == "sine":
        b = (n == 1) * 1.0
    elif name == "triangle":
        b = 8 / (np.pi * n) ** 2 * np.sin(np.pi * n / 2).round()
        corners = [[0, 0.25, 0.75, 1], [0, 1, -1, 0]]
    elif name == "saw":
        b = 2 / (np.pi * n) * (-1.0) ** (n + 1)
        corners = [[0, 0.5, 0.5, 1], [0, 1, -1, 0]]
    elif name in ("square", "pulse"):
        width = 0.5 if name == "square" else _PULSE_WIDTH
        edge = 2 * np.pi * (n * width % 1)
        a0, a, b = (
            4 * width - 2,
            2 / (np.pi * n) * np.sin(edge),
            2 / (np.pi * n) * (1 - np.cos(edge)),
        )
        corners = [[0, 0, width, width, 1], [-1, 1, 1, -1, -1]]
    else:
        raise SinewrightError(f"there is no shape {name!r}; choose from {', '.join(SHAPES)}")
    series = Series(np.insert(a, 0, a0), np.insert(b, 0, 0))
    outline = None if corners is None else np.array(corners, dtype=float)
    return timbre_from_series(series, name=name.capitalize(), outline=outline)
