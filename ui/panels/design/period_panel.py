"""The period, its drawing tools, and the number of terms in its sum."""

from functools import partial

import numpy as np
from PySide6.QtWidgets import QMenu

from analysis.arrays import Floats
from analysis.limits import MAX_PARTIALS
from synth.edits.waveform import series_at, with_period
from synth.frames import loudest_moment_s
from synth.sources.period import timbre_from_period
from synth.sources.shapes import SHAPES, shape
from synth.timbre import Timbre
from ui.document import Document
from ui.panels.design.moment import Moment
from ui.panels.design.voicing_controls import VoicingControls
from ui.widgets.controls import Segments, check_box, column, menu_button
from ui.widgets.pane import Toolbar, View
from ui.widgets.period_view import TOOLS, PeriodView

_PEAK_POINTS = 512


class PeriodPanel(View):
    def __init__(self, document: Document, moment: Moment) -> None:
        super().__init__()
        self._document, self._moment = document, moment
        self._fitted: Timbre | None = None
        self.view = PeriodView()
        self.pens = Segments(TOOLS, lambda tool: setattr(self.view, "tool", tool))
        self.snap = check_box("Snap", "Keep strokes on a grid", self.view.set_snap)
        menu = QMenu(self)
        self.shapes = menu_button("Start from", "Replace the period by a basic shape", menu)
        for name in SHAPES:
            menu.addAction(name.capitalize(), partial(self._start_from, name))
        controls = VoicingControls(document, self)
        self.terms = controls.field("terms", bend=3, label_px=0, value_px=46)
        self.terms.setFixedWidth(230)
        self.lanczos = controls.switch("lanczos")
        self.tools = Toolbar(self.pens, self.snap, self.shapes, None, self.terms, self.lanczos)
        self.setLayout(column(self.view))

        self.view.pressed.connect(moment.settle)
        self.view.drawn.connect(self._draw)
        self.view.released.connect(self._refresh)
        moment.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        timbre, frame = self._document.timbre, self._moment.frame
        if timbre is not self._fitted and self.view.gesture is None:
            self._fitted = timbre
            loudest = series_at(timbre, loudest_moment_s(timbre))
            self.view.fit(float(np.abs(loudest.samples(_PEAK_POINTS)).max()))
        self.view.show_period(series_at(frame, 0), frame.outline, series_at(self._moment.heard, 0))
        terms = min(timbre.voicing.terms, timbre.partials)
        text = f"{terms} term{'s' * (terms > 1)}, RMS error {self.view.rms_error:.3g}"
        if timbre.partner:
            text = "the blend, over the sound that you edit"
        elif self.view.rms_error < 1e-9:
            text = "" if timbre.is_harmonic else "partials drawn as if harmonic"
        self.view.set_corner_text(text)

    def _draw(self, samples: Floats, gesture: object) -> None:
        drawn = timbre_from_period(samples, harmonics=MAX_PARTIALS, method="linear")
        self._replace_period(self.view.tool, drawn, gesture)

    def _start_from(self, name: str) -> None:
        self._moment.settle()
        self._replace_period(name.capitalize(), shape(name), None)

    def _replace_period(self, label: str, period: Timbre, gesture: object) -> None:
        time_s = self._document.cursor_s
        self._moment.edit(label, lambda timbre: with_period(timbre, period, time_s), gesture)
