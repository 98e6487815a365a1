"""The amplitude bars and the phase strip, with mute, solo and a readout."""

from dataclasses import replace
from functools import partial

import numpy as np

from analysis.arrays import Floats, to_db
from analysis.notes import midi_to_hz, note_name
from synth.frames import coefficients_at, loudest_moment_s
from synth.timbre import Timbre
from ui.document import Document
from ui.panels.design.moment import Moment
from ui.playback import Playback
from ui.widgets.amplitude_bars import AmplitudeBars
from ui.widgets.controls import ElidedLabel, Segments, column, toggle
from ui.widgets.pane import Toolbar, View
from ui.widgets.phase_strip import PhaseStrip

_SHOWN_PHASE_RANGE = 1e-5  # below this share of the strongest partial, a phase is only noise


class HarmonicsPanel(View):
    def __init__(self, document: Document, playback: Playback, moment: Moment) -> None:
        super().__init__()
        self._playback, self._document, self._moment = playback, document, moment
        self._hovered = 0
        self._fitted: Timbre | None = None
        self.bars, self.phases = AmplitudeBars(), PhaseStrip()
        self.phases.setFixedHeight(36)
        scales = {"dB": "Show levels in decibels", "Linear": "Show plain amplitudes"}
        self.scale = Segments(scales, lambda scale: self.bars.set_db(scale == "dB"))
        self.mute = toggle(
            "Mute",
            "Silence the selected harmonic (M, or right-click a bar)",
            lambda _: self._toggle("muted", self._document.selected),
        )
        self.solo = toggle(
            "Solo",
            "Hear only the soloed harmonics (Shift+M)",
            lambda _: self._toggle("soloed", self._document.selected),
        )
        self.readout = ElidedLabel("dim")
        self.tools = Toolbar(self.scale, self.mute, self.solo, self.readout)
        self.setLayout(column((self.bars, 1), self.phases, spacing=2))

        for strip in (self.bars, self.phases):
            strip.pressed.connect(moment.settle)
            strip.released.connect(self._refresh)
            strip.chosen.connect(self._document.select_partial)
            strip.hovered.connect(self._hover)
            strip.zoomed.connect(self._zoom)
        self.bars.painted.connect(self._paint_amplitudes)
        self.bars.mute_wanted.connect(partial(self._toggle, "muted"))
        self.bars.solo_wanted.connect(partial(self._toggle, "soloed"))
        self.phases.painted.connect(self._paint_phases)
        moment.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        timbre, moment, selected = self._document.timbre, self._moment, self._document.selected
        for strip in (self.bars, self.phases):
            strip.selected, strip.editable = selected, moment.editable
        if timbre is not self._fitted and self.bars.gesture is None:
            self._fitted = timbre
            self.bars.fit(float(np.abs(coefficients_at(timbre, loudest_moment_s(timbre))).max()))
        amplitudes = np.abs(moment.coefficients)
        self.bars.show_amplitudes(amplitudes, moment.heard_amplitudes)
        sounding = amplitudes > _SHOWN_PHASE_RANGE * amplitudes.max()
        self.phases.show_phases(np.degrees(moment.phases), sounding)
        self.mute.setChecked(selected in timbre.muted)
        self.solo.setChecked(selected in timbre.soloed)
        self._hover(self._hovered)

    def _hover(self, number: int) -> None:
        self._hovered, number = number, number or self._document.selected
        ratios, note = self._document.timbre.ratios, self._playback.last_note
        ratio = ratios[number - 1] if number <= len(ratios) else ratios.max() + number - len(ratios)
        amplitude = abs(self._moment.coefficients[number - 1])
        level = f"{to_db(amplitude):.1f} dB ({amplitude:.3g})" if amplitude else "silent"
        parts = [
            f"n = {number}" + (f" (ratio {ratio:.3f})" if abs(ratio - number) > 5e-4 else ""),
            f"{ratio * midi_to_hz(note):.1f} Hz at {note_name(note)}",
            level,
            f"{np.degrees(self._moment.phases[number - 1]):.0f}°",
        ]
        self.readout.setText("  ·  ".join(parts))

    def _zoom(self, left: float, right: float) -> None:
        for strip in (self.bars, self.phases):
            strip.show_range(left, right)
            strip.redraw()

    def _paint_amplitudes(self, numbers: np.ndarray, amplitudes: Floats, gesture: object) -> None:
        wanted = amplitudes * np.exp(1j * self._moment.phases[numbers - 1])
        self._moment.set_partials("Amplitude", numbers, wanted, gesture)

    def _paint_phases(self, numbers: np.ndarray, degrees: Floats, gesture: object) -> None:
        self._moment.phases[numbers - 1] = np.radians(degrees)
        wanted = np.abs(self._moment.coefficients[numbers - 1]) * np.exp(1j * np.radians(degrees))
        self._moment.set_partials("Phase", numbers, wanted, gesture)

    def _toggle(self, which: str, number: int) -> None:
        self._document.select_partial(number)
        self._document.apply(
            "Mute" if which == "muted" else "Solo",
            lambda timbre: replace(timbre, **{which: getattr(timbre, which) ^ {number}}),
        )
