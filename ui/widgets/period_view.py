"""One period, to look at and to draw on."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Signal
from PySide6.QtGui import QMouseEvent

from analysis.arrays import Floats
from analysis.series import Series
from ui import theme
from ui.widgets.drawing.gestures import Pointer
from ui.widgets.plot import Editor, Trace

TOOLS = {
    "Pencil": "Draw freehand",
    "Line": "Drag a straight line",
    "Smooth": "Rub over the wave to round it off",
}
DRAWN_POINTS = 4096
_SHOWN_POINTS = 2048
_GRID_COLUMNS, _GRID_ROWS = 16, 8
_MARGIN = 1.25  # room above the peak, for overshoot and for drawing higher
_BRUSH_PERIODS = 0.03
_FEW_POINTS = 64  # are marked one by one


class PeriodView(Editor):
    """x is in periods. `drawn(samples, gesture)` gives DRAWN_POINTS corners of a polygon."""

    pressed = Signal()
    drawn = Signal(object, object)

    def __init__(self) -> None:
        super().__init__("Period", "Drag to draw one period of the wave")
        self.tool, self._snaps = "Pencil", False
        self.rms_error = 0.0
        self._series = Series(np.zeros(1), np.zeros(1))
        self._outline: Floats | None = None
        self._peak = 0.0
        self._grid = pg.PlotCurveItem(pen=theme.pen(theme.RAISED), connect="pairs", antialias=False)
        self._original = pg.PlotCurveItem(pen=theme.pen(theme.DIM, 0.7))
        self._points = pg.ScatterPlotItem(size=5, pen=None, brush=theme.colour(theme.DIM))
        self._sum = Trace(pen=theme.pen(theme.ACCENT))
        for item in (self._grid, self._original, self._points, self._sum):
            self.addItem(item, ignoreBounds=True)
        self.setXRange(0, 1, padding=0)
        self.getAxis("bottom").setTicks([[(0.25, "π/2"), (0.5, "π"), (0.75, "3π/2")]])
        self._set_scale(1.0)

    def set_snap(self, snaps: bool) -> None:
        self._snaps = snaps
        self._set_scale(self._peak)

    def show_period(self, series: Series, outline: Floats | None, heard: Series) -> None:
        """`heard` is drawn over the original: the outline if there is one, or else `series`."""
        self._series, self._outline = series, outline
        original, partial_sum = self._original_at(_SHOWN_POINTS), heard.samples(_SHOWN_POINTS)
        self.rms_error = float(np.sqrt(np.mean((partial_sum - original) ** 2)))
        x = np.linspace(0, 1, _SHOWN_POINTS + 1)
        self._sum.setData(x, np.append(partial_sum, partial_sum[0]))
        self._original.setVisible(self.rms_error > 1e-3 * self._peak)
        if self._original.isVisible():
            self._original.setData(x, np.append(original, original[0]))
        few = outline is not None and outline.shape[1] <= _FEW_POINTS
        self._points.setVisible(few)
        if outline is not None and few:
            self._points.setData(np.where(outline[0] > 1, outline[0] % 1, outline[0]), outline[1])

    def fit(self, peak: float) -> None:
        """Rescale for a wave of this height, unless the present scale suits it."""
        if peak > 0 and not 0.3 * self._peak <= peak <= _MARGIN * self._peak:
            decade = 10 ** np.floor(np.log10(peak))
            self._set_scale(next(s * decade for s in (1, 2, 5, 10) if s * decade * _MARGIN >= peak))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)  # a second stroke, begun quickly

    def on_press(self, at: Pointer) -> None:
        self.pressed.emit()
        self._before = self._original_at(DRAWN_POINTS, for_drawing=True)
        self._samples, self._anchor = self._before.copy(), at
        if self.tool != "Line":
            self.on_drag(at, at)

    def on_drag(self, before: Pointer, at: Pointer) -> None:
        if self.tool == "Smooth":
            self._smooth(at.x)
        elif self.tool == "Line":
            self._samples = self._before.copy()
            self._line(self._snapped(self._anchor), self._snapped(at))
        elif self._snaps:
            self._steps(before, at)
        else:
            self._line(self._snapped(before), self._snapped(at))
        self.drawn.emit(self._samples.copy(), self.gesture)

    def _original_at(self, count: int, *, for_drawing: bool = False) -> Floats:
        if self._outline is not None:
            x, y = self._outline
            places = (np.arange(count) / count - x[0]) % 1 + x[0]
            return np.asarray(np.interp(places, np.append(x, x[0] + 1), np.append(y, y[0])))
        # Corners whose polygon has exactly these harmonics, so a stroke changes only its own part.
        lift = np.sinc(np.arange(len(self._series.a)) / count) ** -2 if for_drawing else 1.0
        return Series(self._series.a * lift, self._series.b * lift).samples(count)

    def _snapped(self, at: Pointer) -> tuple[float, float]:
        x, y = min(max(at.x, 0), 1), min(max(at.y / self._peak, -_MARGIN), _MARGIN)
        if self._snaps:
            x, y = (
                round(x * _GRID_COLUMNS) / _GRID_COLUMNS,
                round(y * _GRID_ROWS / 2) * 2 / _GRID_ROWS,
            )
        return x, y * self._peak

    def _line(self, *ends: tuple[float, float]) -> None:
        (x0, y0), (x1, y1) = sorted(ends)
        reach = 0 if self.tool == "Line" else DRAWN_POINTS / self.view.width() / 2  # half a pixel
        first, last = round(x0 * DRAWN_POINTS - reach), round(x1 * DRAWN_POINTS + reach)
        points = np.arange(max(first, 0), min(last + 1, DRAWN_POINTS))
        self._samples[points] = np.interp(points / DRAWN_POINTS, [x0, x1], [y0, y1])

    def _steps(self, before: Pointer, at: Pointer) -> None:
        """With snap on, the pencil fills whole cells of the grid."""
        cells = self._samples.reshape(_GRID_COLUMNS, -1)
        first, last = np.clip(np.array([before.x, at.x]) * _GRID_COLUMNS, 0, _GRID_COLUMNS - 1)
        step = 1 if int(last) >= int(first) else -1
        crossed = range(int(first) + step, int(last), step)
        cells[[*crossed, int(last)]] = self._snapped(at)[1]

    def _smooth(self, x: float) -> None:
        distance = (np.arange(DRAWN_POINTS) / DRAWN_POINTS - x + 0.5) % 1 - 0.5
        brush = np.exp(-((distance / _BRUSH_PERIODS) ** 2))
        spectrum = np.fft.rfft(self._samples)
        blur = np.exp(-((np.arange(len(spectrum)) * _BRUSH_PERIODS) ** 2))
        self._samples += brush * (np.fft.irfft(spectrum * blur) - self._samples)

    def _set_scale(self, peak: float) -> None:
        self._peak = peak = float(peak)
        top = _MARGIN * peak
        self.setYRange(-top, top, padding=0)
        self.getAxis("left").setTicks([[(y, f"{y:.3g}") for y in (-peak, 0, peak)]])
        columns, rows = (_GRID_COLUMNS, _GRID_ROWS) if self._snaps else (4, 2)
        upright = [(x, y) for x in np.linspace(0, 1, columns + 1) for y in (-top, top)]
        level = [(x, y) for y in np.linspace(-peak, peak, rows + 1) for x in (0, 1)]
        self._grid.setData(*np.transpose(upright + level))
