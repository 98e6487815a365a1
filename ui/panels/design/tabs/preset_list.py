"""A list of presets with their periods. Only those that come into view are loaded for that."""

from contextlib import suppress

import numpy as np
from PySide6.QtCore import QPointF, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QIcon, QPainter, QPaintEvent, QPen, QPixmap
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from analysis.arrays import Floats
from analysis.errors import SinewrightError
from presets.library import Preset
from synth.edits.waveform import series_at
from synth.frames import loudest_moment_s
from ui import theme
from ui.jobs import Jobs
from ui.widgets.controls import described

_THUMBNAIL = QSize(52, 22)
_THUMBNAIL_SCALE = 2  # sharp on dense screens too


class PresetList(QListWidget):
    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        described(self, "Sounds")
        self.setIconSize(_THUMBNAIL)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._jobs = jobs
        self._undrawn: dict[int, Preset] = {}  # by row

    def show_presets(self, presets: list[Preset]) -> None:
        with QSignalBlocker(self):  # the selection moves as rows vanish, and would pick each
            self.clear()
        blank = _thumbnail(np.zeros(0))
        for preset in presets:
            self.addItem(QListWidgetItem(blank, preset.name))
        self._undrawn = dict(enumerate(presets))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        undrawn, view = self._undrawn, self.viewport().rect()
        rows = [row for row in undrawn if self.visualItemRect(self.item(row)).intersects(view)]
        wanted = {row: undrawn.pop(row) for row in rows}

        def draw(periods: dict[int, Floats]) -> None:
            for row, period in periods.items() if undrawn is self._undrawn else ():
                self.item(row).setIcon(_thumbnail(period))

        if wanted:
            self._jobs.run("", lambda _: {row: _period(each) for row, each in wanted.items()}, draw)


def _period(preset: Preset) -> Floats:
    with suppress(SinewrightError):  # a damaged one is named when it is picked
        timbre, points = preset.load(), _THUMBNAIL_SCALE * _THUMBNAIL.width()
        period = series_at(timbre, loudest_moment_s(timbre)).samples(points)
        return period / (np.abs(period).max() or 1)
    return np.zeros(0)


def _thumbnail(period: Floats) -> QIcon:
    picture = QPixmap(_THUMBNAIL * _THUMBNAIL_SCALE)
    picture.fill(Qt.GlobalColor.transparent)
    heights = picture.height() * (0.5 - 0.38 * period)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(theme.colour(theme.ACCENT), _THUMBNAIL_SCALE))
        painter.drawPolyline([QPointF(x, y) for x, y in enumerate(heights)])
    return QIcon(picture)
