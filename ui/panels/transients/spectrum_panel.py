"""The spectrum, as real and imaginary parts or as magnitude and phase."""

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSpinBox, QWidget

from analysis.arrays import Floats, to_db
from analysis.sbf import Spectrum
from ui import theme
from ui.panels.transients.curves import Curve
from ui.panels.transients.graph import KEYS_TIP, Graph
from ui.panels.transients.quantities import FrequencyEntry, Scale, written
from ui.panels.transients.results import Results
from ui.panels.transients.source import Source
from ui.widgets.controls import Segments, boxed, check_box, column, described, label, row

_PARTS, _POLAR = "Real, imaginary", "Magnitude, phase"
_PER_DECADE = 200
_MOST_PER_DECADE = 20_000
_LEVELS_DB = 120  # shown below the peak


class SpectrumPanel(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._results: Results | None = None
        self.form = Segments(
            {_PARTS: "Show the real and imaginary parts", _POLAR: "Show decibels and degrees"},
            lambda _text: self.display(self._results),
        )
        self.axis = Segments(
            {"Log": "A logarithmic frequency axis", "Linear": "A linear frequency axis"},
            lambda _text: self.changed.emit(),
        )
        automatic = "such as 20, 2.5k or 10 MHz. Leave it empty to follow the samples."
        self.lowest = FrequencyEntry("Lowest frequency", f"From, {automatic}", self.changed.emit)
        self.highest = FrequencyEntry("Highest frequency", f"To, {automatic}", self.changed.emit)
        self.per_decade = described(
            QSpinBox(minimum=1, maximum=_MOST_PER_DECADE, value=_PER_DECADE),
            "Points a decade",
            "Frequencies in each decade. Sharp peaks and long rings need more.",
        )
        self.per_decade.setButtonSymbols(QSpinBox.ButtonSymbols.NoButtons)
        self.per_decade.setStepType(QSpinBox.StepType.AdaptiveDecimalStepType)
        self.per_decade.setKeyboardTracking(False)
        self.per_decade.valueChanged.connect(self.changed)
        self.fft = check_box(
            "FFT", "Lay a plain FFT of even samples over it", lambda _on: self.changed.emit()
        )
        grid = (self.lowest, label("to"), self.highest, 6, self.per_decade, label("a decade"))
        self._grid = boxed(row(*grid, 6, self.fft))
        heading = label("Spectrum", "heading")
        heading.setFixedWidth(68)
        self.controls = boxed(row(heading, self.form, 6, self.axis, None, self._grid))

        self.graph = Graph("Spectrum plot", KEYS_TIP)
        self.phase_graph = Graph("Phase plot", KEYS_TIP)
        self.phase_graph.fixed_heights = (-180.0, 180.0)
        self.phase_graph.hide()
        self.graph.moved.connect(self.phase_graph.look_at)
        self.phase_graph.moved.connect(self.graph.look_at)
        self.plots = boxed(row((self.graph, 1), (self.phase_graph, 1)))
        self.setLayout(column(self.controls, (self.plots, 1), spacing=4))

    @property
    def is_linear(self) -> bool:
        return self.axis.chosen == "Linear"

    def start(self, source: Source) -> None:
        """Set the controls for a new source, whose frequencies may lie anywhere."""
        self.lowest.set_value(None)
        self.highest.set_value(None)
        self._grid.setVisible(source.measured is None)
        self.display(None)

    def display(self, results: Results | None) -> None:
        self._results = results
        polar = self.form.chosen == _POLAR
        self.phase_graph.setVisible(polar)
        x = Scale("Hz", not self.is_linear)
        first, second = _curves(results, polar) if results else ([], [])
        self.graph.show_curves(first if polar else first + second, x, Scale("dB" if polar else ""))
        self.phase_graph.show_curves(second if polar else [], x, Scale("°"))
        self.phase_graph.look_at(self.graph.span, None)
        if results:
            self.lowest.setPlaceholderText(written(results.spectrum.frequency_hz[0], "Hz"))
            self.highest.setPlaceholderText(written(results.spectrum.frequency_hz[-1], "Hz"))


def _curves(results: Results, polar: bool) -> tuple[list[Curve], list[Curve]]:
    """Those of the real part or magnitude, and those of the imaginary part or phase."""
    spectrum, source, fft = results.spectrum, results.source, results.fft
    f = spectrum.frequency_hz
    floor_db = float(to_db(spectrum.magnitude.max(), floor_db=-2000)) - _LEVELS_DB

    def parts(of: Spectrum) -> tuple[Floats, Floats]:
        if polar:
            return to_db(of.magnitude, floor_db=floor_db), np.degrees(of.phase_rad)
        return of.cosine, -of.sine

    names = ("magnitude", "phase") if polar else ("real", "imaginary")
    colours = (theme.ACCENT, theme.ACCENT if polar else theme.TEXT)
    both: tuple[list[Curve], list[Curve]] = ([], [])
    for index, curves in enumerate(both):
        named = polar or index == 1  # once in each legend
        curves.append(Curve(names[index], f, parts(spectrum)[index], colours[index]))
        if source.measured:
            curves.append(Curve("", f, curves[0].y, colours[index], "dots"))
        elif source.system:
            exact = parts(source.exact_spectrum(f))[index]
            curves.append(Curve("exact" * named, f, exact, theme.DIM, "dashes"))
        if fft:
            bins = fft.frequency_hz, parts(fft)[index]
            curves.append(Curve("", *bins, theme.WARNING, "dots", False))
            curves.append(Curve("FFT" * named, *bins, theme.WARNING, "dashes", False))
    return both
