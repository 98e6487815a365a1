"""Brings in a source from a file or pasted cells, with the channels that the user chooses."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication, QWidget

from analysis.arrays import Floats
from analysis.progress import Progress
from analysis.sbf.nodes import checked_nodes
from analysis.sbf.restoration import Kind, Part
from ui.panels.transients.sources.loading import Choices, Loaded, Origin, load
from ui.panels.transients.sources.preview import Preview
from ui.panels.transients.sources.source import Source, from_response
from ui.shell import Shell
from ui.widgets.controls import boxed, button, combo, label, row

_CHANNEL_PX = 120


class Opener(QObject):
    opened = Signal(object)  # a Source

    def __init__(self, shell: Shell, parent: QWidget) -> None:
        super().__init__(parent)
        self._shell, self._parent = shell, parent
        self.restoring: tuple[Part, Kind] = ("imag", "impulse")
        self._source: Source | None = None
        self._loaded: Loaded | None = None  # the file or cells behind the source
        self._previewed: Loaded | None = None  # the same, or a table that could not be read yet
        self._request = object()  # a slow file must not replace what was opened after it
        self.preview = Preview(parent)
        self.preview.chosen.connect(self._read_again)
        self.columns_button = button("Columns…", "See and change how it was read", self._preview)
        self.output = combo("Output", "The channel that is measured", (), self._choose_channels)
        tip = "The channel that drives it, such as a hammer, for their transfer function"
        self.input = combo("Input", tip, (), self._choose_channels)
        for menu in (self.output, self.input):
            menu.setFixedWidth(_CHANNEL_PX)
        self.channels = boxed(row(label("Output"), self.output, label("Input"), self.input))
        self._show_controls()

    @property
    def path(self) -> Path | None:
        origin = self._loaded.origin if self._loaded else None
        return origin if isinstance(origin, Path) else None

    def ask(self) -> None:
        if path := self._shell.ask_open_path(self._parent, "Open a transient"):
            self.read(path, Choices())

    def paste(self) -> None:
        if text := QApplication.clipboard().text():
            self.read(text, Choices())
        else:
            self._shell.warn("copy columns of times and values first; the clipboard has no text")

    def take_samples(self, samples: Floats, rate_hz: float, name: str) -> None:
        def work(_progress: Progress) -> Source:
            times_s = np.arange(len(samples)) / rate_hz
            return Source(name, *checked_nodes(times_s, np.array(samples)))

        self._shell.jobs.run("Reading", work, self.start, key=(self, "read"))

    def read(self, origin: Origin, choices: Choices, earlier: Loaded | None = None) -> None:
        request = self._request = object()

        def done(loaded: Loaded) -> None:
            if request is self._request:
                self._take(loaded)

        work = partial(load, origin, choices, self.restoring, earlier=earlier)
        self._shell.jobs.run("Reading", work, done, key=(self, "read"))

    def restore_again(self, restoring: tuple[Part, Kind]) -> None:
        before, self.restoring = self._source, restoring
        if not (before and (measured := before.measured)):
            return

        def work(progress: Progress) -> Source:
            again = from_response(before.name, measured, *restoring, progress)
            return replace(again, assumptions=before.assumptions, system=before.system)

        def done(source: Source) -> None:
            if self._source and self._source.measured is measured:
                self.start(source, self._loaded)
                self._shell.warn(source.warnings)

        self._shell.jobs.run("Restoring", work, done, key=(self, "restore"))

    def start(self, source: Source, loaded: Loaded | None = None) -> None:
        self._source, self._loaded, self._request = source, loaded, object()
        self._show_controls()
        self.opened.emit(source)

    def _choose_channels(self, _index: int) -> None:
        if loaded := self._loaded:
            output, drive = self.output.currentData(), self.input.currentData()
            if output == drive and drive != loaded.choices.input_column:
                output = None  # the first channel is often the hammer; another becomes the output
            elif output == drive:
                drive = None
            choices = replace(loaded.choices, value_column=output, input_column=drive)
            self.read(loaded.origin, choices, loaded)

    def _read_again(self, choices: Choices) -> None:
        if self._previewed:
            self.read(self._previewed.origin, choices, self._previewed)

    def _take(self, loaded: Loaded) -> None:
        """What could not be read leaves the source as it was."""
        if loaded.source:
            self.start(loaded.source, loaded)
        self._show_controls()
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

    def _show_controls(self) -> None:
        loaded = self._loaded
        self.columns_button.setVisible(bool(loaded and loaded.table))
        self.channels.setVisible(bool(loaded and len(loaded.channels) > 1))
        if loaded:
            mixed = [(None, "all channels")] * loaded.is_audio
            for menu, first, chosen in (
                (self.output, mixed, loaded.value_column),
                (self.input, [(None, "none")], loaded.choices.input_column),
            ):
                menu.clear()
                for column, name in (*first, *loaded.channels):
                    menu.addItem(name, column)
                menu.setCurrentIndex(max(0, menu.findData(chosen)))
