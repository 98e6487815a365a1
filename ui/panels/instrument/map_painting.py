"""Draws the map: a keyboard's stripes, the notes, and the marks."""

from collections import Counter
from collections.abc import Callable, Sequence

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from synth.instrument import KEYS, TOP_VELOCITY, Note
from ui import theme
from ui.panels.instrument.gaps import Spot

_RADIUS_PX = 6.5
_BLACK_KEYS = (1, 3, 6, 8, 10)
_CROSS_PX = 5

Locate = Callable[[float, float], QPointF]  # from a key and a velocity


def paint_keys(painter: QPainter, at: Locate, area: QRectF, held: set[int]) -> None:
    for key in range(KEYS):
        if key in held or key % 12 not in _BLACK_KEYS:
            left, right = at(key - 0.5, 0).x(), at(key + 0.5, 0).x()
            shade = theme.colour(*((theme.ACCENT, 0.18) if key in held else (theme.TEXT, 0.035)))
            painter.fillRect(QRectF(left + 0.5, area.top(), right - left - 1, area.height()), shade)


def paint_notes(painter: QPainter, at: Locate, notes: Sequence[Note]) -> None:
    """A recording is a dot and a drawn timbre a square. A number counts takes at one spot."""
    takes = Counter((note.key, note.velocity) for note in notes)
    doubted = {(note.key, note.velocity) for note in notes if note.doubt}
    radius = _radius(at)
    for note in notes:
        spot = note.key, note.velocity
        box = _around(at(*spot), radius)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.colour(theme.WARNING if spot in doubted else theme.ACCENT))
        corner = radius if note.timbre.recording else 1.5
        painter.drawRoundedRect(box, corner, corner)
        if mark := "?" * (spot in doubted) or str(takes[spot]) * (takes[spot] > 1):
            painter.setPen(theme.colour(theme.PLOT))
            painter.drawText(box.adjusted(-4, -4, 4, 4), Qt.AlignmentFlag.AlignCenter, mark)


def paint_rings(painter: QPainter, at: Locate, spots: Sequence[Spot]) -> None:
    """The first is the chosen note."""
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for rank, spot in enumerate(spots):
        painter.setPen(QPen(theme.colour(theme.TEXT, 0.35 if rank else 1), 1.5))
        painter.drawEllipse(_around(at(*spot), _radius(at) + 3))


def paint_gap(painter: QPainter, at: Locate, gap: Spot) -> None:
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setPen(QPen(theme.colour(theme.DIM), 1.2, Qt.PenStyle.DotLine))
    painter.drawEllipse(ring := _around(at(*gap), _radius(at) + 1))
    height = painter.fontMetrics().height()
    top = ring.top() - height if gap.velocity < TOP_VELOCITY / 2 else ring.bottom()
    caption = QRectF(ring.center().x() - 100, top, 200, height)
    painter.drawText(caption, Qt.AlignmentFlag.AlignCenter, "record next")


def paint_cross(painter: QPainter, centre: QPointF) -> None:
    painter.setPen(QPen(theme.colour(theme.TEXT), 1))
    for arm in (QPointF(_CROSS_PX, 0), QPointF(0, _CROSS_PX)):
        painter.drawLine(centre - arm, centre + arm)


def _radius(at: Locate) -> float:
    return min(max((at(1, 0) - at(0, 0)).x() * 0.55, 3), _RADIUS_PX * theme.magnification())


def _around(centre: QPointF, radius: float) -> QRectF:
    return QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius)
