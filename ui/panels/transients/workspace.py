"""The Transients workspace: where a source comes in, and what is computed when."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from analysis.arrays import Floats
from analysis.errors import SinewrightError
from analysis.progress import Progress
from analysis.sbf.nodes import checked_nodes
from synth.sources.struck import placement, timbre_from_modes
from ui.panels.transients.exports import ExportMenu
from ui.panels.transients.loading import Choices, Loaded, Origin, load
from ui.panels.transients.modes_panel import ModesPanel
from ui.panels.transients.preview import Preview, summary
from ui.panels.transients.results import Fitted, Options, Results, compute, find_modes
from ui.panels.transients.source import EXAMPLES, Source, from_points, from_response
from ui.panels.transients.spectrum_panel import SpectrumPanel
from ui.panels.transients.time_graph import POINTS_TIP
from ui.panels.transients.time_panel import TimePanel
from ui.shell import Shell
from ui.widgets.controls import ElidedLabel, button, column, menu_button, row
from ui.wording import capitalised, sentence

_EMPTY = (
    "Open an oscilloscope file, a table or a recording of a hit,\n"
    "paste cells, place points, or try one of the examples."
)


class TransientsWorkspace(QWidget):
    design_wanted = Signal(object)  # a timbre

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell = shell
        self.source: Source | None = None
        self.results: Results | None = None
        self.fitted: Fitted | None = None
        self._loaded: Loaded | None = None  # the file or cells behind the source
        self._previewed: Loaded | None = None  # the same, or a table that could not be read yet
        self._request = object()  # a slow file must not replace what was opened after it

        self.examples_menu, self.export_menu = QMenu(self), ExportMenu(shell, self)
        for name in EXAMPLES:
            self.examples_menu.addAction(name, partial(self._open_example, name))
        self.export_menu.aboutToShow.connect(self._offer_exports)
        self.open_button = button("Open…", "A table, a frequency response or audio", self._ask)
        self.paste_button = button("Paste", "Cells from a spreadsheet (Ctrl+V)", self._paste)
        self.points_button = button("Place points", POINTS_TIP, self._open_points)
        self.examples_button = menu_button("Examples", "With exact curves", self.examples_menu)
        self.caption = ElidedLabel("dim")
        self.clear_button = button(
            "Clear points", "Start again; Ctrl+Z undoes it", self._clear_points
        )
        self.columns_button = button("Columns…", "See and change how it was read", self._preview)
        self.export_button = menu_button("Export", "Save tables and plots", self.export_menu)
        self.time, self.spectrum, self.modes = TimePanel(), SpectrumPanel(), ModesPanel()
        self.preview = Preview(self)

        sources = (self.open_button, self.paste_button, self.points_button, self.examples_button)
        actions = (self.clear_button, self.columns_button, self.export_button)
        plots = column((self.time, 1), (self.spectrum, 1), spacing=8)
        body = row((plots, 1), self.modes, spacing=12)
        top = row(*sources, 6, (self.caption, 1), *actions)
        self.setLayout(column(top, (body, 1), spacing=8))
        self.time.graph.set_empty_text(_EMPTY)
        self.spectrum.graph.set_empty_text("Its spectrum appears here.")
        self._show_controls()

        self.time.changed.connect(self._compute)
        self.time.sliding.connect(partial(self._compute, interrupts=False))
        self.time.restoring_changed.connect(self._restore_again)
        self.time.graph.edited.connect(self._follow_points)
        self.time.graph.settled.connect(self._fit)
        self.spectrum.changed.connect(self._compute)
        self.modes.changed.connect(self._fit)
        self.modes.play_wanted.connect(self._play)
        shell.tick.connect(self.modes.notice_cancelling)
        self.export_menu.table_saved.connect(self._notice_saving)
        self.preview.chosen.connect(self._read_again)
        paste = QShortcut(QKeySequence.StandardKey.Paste, self, self._paste)
        paste.setContext(Qt.ShortcutContext.WindowShortcut)

    @property
    def has_unsaved_points(self) -> bool:
        return self.time.graph.has_unsaved_points

    def open_file(self, path: str | Path) -> None:
        """A table of a transient or of a frequency response, or audio."""
        self._read(Path(path), Choices())

    def open_samples(self, samples: Floats, rate_hz: float, name: str) -> None:
        def work(_progress: Progress) -> Source:
            times_s = np.arange(len(samples)) / rate_hz
            return Source(name, *checked_nodes(times_s, np.array(samples)))

        self._shell.jobs.run("Reading", work, self._start, key=(self, "read"))

    def _ask(self) -> None:
        if path := self._shell.ask_open_path(self, "Open a transient"):
            self.open_file(path)

    def _paste(self) -> None:
        if text := QApplication.clipboard().text():
            self._read(text, Choices())
        else:
            self._shell.warn("copy columns of times and values first; the clipboard has no text")

    def _open_example(self, name: str) -> None:
        self.time.response.choose("Impulse")
        self.time.part.choose("Imaginary")
        self._start(EXAMPLES[name](name))

    def _open_points(self) -> None:
        self._start(from_points(self.time.graph.times_s, self.time.graph.values))
        self.time.graph.setFocus()

    def _clear_points(self) -> None:
        self.time.graph.clear_points()
        self._open_points()

    def _notice_saving(self, table: str) -> None:
        if table == "Nodes" and self.source and self.source.is_drawn:
            self.time.graph.has_unsaved_points = False

    def _follow_points(self) -> None:
        self.source = from_points(self.time.graph.times_s, self.time.graph.values)
        self._show_controls()
        self._compute(interrupts=False)

    def _read(self, origin: Origin, choices: Choices, earlier: Loaded | None = None) -> None:
        request = self._request = object()

        def done(loaded: Loaded) -> None:
            if request is self._request:
                self._take(loaded)

        work = partial(load, origin, choices, self.time.restoring, earlier=earlier)
        self._shell.jobs.run("Reading", work, done, key=(self, "read"))

    def _read_again(self, choices: Choices) -> None:
        if self._previewed:
            self._read(self._previewed.origin, choices, self._previewed)

    def _take(self, loaded: Loaded) -> None:
        """What could not be read leaves the source as it was."""
        if loaded.source:
            self._start(loaded.source, loaded)
        if self.preview.isVisible() or (loaded.table and not loaded.source):
            self._preview(loaded)
        elif loaded.source:
            self._shell.warn(loaded.source.warnings)
        else:
            retry = ("Choose the delimiter…", partial(self._preview, loaded))
            self._shell.warn(loaded.problem, [retry])

    def _preview(self, loaded: Loaded | None = None) -> None:
        self._previewed = loaded or self._loaded
        if self._previewed:
            self.preview.display(self._previewed)
            self.preview.open()

    def _restore_again(self) -> None:
        before, restoring = self.source, self.time.restoring
        if not (before and (measured := before.measured)):
            return

        def work(progress: Progress) -> Source:
            again = from_response(before.name, measured, *restoring, progress)
            return replace(again, assumptions=before.assumptions, system=before.system)

        def done(source: Source) -> None:
            if self.source and self.source.measured is measured:
                self._start(source, self._loaded)
                self._shell.warn(source.warnings)

        self._shell.jobs.run("Restoring", work, done, key=(self, "restore"))

    def _start(self, source: Source, loaded: Loaded | None = None) -> None:
        self.source, self._loaded, self._request = source, loaded, object()
        self.results = None
        for graph in (self.time.graph, self.spectrum.graph):
            graph.set_empty_text("")
        self.time.start(source)
        self.spectrum.start(source)
        self._show_controls()
        self._fit()
        self._compute()

    def _show_controls(self) -> None:
        source = self.source
        for control in (self.time.controls, self.spectrum.controls, self.export_button, self.modes):
            control.setEnabled(source is not None)
        self.clear_button.setVisible(bool(source and source.is_drawn))
        self.columns_button.setVisible(bool(self._loaded and self._loaded.table))
        if source:
            hint = "click to place a point, drag to move it, right-click to remove it"
            notes = (hint,) if source.is_drawn else source.assumptions
            self.caption.setText("  ·  ".join((source.name, summary(source), *notes)))

    def _compute(self, *, interrupts: bool = True) -> None:
        if not self.source:
            return
        options = Options(
            threshold=self.time.threshold.value,
            tail=self.time.chosen_tail,
            restored_from=self.time.restored_from,
            lowest_hz=self.spectrum.lowest.value,
            highest_hz=self.spectrum.highest.value,
            per_decade=self.spectrum.per_decade.value(),
            linear=self.spectrum.is_linear,
            with_fft=self.spectrum.fft.isChecked(),
        )
        self.time.display(self.source, self.results, self.fitted)
        work = partial(compute, self.source, options)
        self._shell.jobs.run(
            "Transforming", work, self._show, key=(self, "compute"), interrupts=interrupts
        )

    def _show(self, results: Results) -> None:
        if self.source:
            self.results = results
            self.time.display(self.source, results, self.fitted)
            self.spectrum.display(results)

    def _fit(self) -> None:
        if not self.source:
            return
        self.fitted = None
        work = partial(find_modes, self.source, self.modes.chosen_count)
        job = self._shell.jobs.run(
            "Fitting modes",
            work,
            self._show_modes,
            lambda cause: self.modes.show_text(sentence(cause)),
            key=(self, "fit"),
        )
        self.modes.wait_for(job)

    def _show_modes(self, fitted: Fitted) -> None:
        if self.source:
            self.fitted = fitted
            self.modes.show_fit(fitted.fit)
            self.time.display(self.source, self.results, fitted)

    def _play(self) -> None:
        if not self.fitted:
            return
        name = path.stem if (path := self._opened()) else self.fitted.source.name
        try:
            timbre = timbre_from_modes(self.fitted.fit, name=name)
        except SinewrightError as error:
            self._shell.warn(str(error))
            return
        self.design_wanted.emit(timbre)
        if notes := "; ".join(placement(self.fitted.fit).notes):
            self._shell.say(capitalised(notes))

    def _opened(self) -> Path | None:
        origin = self._loaded.origin if self._loaded else None
        return origin if isinstance(origin, Path) else None

    def _offer_exports(self) -> None:
        spectra = [self.spectrum.graph, self.spectrum.phase_graph]
        plots = {
            "Transient": [self.time.graph],
            "Spectrum": [graph for graph in spectra if not graph.isHidden()],
        }
        self.export_menu.offer(self.results, self.fitted, plots, self._opened())
