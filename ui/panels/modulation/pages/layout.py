"""The one form that the pages share: groups of controls under headings."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QPoint, QTimer
from PySide6.QtWidgets import QBoxLayout, QScrollArea, QWidget

from ui import theme
from ui.widgets.controls import Item, column, label, scrolling

SHORT_TIMES = 3.0  # a bend that gives short times and small depths most of the slider


def groups(members: Mapping[str, Sequence[Item]]) -> QBoxLayout:
    items: list[Item] = []
    for title, controls in members.items():
        items += [label(title, "heading")] * bool(title) + [*controls, theme.GAP]
    content = column(*items, None, spacing=theme.HAIR)
    content.setContentsMargins(0, 0, theme.HAIR, 0)
    return column(scrolling(content))


def scroll_towards(page: QWidget, position: QPoint) -> None:
    """While something is carried over its top or bottom edge, a page moves on."""
    for area in page.findChildren(QScrollArea):
        at, bar = area.mapFromGlobal(position), area.verticalScrollBar()
        if 0 <= at.x() < area.width() and at.y() >= 0:
            way = (at.y() > area.height() - theme.WIDE) - (at.y() < theme.WIDE)
            bar.setValue(bar.value() + way * theme.GAP)


def scroll_to_end(page: QWidget, *, bottom: bool) -> None:
    for area in page.findChildren(QScrollArea):
        bar = area.verticalScrollBar()
        # A page that has just been built is laid out only after this event.
        QTimer.singleShot(0, bar, lambda bar=bar: bar.setValue(bar.maximum() * bottom))


def empty(layout: QBoxLayout) -> None:
    while item := layout.takeAt(0):
        if isinstance(old := item.widget(), QWidget):
            old.hide()
            old.deleteLater()
