"""Makes Tab follow the layout, and not the order in which the controls were made."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSpinBox,
    QComboBox,
    QFormLayout,
    QGridLayout,
    QLayout,
    QLineEdit,
    QSplitter,
    QWidget,
)
from shiboken6 import isValid


def focus_next(window: QWidget, focus: QWidget | None, *, forwards: bool) -> None:
    stops = list(_stops(window))
    while focus is not None and focus not in stops:
        focus = focus.parentWidget() if isValid(focus) else None
    place = 0 if focus is None else stops.index(focus) + (1 if forwards else -1)
    reasons = Qt.FocusReason
    reason = reasons.TabFocusReason if forwards else reasons.BacktabFocusReason
    stops[place % len(stops)].setFocus(reason)


def _is_stop(widget: QWidget) -> bool:
    """Of a group of buttons only the one that is down; the arrow keys reach the others."""
    if isinstance(widget, QAbstractButton) and widget.group():
        return widget.isChecked() or widget.hasFocus()
    return bool(widget.focusPolicy() & Qt.FocusPolicy.TabFocus) and widget.focusProxy() is None


def _stops(widget: QWidget) -> Iterator[QWidget]:
    if _is_stop(widget):
        yield widget
    if isinstance(widget, QAbstractSpinBox | QComboBox | QLineEdit):
        return
    layout = widget.layout()
    is_rows = layout is not None and not widget.isWindow()
    placed = list(_members(layout)) if layout and is_rows else []
    children = widget.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
    loose = [child for child in children if child not in placed and not child.isWindow()]
    if isinstance(widget, QSplitter):
        loose = [
            each
            for index, size in enumerate(widget.sizes())
            if size and (each := widget.widget(index))
        ]
    else:
        loose = sorted(loose, key=partial(_reading_place, among=loose))
    for child in (*placed, *loose):
        if child.isVisible() and child.isEnabled():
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
