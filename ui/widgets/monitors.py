"""The small live scope and spectrum of the output."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from analysis.arrays import Floats32, to_db
from ui import theme
from ui.widgets.plot import Plot

MONITOR_FRAMES = 4096
_SCOPE_FRAMES = 768
_SPECTRUM_POINTS = 160
_LOWEST_HZ, _HIGHEST_HZ, _FLOOR_DB = 30.0, 20_000.0, -100.0
_WINDOW = np.hanning(MONITOR_FRAMES) * 4 / MONITOR_FRAMES


class _Monitor(Plot):
    def __init__(self, name: str, tip: str) -> None:
        super().__init__(name, tip, x_axis=False, y_axis=False)
        self.setToolTip(tip)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFixedWidth(130)
        self.view.setMouseEnabled(False, False)
        self.curve = pg.PlotCurveItem(pen=theme.pen(theme.ACCENT))
        self.addItem(self.curve)
        self.set_empty_text(name)

    def draw(self, values: np.ndarray, *, silent: bool) -> None:
        self.set_empty_text(self.accessibleName() if silent else "")
        self.curve.setVisible(not silent)
        self.curve.setData(values)


class Scope(_Monitor):
    def __init__(self) -> None:
        super().__init__("Scope", "The wave that is being played")
        self.setRange(xRange=(0, _SCOPE_FRAMES), yRange=(-1.1, 1.1), padding=0)

    def show_samples(self, samples: Floats32) -> None:
        # Starting at the highest point of a stretch makes a steady wave stand still.
        start = int(samples[MONITOR_FRAMES // 2 : -_SCOPE_FRAMES].argmax()) + MONITOR_FRAMES // 2
        shown = samples[start - _SCOPE_FRAMES // 2 : start + _SCOPE_FRAMES // 2]
        self.draw(shown / max(np.abs(shown).max(), 0.1), silent=not samples.any())


class SpectrumMonitor(_Monitor):
    def __init__(self) -> None:
        super().__init__("Spectrum", "The spectrum of what is being played, 30 Hz to 20 kHz")
        self.setRange(xRange=(0, _SPECTRUM_POINTS), yRange=(_FLOOR_DB, 0), padding=0)

    def show_samples(self, samples: Floats32, rate_hz: float) -> None:
        amplitudes = np.abs(np.fft.rfft(samples * _WINDOW))
        bins = np.geomspace(_LOWEST_HZ, _HIGHEST_HZ, _SPECTRUM_POINTS) * MONITOR_FRAMES / rate_hz
        peaks = np.maximum.reduceat(
            amplitudes, np.minimum(bins.round(), len(amplitudes) - 1).astype(int)
        )
        self.draw(to_db(peaks, floor_db=_FLOOR_DB), silent=not samples.any())
