"""The sound being worked on, with its undo history. It knows nothing of Qt."""

from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from analysis.errors import SinewrightError
from synth.edits.scope import Edit, at_keyframe, within
from synth.frames import loudest_moment_s
from synth.timbre import Timbre

Scope = Literal["whole", "stretch", "keyframe"]

# The oldest steps are forgotten once the history holds more than this.
UNDO_BYTES = 200_000_000


class Origin(NamedTuple):
    """The file that a sound was imported from. Save never writes to it."""

    path: Path | None = None
    kind: str = ""


class Reach(NamedTuple):
    """The stretch or the keyframe that edits are confined to; with neither, the whole note."""

    span_s: tuple[float, float] | None
    keyframe: int | None

    def apply(self, edit: Edit, timbre: Timbre) -> Timbre:
        if self.span_s:
            return within(timbre, self.span_s, edit)
        return edit(timbre) if self.keyframe is None else at_keyframe(timbre, self.keyframe, edit)


class _Step(NamedTuple):
    label: str
    timbre: Timbre  # as it was before the step, or, on the redo side, after it
    gesture: object = None


class Document:
    def __init__(self, timbre: Timbre, refuse: Callable[[str], object] | None = None) -> None:
        """`refuse(cause)` hears of an edit that cannot be made; without it, the error is raised."""
        self._refuse = refuse
        self._listeners: list[Callable[[], None]] = []
        self.load(timbre)

    def listen(self, listener: Callable[[], None]) -> None:
        """Call `listener` after every change of the sound, the cursor or the selection."""
        self._listeners.append(listener)

    def load(
        self,
        timbre: Timbre,
        *,
        path: Path | None = None,
        origin: Origin = Origin(),  # noqa: B008
        unsaved: bool = False,
    ) -> None:
        """Start afresh. An `unsaved` sound stands in no file, such as a note just analysed."""
        self.timbre = self.loaded = timbre
        self.path, self.origin = path, origin
        self.cursor_s = (
            timbre.voicing.frozen_at_s if timbre.voicing.frozen else loudest_moment_s(timbre)
        )
        self.span_s: tuple[float, float] | None = None
        self.scope: Scope = "whole"
        self.selected = 1  # a partial's number
        self._saved = None if unsaved else timbre
        self._undo: list[_Step] = []
        self._redo: list[_Step] = []
        self._uses: Counter[int] = Counter()
        self._undo_bytes = 0
        self._changed()

    @property
    def is_unsaved(self) -> bool:
        return self.timbre is not self._saved

    def mark_saved(self, timbre: Timbre, path: Path | None) -> None:
        self._saved, self.path = timbre, path
        self._changed()

    def apply(self, label: str, edit: Edit, gesture: object = None) -> None:
        """One undo step. Calls with the same `gesture` redo that step from where it began."""
        amends = gesture is not None and bool(self._undo) and self._undo[-1].gesture is gesture
        try:
            edited = edit(self._undo[-1].timbre if amends else self.timbre)
        except SinewrightError as error:
            if self._refuse is None:
                raise
            self._refuse(str(error))
            return
        if edited is self.timbre:
            return
        if not amends:
            self._remember(_Step(label, self.timbre, gesture))
        self._redo.clear()
        self.timbre = edited
        self._changed()

    @property
    def reach(self) -> Reach:
        return Reach(self.span_s, self.keyframe if self.scope == "keyframe" else None)

    @property
    def undo_label(self) -> str | None:
        return self._undo[-1].label if self._undo else None

    @property
    def redo_label(self) -> str | None:
        return self._redo[-1].label if self._redo else None

    def undo(self) -> None:
        if self._undo:
            step = self._forget(-1)
            self._redo.append(_Step(step.label, self.timbre))
            self.timbre = step.timbre
            self._changed()

    def redo(self) -> None:
        if self._redo:
            step = self._redo.pop()
            self._remember(_Step(step.label, self.timbre))
            self.timbre = step.timbre
            self._changed()

    @property
    def keyframe(self) -> int:
        """The frame nearest to the cursor."""
        return int(np.abs(self.timbre.times_s - self.cursor_s).argmin())

    def move_cursor(self, time_s: float, scope: Scope | None = None) -> None:
        self.cursor_s, self.scope = time_s, scope or self.scope
        if self.span_s and not self.span_s[0] <= time_s <= self.span_s[1]:
            self.span_s = None
        self._changed()

    def select_stretch(self, start_s: float, end_s: float) -> None:
        self.span_s = (start_s, end_s)
        self.move_cursor((start_s + end_s) / 2, "stretch")

    def select_partial(self, number: int) -> None:
        self.selected = number
        self._changed()

    def _changed(self) -> None:
        if self.span_s and self.span_s[0] >= self.timbre.duration_s:
            self.span_s = None
        if self.timbre.frames == 1 or (self.scope == "stretch" and not self.span_s):
            self.scope = "whole"
        if self.scope != "stretch":
            self.span_s = None
        if self.scope == "keyframe":
            self.cursor_s = float(self.timbre.times_s[self.keyframe])
        self.cursor_s = min(max(self.cursor_s, 0.0), self.timbre.duration_s)
        for listener in self._listeners:
            listener()

    def _remember(self, step: _Step) -> None:
        self._undo.append(step)
        for array in _arrays(step.timbre):
            self._uses[id(array)] += 1
            self._undo_bytes += array.nbytes * (self._uses[id(array)] == 1)
        while self._undo_bytes > UNDO_BYTES and len(self._undo) > 1:
            self._forget(0)

    def _forget(self, index: int) -> _Step:
        step = self._undo.pop(index)
        for array in _arrays(step.timbre):
            self._uses[id(array)] -= 1
            if not self._uses[id(array)]:
                del self._uses[id(array)]
                self._undo_bytes -= array.nbytes
        return step


def _arrays(timbre: Timbre) -> Iterator[np.ndarray]:
    yield from (value for value in vars(timbre).values() if isinstance(value, np.ndarray))
    if timbre.partner:
        yield from _arrays(timbre.partner)
