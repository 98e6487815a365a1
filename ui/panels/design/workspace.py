"""Lays out Design: three editors in a stack, and tabs beside them."""

from collections.abc import Callable

from PySide6.QtWidgets import QTabWidget, QWidget

from ui.document import Document
from ui.panels.design.harmonics_panel import HarmonicsPanel
from ui.panels.design.library_tab import LibraryTab
from ui.panels.design.moment import Moment
from ui.panels.design.motion_tab import MotionTab
from ui.panels.design.period_panel import PeriodPanel
from ui.panels.design.play_tab import PlayTab
from ui.panels.design.shape_tab import ShapeTab
from ui.panels.design.table_tab import TableTab
from ui.panels.design.time_panel import TimePanel
from ui.playback import Playback
from ui.shell import Shell
from ui.widgets.controls import column, described, row

_SIDE_PX = 296


class DesignWorkspace(QWidget):
    def __init__(
        self,
        shell: Shell,
        document: Document,
        playback: Playback,
        when_replaceable: Callable[[Callable[[], None]], None],
    ):
        """`when_replaceable(action)` runs the action once unsaved edits have been dealt with."""
        super().__init__()
        self.moment = moment = Moment(document, playback.player)
        self.period = PeriodPanel(document, moment)
        self.harmonics = HarmonicsPanel(document, playback, moment)
        self.time = TimePanel(document, moment)
        self.library = LibraryTab(shell, document, playback, when_replaceable)
        self.shape, self.play, self.motion = (
            ShapeTab(shell.jobs, document),
            PlayTab(document),
            MotionTab(shell, document),
        )
        self.table = TableTab(shell, moment)
        self.tabs = described(QTabWidget(), "Sound tools")
        self.tabs.tabBar().setAccessibleName("Sound tools")
        self.tabs.tabBar().setUsesScrollButtons(False)
        self.tabs.setFixedWidth(_SIDE_PX)
        pages = (self.library, self.shape, self.play, self.motion, self.table)
        for page, title in zip(pages, ("Sounds", "Shape", "Play", "Motion", "Table"), strict=True):
            self.tabs.addTab(page, title)
        editors = column((self.period, 8), (self.harmonics, 9), (self.time, 4), spacing=6)
        self.setLayout(row((editors, 1), self.tabs, spacing=12))
        shell.tick.connect(self._follow_playhead)

    def _follow_playhead(self) -> None:
        editors = (self.period.view, self.harmonics.bars, self.harmonics.phases, self.time.strip)
        if self.isVisible():
            self.moment.follow_playhead(dragging=any(each.gesture for each in editors))
