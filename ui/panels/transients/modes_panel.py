"""The table of modes, and the button that makes them an instrument."""

import math

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from analysis.sbf import ModeFit
from ui import theme
from ui.jobs import Job
from ui.panels.transients.quantities import written
from ui.widgets.controls import button, column, combo, described, label, row, set_role

_COUNTS = (None, 1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 24, 32, 48, 64)
_COLUMNS = {
    "Frequency": "The natural frequency",
    "Damping": "The damping ratio. 1 is a plain decay.",
    "Amplitude": "At the onset, in the values' unit",
    "Phase": "Of a cosine, at the onset",
    "Share": "Of the modes' energy",
}
_WIDTH_PX = 350
_NEGLIGIBLE = 1e-6
_MINOR_SHARE = 0.01


class ModesPanel(QWidget):
    changed = Signal()
    play_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setFixedWidth(_WIDTH_PX)
        self._job: Job | None = None
        self.count = combo(
            "Number of modes",
            "How many damped oscillators to fit",
            [str(count or "As many as found") for count in _COUNTS],
            lambda _index: self.changed.emit(),
        )
        self.table = described(
            QTableWidget(0, len(_COLUMNS)), "Modes", "The damped oscillators, the strongest first"
        )
        for index, (name, tip) in enumerate(_COLUMNS.items()):
            heading = QTableWidgetItem(name)
            heading.setToolTip(tip)
            heading.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            self.table.setHorizontalHeaderItem(index, heading)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(21)
        self.table.setShowGrid(False)
        self.table.setWordWrap(False)
        self.table.setTabKeyNavigation(False)
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.summary = label(role="dim", wrap=True)
        self.play = button(
            "Play as instrument",
            "Make these modes the sound in Design, playable on every key",
            self.play_wanted.emit,
            primary=True,
        )
        heading_row = row(label("Modes", "heading"), None, self.count)
        self.setLayout(column(heading_row, (self.table, 1), self.summary, self.play, spacing=4))
        self.show_text("The resonances of the transient will be listed here.")

    @property
    def chosen_count(self) -> int | None:
        return _COUNTS[self.count.currentIndex()]

    def wait_for(self, job: Job) -> None:
        self._job = job
        self.show_text("Fitting modes…")

    def notice_cancelling(self) -> None:
        """A cancelled job calls nobody back."""
        if self._job and self._job.is_cancelled:
            self._job = None
            self.show_text("The fit was cancelled. Choose a number of modes to start it again.")

    def show_text(self, text: str) -> None:
        self.table.setRowCount(0)
        self.play.setEnabled(False)
        self.summary.setText(text)
        set_role(self.summary, "dim")

    def show_fit(self, fit: ModeFit) -> None:
        if not fit.modes:
            self.show_text("No mode stands out from the noise.")
            return
        ranked = sorted(zip(fit.shares, fit.modes, strict=True), key=lambda pair: -pair[0])
        self.table.setRowCount(len(ranked))
        for place, (share, mode) in enumerate(ranked):
            cells = (
                written(mode.natural_hz, "Hz", 5),
                written(round(mode.damping, 6), digits=3),
                written(mode.amplitude, digits=3),
                written(round(math.degrees(mode.phase_rad)), "°"),
                f"{share:.1%}",
            )
            for index, text in enumerate(cells):
                cell = QTableWidgetItem(text)
                cell.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                cell.setForeground(theme.colour(theme.TEXT if share >= _MINOR_SHARE else theme.DIM))
                self.table.setItem(place, index, cell)
        largest = max(mode.amplitude for mode in fit.modes)
        settled = fit.offset if abs(fit.offset) > _NEGLIGIBLE * largest else 0.0
        who = "1 mode explains" if len(ranked) == 1 else f"{len(ranked)} modes explain"
        self.summary.setText(
            f"{who} {fit.explained:.2%} of the signal.\n"
            f"Onset at {written(fit.start_s, 's')}, settling to {written(settled, digits=3)}."
        )
        set_role(self.summary, "warning" if fit.warnings else "dim")
        self.play.setEnabled(True)
