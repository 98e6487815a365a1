"""Makes Tab follow the layout, and not the order in which the controls were made."""

from collections.abc import Iterator
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QGridLayout, QLayout, QSplitter, QWidget


def follow_layout(window: QWidget) -> None:
    for one, following in pairwise(_stops(window)):
        QWidget.setTabOrder(one, following)


def _stops(widget: QWidget) -> Iterator[QWidget]:
    if widget.focusPolicy() & Qt.FocusPolicy.TabFocus and widget.focusProxy() is None:
        yield widget
    layout = widget.layout()
    is_rows = layout is not None and not widget.isWindow()
    placed = list(_members(layout)) if layout and is_rows else []
    children = widget.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
    loose = [child for child in children if child not in placed and not child.isWindow()]
    if isinstance(widget, QSplitter):
        loose.sort(key=widget.indexOf)
    else:
        loose.sort(key=lambda child: _reading_place(child, loose))
    for child in (*placed, *loose):
        if child.isVisible():
            yield from _stops(child)


def _members(layout: QLayout) -> Iterator[QWidget]:
    items = [item for index in range(layout.count()) if (item := layout.itemAt(index))]
    if isinstance(layout, QGridLayout | QFormLayout):
        items.sort(key=lambda item: (item.geometry().center().y() // 8, item.geometry().x()))
    for item in items:
        if widget := item.widget():
            yield widget
        elif inner := item.layout():
            yield from _members(inner)


def _reading_place(widget: QWidget, among: list[QWidget]) -> tuple[int, int]:
    """Its line, which is that of the highest widget beside it, and then its x."""
    middle = widget.geometry().center().y()
    beside = [each.y() for each in among if each.isVisible() and _spans(each, middle)]
    return min(beside, default=widget.y()), widget.x()


def _spans(widget: QWidget, y: int) -> bool:
    return widget.y() <= y < widget.y() + widget.height()
