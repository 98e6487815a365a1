"""The time strip, with what an edit applies to, keyframes, the loop and freezing."""

from synth.edits import motion
from synth.timbre import Timbre
from ui.document import Document, Scope
from ui.panels.design.moment import Moment
from ui.widgets.controls import Segments, button, check_box, column
from ui.widgets.pane import Toolbar, View
from ui.widgets.time_strip import TimeStrip

_SCOPES: dict[str, Scope] = {"Whole note": "whole", "Passage": "passage", "Keyframe": "keyframe"}
_NEW_KEYFRAME_GAP_S = 0.5


class TimePanel(View):
    def __init__(self, document: Document, moment: Moment) -> None:
        super().__init__()
        self._document, self._moment = document, moment
        self._shown: Timbre | None = None
        self.strip = TimeStrip()
        self.strip.setMinimumHeight(66)
        tips = (
            "Edits change the whole note",
            "Edits change the stretch that you drag over",
            "Edits change only the keyframe at the cursor",
        )
        self.scope = Segments(dict(zip(_SCOPES, tips, strict=True)), self._choose_scope)
        self.add = button(
            "Add keyframe", "Add a keyframe at the cursor, or after the last", self._add_next
        )
        self.duplicate = button("Duplicate", "Copy the keyframe at the cursor", self._duplicate)
        self.delete = button("Delete", "Delete the keyframe at the cursor", self._delete)
        self.loop = check_box(
            "Loop", "Repeat a stretch while a key is held; the selected one, if any", self._set_loop
        )
        self.freeze = check_box("Freeze", "Play only the frame at the cursor", self._set_frozen)
        self.all_notes = check_box(
            "All notes", "Edits change every note of the instrument", document.set_all_notes
        )
        keyframes = self.add, self.duplicate, self.delete
        self.tools = Toolbar(self.scope, self.all_notes, *keyframes, None, self.loop, self.freeze)
        self.setLayout(column(self.strip))

        self.strip.cursor_moved.connect(self._move_cursor)
        self.strip.stretch_selected.connect(self._drag_over)
        self.strip.keyframe_chosen.connect(
            lambda at_s: self._document.move_cursor(at_s, "keyframe")
        )
        self.strip.keyframe_moved.connect(self._move_keyframe)
        self.strip.keyframe_added.connect(self._add_at)
        self.strip.keyframe_deleted.connect(self._delete)
        self.strip.loop_moved.connect(self._move_loop)
        moment.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        document, timbre = self._document, self._document.timbre
        if timbre is not self._shown:
            self._shown = timbre
            self.strip.show_timbre(timbre)
        self.strip.show_cursor(self._moment.time_s, document.span_s, document.scope == "keyframe")
        self.scope.choose(next(text for text, scope in _SCOPES.items() if scope == document.scope))
        for control in (self.scope, self.delete, self.loop, self.freeze):
            control.setEnabled(timbre.frames > 1)
        self.all_notes.setVisible(len(document.instrument.notes) > 1)
        self.all_notes.setChecked(document.all_notes)
        self.loop.setChecked(timbre.loop_s is not None)
        self.freeze.setChecked(timbre.voicing.frozen)

    def _choose_scope(self, text: str) -> None:
        cursor_s, end_s = self._document.cursor_s, self._document.timbre.duration_s
        if _SCOPES[text] == "passage" and not self._document.span_s:
            self._document.select_passage(
                max(cursor_s - end_s / 8, 0), min(cursor_s + end_s / 8, end_s)
            )
        else:
            self._document.move_cursor(cursor_s, _SCOPES[text])

    def _move_cursor(self, time_s: float) -> None:
        self._document.move_cursor(time_s)
        if self._document.timbre.voicing.frozen:
            self._set_frozen(True, self.strip.gesture)

    def _drag_over(self, start_s: float, end_s: float) -> None:
        if self._document.timbre.voicing.frozen:  # dragging scans through a frozen sound
            self._move_cursor(self.strip.pointer.x if self.strip.gesture else end_s)
        elif start_s < end_s:
            self._document.select_passage(start_s, end_s)

    def _set_frozen(self, frozen: bool, gesture: object = None) -> None:
        self._moment.settle()
        settings = {"frozen": frozen, "frozen_at_s": self._document.cursor_s}
        self._document.apply("Freeze", lambda timbre: timbre.voiced(**settings), gesture)

    def _set_loop(self, loops: bool) -> None:
        span_s = self._document.span_s or self._document.loaded.timbre.loop_s
        span_s = (span_s or (0.0, self._document.timbre.duration_s)) if loops else None
        self._document.apply("Loop", lambda timbre: motion.with_loop(timbre, span_s))

    def _move_loop(self, start_s: float, end_s: float, gesture: object) -> None:
        self._document.apply(
            "Loop", lambda timbre: motion.with_loop(timbre, (start_s, end_s)), gesture
        )

    def _add_next(self) -> None:
        times_s, cursor_s = self._document.timbre.times_s, self._document.cursor_s
        self._add_at(times_s[-1] + _NEW_KEYFRAME_GAP_S if cursor_s in times_s else cursor_s)

    def _add_at(self, time_s: float) -> None:
        self._document.apply("Add keyframe", lambda timbre: motion.add_keyframe(timbre, time_s))
        self._document.move_cursor(time_s, "keyframe")

    def _duplicate(self) -> None:
        frame = self._document.keyframe
        self._document.apply(
            "Duplicate keyframe", lambda old: motion.duplicate_keyframe(old, frame)
        )
        self._go_to_keyframe(frame + 1)

    def _move_keyframe(self, frame: int, time_s: float, gesture: object) -> None:
        self._document.apply(
            "Move keyframe", lambda old: motion.move_keyframe(old, frame, time_s), gesture
        )
        self._go_to_keyframe(frame)

    def _delete(self) -> None:
        frame = self._document.keyframe
        self._document.apply(
            "Delete keyframe", lambda timbre: motion.delete_keyframe(timbre, frame)
        )

    def _go_to_keyframe(self, frame: int) -> None:
        times_s = self._document.timbre.times_s
        self._document.move_cursor(float(times_s[min(frame, len(times_s) - 1)]), "keyframe")
