"""The Export menu."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QWidget

from presets.exchange.transient_csv import write_modes, write_spectrum, write_transient
from synth.atomic_file import atomic_write, is_same_file
from ui.panels.transients.plots.graph import Graph
from ui.panels.transients.plots.pictures import picture
from ui.panels.transients.results import Fitted, Results
from ui.shell import Shell

Writer = Callable[[Path], None]


class ExportMenu(QMenu):
    """Call `offer` with what is on screen before it opens."""

    table_saved = Signal(str)

    def __init__(self, shell: Shell, parent: QWidget) -> None:
        super().__init__(parent)
        self._shell, self._parent = shell, parent
        self._stem = ""
        self._opened: Path | None = None

    def offer(
        self,
        results: Results | None,
        fitted: Fitted | None,
        plots: Mapping[str, Sequence[Graph]],
        opened: Path | None,
    ) -> None:
        self.clear()
        self._stem, self._opened = opened.stem if opened else "transient", opened
        tables: dict[str, Writer | None] = dict.fromkeys(("Spectrum", "Nodes", "Modes", "Restored"))
        if results:
            samples = partial(write_transient, results.node_times_s, results.node_values)
            tables["Spectrum"] = partial(write_spectrum, results.spectrum)
            tables["Restored" if results.source.measured else "Nodes"] = samples
            if back := results.restored:
                tables["Restored"] = partial(write_transient, back.times_s, back.values)
        if fitted and fitted.fit.modes:
            tables["Modes"] = partial(write_modes, fitted.fit)
        for name, write in tables.items():
            action = self.addAction(f"{name} as CSV…", partial(self._save_table, name, write))
            action.setEnabled(write is not None)
        self.addSeparator()
        for name, graphs in plots.items():
            for kind in ("PNG", "SVG"):
                save = partial(self._save_plot, name, kind, graphs)
                self.addAction(f"{name} plot as {kind}…", save).setEnabled(bool(graphs[0].curves))

    def _save_table(self, name: str, write: Writer | None) -> None:
        if write and (path := self._ask(name, "CSV")):
            self._save(path, write, partial(self.table_saved.emit, name))

    def _save_plot(self, name: str, kind: str, graphs: Sequence[Graph]) -> None:
        if path := self._ask(name, kind):
            self._save(path, partial(_write_bytes, picture(graphs, as_svg=kind == "SVG")))

    def _ask(self, name: str, kind: str) -> Path | None:
        suggestion = f"{self._stem}-{name.lower()}.{kind.lower()}"
        filters = f"{kind} (*.{kind.lower()})"
        return self._shell.ask_save_path(
            self._parent, f"Export {name.lower()}", suggestion, filters
        )

    def _save(self, path: Path, write: Writer, then: Callable[[], object] = lambda: None) -> None:
        def saved(_result: None) -> None:
            self._shell.say(f"Saved {path.name}")
            then()

        if is_same_file(self._opened, path):
            self._shell.warn(f"{path.name} is the file being read; choose another name")
        else:
            self._shell.jobs.run("", lambda _: write(path), saved)


def _write_bytes(data: bytes, path: Path) -> None:
    with atomic_write(path) as file:
        file.write(data)
