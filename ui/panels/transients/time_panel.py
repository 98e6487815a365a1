"""The transient over time, with the controls that shape it."""

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from analysis.sbf.integrals import Tail
from analysis.sbf.restoration import Kind, Part
from synth.setting import Setting
from ui import theme
from ui.panels.transients.curves import Curve
from ui.panels.transients.quantities import Scale, written
from ui.panels.transients.results import Fitted, Overlay, Results
from ui.panels.transients.source import Source
from ui.panels.transients.time_graph import DRAWING_SPAN_S, TimeGraph
from ui.widgets.controls import Segments, boxed, column, combo, label, row
from ui.widgets.number_field import NumberField

_TAILS: dict[str, Tail] = {"is cut off": "cut", "dies away": "zero", "holds its last value": "hold"}
_MODES_OVERLAY = "Fitted modes"
_OVERLAYS: dict[str, Part | None] = {
    "No overlay": None,
    _MODES_OVERLAY: None,
    "Restored from real": "real",
    "Restored from imaginary": "imag",
}
_THRESHOLD = Setting(
    "Threshold", 0.0, 0, 1, "", "How far the lines may pass from a sample, in the values' unit"
)
_EXACT_POINTS = 2000


class _Threshold(NumberField):
    def __init__(self) -> None:
        super().__init__(_THRESHOLD, bend=4, label_px=0, value_px=64)
        self.setFixedWidth(250)

    def fit_to(self, swing: float) -> None:
        self.rescale(_THRESHOLD._replace(high=swing), (0.0, swing / 4))


class TimePanel(QWidget):
    changed = Signal()
    sliding = Signal()
    restoring_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.threshold = _Threshold()
        self.threshold.changed.connect(self.sliding)
        self.node_count = label(role="dim")
        self.node_count.setMinimumWidth(100)
        self.tail = combo(
            "Tail", "What the signal does after its last sample", _TAILS, self._tell_of_change
        )
        self.response = Segments(
            {"Impulse": "The response to an impulse", "Step": "The response to a step"},
            lambda _text: self.restoring_changed.emit(),
        )
        self.part = Segments(
            {"Imaginary": "Restore from the imaginary part", "Real": "Restore from the real part"},
            lambda _text: self.restoring_changed.emit(),
        )
        self.overlay = combo(
            "Overlay",
            "Lay the fitted modes, or the transient restored from its spectrum, over the original",
            _OVERLAYS,
            self._tell_of_change,
        )
        self._forward = boxed(row(self.threshold, self.node_count, label("Tail"), self.tail))
        self._inverse = boxed(
            row(self.response, label("response from the"), self.part, label("part"))
        )
        self._inverse.hide()
        heading = label("Transient", "heading")
        heading.setFixedWidth(68)
        self.controls = boxed(row(heading, self._forward, self._inverse, None, self.overlay))
        self.graph = TimeGraph()
        self.setLayout(column(self.controls, (self.graph, 1), spacing=4))

    @property
    def chosen_tail(self) -> Tail:
        return _TAILS[self.tail.currentText()]

    @property
    def restored_from(self) -> Part | None:
        return _OVERLAYS[self.overlay.currentText()]

    @property
    def restoring(self) -> tuple[Part, Kind]:
        part: Part = "real" if self.part.chosen == "Real" else "imag"
        return part, "step" if self.response.chosen == "Step" else "impulse"

    def start(self, source: Source) -> None:
        """Set the controls for a new source."""
        swing = 2.0 if source.is_drawn else float(np.ptp(source.values))
        self.threshold.fit_to(swing or 1.0)
        self.tail.setCurrentIndex(list(_TAILS.values()).index(source.tail))
        # One is hidden first, because both together would widen the window.
        (self._forward if source.measured else self._inverse).hide()
        (self._inverse if source.measured else self._forward).show()
        for index, part in enumerate(_OVERLAYS.values()):
            # A measured response is shown restored already.
            self.overlay.view().setRowHidden(index, bool(part and source.measured))  # type: ignore[attr-defined]
        if source.measured and self.restored_from:
            self.overlay.setCurrentIndex(0)
        self.graph.set_editing(source.is_drawn)
        self.graph.span = self.graph.whole

    def display(self, source: Source, results: Results | None, fitted: Fitted | None) -> None:
        samples = source.times_s, source.values
        nodes = (results.node_times_s, results.node_values) if results else samples
        if source.is_drawn and not self.threshold.value:
            nodes = samples  # the points follow the mouse without waiting for the spectrum
        self.node_count.setText(f"{len(nodes[0]):,} nodes" if results else "")
        if len(nodes[0]) == len(samples[0]):
            name = "restored" if source.measured else "points" if source.is_drawn else "samples"
            curves = [Curve(name, *samples, theme.ACCENT), Curve("", *nodes, theme.ACCENT, "dots")]
        else:
            curves = [
                Curve("samples", *samples, theme.FAINT),
                Curve("", *samples, theme.FAINT, "dots"),
                Curve("interpolant", *nodes, theme.ACCENT),
                Curve("nodes", *nodes, theme.ACCENT, "dots"),
            ]
        if source.system:
            times_s = np.linspace(samples[0][0], samples[0][-1], _EXACT_POINTS)
            curves.insert(
                1, Curve("exact", times_s, source.exact_values(times_s), theme.DIM, "dashes")
            )
        if self.overlay.currentText() == _MODES_OVERLAY and fitted:
            curves += _overlay_curves("modes", fitted.overlay)
        elif self.restored_from and results and results.restored:
            curves += _overlay_curves("restored", results.restored)
        whole = (0.0, max(DRAWING_SPAN_S[1], samples[0][-1])) if source.is_drawn else None
        zoom = self.graph.span if source.is_drawn and self.graph.hasFocus() else None
        self.graph.show_curves(curves, Scale("s"), Scale(), whole=whole)
        if zoom:
            self.graph.look_at(zoom, self.graph.cursor_place)

    def _tell_of_change(self, _index: int) -> None:
        self.changed.emit()


def _overlay_curves(name: str, overlay: Overlay) -> list[Curve]:
    sizes = (
        f"{written(overlay.rms_error, digits=2)} RMS, {written(overlay.largest_error, digits=2)}"
    )
    return [
        Curve(name, overlay.times_s, overlay.values, theme.TEXT),
        Curve("error", overlay.times_s, overlay.errors, theme.WARNING, note=f"{sizes} at most"),
    ]
