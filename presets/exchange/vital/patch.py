"""The parts of a Vital preset that are not waves. Whatever is left unset takes Vital's default."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

# For a setting of ours: Vital's control, and how far that moves for one of our units.
Controls = dict[str, tuple[str, float]]

LFOS = 8
_MOST_LINKS = 64
# How far a modulation of amount 1 moves each control.
_REACHES = {
    "voice_transpose": 96,
    "filter_1_cutoff": 128,
    "filter_2_cutoff": 128,
    "osc_1_wave_frame": 256,
    "osc_1_pan": 2,
    "amount": 2,
    "frequency": 16,
}


@dataclass
class Patch:
    controls: dict[str, float] = field(default_factory=dict)
    links: list[dict[str, str]] = field(default_factory=list)
    shapes: dict[int, dict[str, Any]] = field(default_factory=dict)  # of the LFOs, from 1
    gain: float = 1.0

    def set(self, part: str, **values: float) -> None:
        self.controls |= {f"{part}_{name}": float(value) for name, value in values.items()}

    def link(self, source: str, control: str, change: float, *, both_ways: bool = False) -> str:
        """change: in the control's own unit, at the source's top. Returns the amount's control."""
        reach = _REACHES.get(control) or _REACHES.get(control.rpartition("_")[2], 1)
        amount = change * (1 + both_ways) / reach
        # An amount ends at 1, so a wider sweep takes several.
        count = max(min(math.ceil(abs(amount)), 4, _MOST_LINKS - len(self.links)), 0) or 1
        for _ in range(count):
            self.links.append({"source": source, "destination": control})
            name = f"modulation_{len(self.links)}"
            self.set(name, amount=np.clip(amount / count, -1, 1), bipolar=both_ways)
        del self.links[_MOST_LINKS:]
        return f"{name}_amount"

    def draw(self, lfo: int, x: ArrayLike, y: ArrayLike, *, smooth: bool = False) -> None:
        """Straight lines, or half cosines, between points from 0 to 1."""
        points = np.column_stack([x, 1 - np.asarray(y)])  # its y runs downwards
        self.shapes[lfo] = {
            "name": "Sinewright",
            "num_points": len(points),
            "points": points.ravel().tolist(),
            "powers": [0.0] * len(points),
            "smooth": smooth,
        }
