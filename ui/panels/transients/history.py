"""Undo for the workspace. Placed points and a measurement each have steps of their own."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

from PySide6.QtCore import QObject, Signal

Subject = Literal["points", "measurement"]


class _Step(NamedTuple):
    label: str
    put: Callable[[Any], object]
    before: object
    after: object


class History(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._of_points: tuple[list[_Step], list[_Step]] = ([], [])
        self._done: list[_Step] = []
        self._undone: list[_Step] = []

    def turn_to(self, subject: Subject) -> None:
        """A measurement starts without steps; the points keep theirs."""
        self._done, self._undone = self._of_points if subject == "points" else ([], [])
        self.changed.emit()

    def record(
        self, label: str, put: Callable[[Any], object], before: object, after: object
    ) -> None:
        """put: brings back either state."""
        self._done.append(_Step(label, put, before, after))
        self._undone.clear()
        self.changed.emit()

    @property
    def undo_label(self) -> str | None:
        return self._done[-1].label if self._done else None

    @property
    def redo_label(self) -> str | None:
        return self._undone[-1].label if self._undone else None

    def undo(self) -> None:
        if self._done:
            self._undone.append(step := self._done.pop())
            step.put(step.before)
            self.changed.emit()

    def redo(self) -> None:
        if self._undone:
            self._done.append(step := self._undone.pop())
            step.put(step.after)
            self.changed.emit()
