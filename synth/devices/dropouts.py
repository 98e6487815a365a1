"""Counts dropouts by the computer's clock, since WASAPI never reports one."""

import math
from collections import deque

_SETTLING_S = 0.5  # a device fills its queue, and may pause, before it runs evenly
_READINGS = 40
_DRIFT = 5e-4  # five times what a sound card's crystal may differ from the computer's
_SHORTEST_S = 0.004


class DropoutClock:
    """The frames delivered fall behind the clock between two callbacks, and catch up at each.

    Time that was lost is never made up, so a dropout is a lasting rise of the smallest lag. It is
    counted `_READINGS` readings later, and those must not fall in step with the callbacks.
    """

    def __init__(self, rate_hz: int, latency_s: float) -> None:
        self.count = 0
        self._rate_hz = rate_hz
        self._settled_s = _SETTLING_S + latency_s
        self._margin_s = max(latency_s / 3, _SHORTEST_S)
        self._lags_s: deque[float] = deque(maxlen=_READINGS)
        self._least_s = math.inf

    def read(self, frames: int, now_s: float) -> None:
        if (played_s := frames / self._rate_hz) < self._settled_s:
            return
        self._lags_s.append(now_s * (1 - _DRIFT) - played_s)
        recent_s = min(self._lags_s)
        if recent_s > self._least_s + self._margin_s:
            self.count += 1
            self._lags_s.clear()  # its oldest readings are from the middle of the dropout
            self._least_s = math.inf
        else:
            self._least_s = min(self._least_s, recent_s)
