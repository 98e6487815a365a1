"""The vertical scale of levels, in decibels or plain."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import Floats, from_db, to_db
from ui.widgets.drawing.canvas import Ticks

_RANGE_DB = 78.0
_HEADROOM_DB = 6.0
_HEADROOM = 1.3


@dataclass
class LevelScale:
    in_db: bool = True
    top: float = 1.0  # about the strongest amplitude

    @property
    def span(self) -> tuple[float, float]:
        top_db = round(20 * math.log10(max(self.top, 1e-10))) + _HEADROOM_DB
        return (top_db - _RANGE_DB, top_db) if self.in_db else (0.0, _HEADROOM * self.top)

    @property
    def ticks(self) -> Ticks:
        if not self.in_db:
            return [(share * self.top, f"{share * self.top:.3g}") for share in (0.5, 1)]
        low_db, top_db = map(int, self.span)
        return [(db, f"{db} dB") for db in range((top_db - 4) // 20 * 20, low_db + 4, -20)]

    @property
    def faintest(self) -> float:
        """The smallest amplitude that shows in decibels."""
        return float(self.top * from_db(_HEADROOM_DB - _RANGE_DB))

    def fit(self, peak: float) -> None:
        """Rescale for a strongest level of this size, unless the present scale suits it."""
        if peak > 0 and not 0.15 * self.top <= peak <= _HEADROOM * self.top:
            self.top = float(2 ** np.ceil(np.log2(peak / _HEADROOM)))

    def height(self, amplitudes: ArrayLike) -> Floats:
        return to_db(amplitudes, floor_db=-400) if self.in_db else np.asarray(amplitudes, float)

    def amplitude(self, heights: ArrayLike) -> Floats:
        """The foot of the scale is silence."""
        (low, high), within = self.span, np.clip(np.asarray(heights, float), *self.span)
        silent = within <= low + 0.01 * (high - low)
        return np.where(silent, 0.0, from_db(within) if self.in_db else within)
