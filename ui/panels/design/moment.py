"""What the editors show: the document's sound at one moment, and how to change it there."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Signal

from analysis.arrays import Complexes, Floats
from analysis.limits import MAX_PARTIALS
from synth.audible import audible
from synth.devices.player import Player
from synth.edits.partials import reshaped, room_for_partials
from synth.edits.scope import Edit
from synth.frames import coefficients_at, frozen_at
from synth.morph import attack_end_s
from synth.score import with_wheel
from synth.timbre import Timbre
from ui.document import Document

_SINE_PHASE = -np.pi / 2


class Moment(QObject):
    """The cursor's moment, or the playhead's while a note sounds and nothing is being dragged."""

    changed = Signal()

    def __init__(self, document: Document, player: Player) -> None:
        super().__init__()
        self._player, self._document = player, document
        self.time_s = 0.0
        self.is_following = False
        # A silent partial has no phase, so its last one is kept for when it is raised again.
        self.phases: Floats = np.full(MAX_PARTIALS, _SINE_PHASE)
        self._loaded: object = None
        self._wheel = 0.0
        self._gesture: object = None
        self._update(self._document.cursor_s)
        self._document.listen(self._return_to_cursor)

    @property
    def editable(self) -> int:
        return room_for_partials(self._document.timbre)

    def follow_playhead(self, *, dragging: bool) -> None:
        engine, document = self._player.engine, self._document
        playhead_s = float(engine.state["playhead_s"]) if engine else -1.0
        moves = document.timbre.frames > 1 and not document.timbre.voicing.frozen
        follows = playhead_s >= 0 and moves and document.scope == "whole" and not dragging
        time_s = min(playhead_s, document.timbre.duration_s) if follows else document.cursor_s
        self.is_following = follows
        if time_s != self.time_s or self._wheel != self._player.wheel:
            self._update(time_s)

    def settle(self) -> None:
        """An edit is starting: it applies to the moment that the user sees."""
        if self.is_following:
            self.is_following = False
            self._document.move_cursor(self.time_s)

    def edit(self, label: str, edit: Edit, gesture: object) -> None:
        self._document.apply(label, partial(self._document.reach.apply, edit), gesture)

    def set_partials(
        self,
        label: str,
        numbers: np.ndarray,
        to: Complexes,
        gesture: object,
        a0_change: float = 0.0,
    ) -> None:
        """Give some partials new a - ib, on top of what the same gesture has set so far."""
        if gesture is None or gesture is not self._gesture:
            self._gesture, self._painted = gesture, np.full(MAX_PARTIALS, np.nan, dtype=complex)
        self._painted[numbers - 1] = to
        painted, time_s = self._painted.copy(), self._document.cursor_s
        columns = np.flatnonzero(~np.isnan(painted))

        def paint(timbre: Timbre) -> Timbre:
            wanted = _padded(coefficients_at(timbre, time_s))
            wanted[columns] = painted[columns]
            changed = reshaped(timbre, time_s, wanted[: columns.max(initial=0) + 1])
            return (
                replace(changed, a0=timbre.a0 + a0_change, outline=None) if a0_change else changed
            )

        self.edit(label, paint, gesture)

    def _return_to_cursor(self) -> None:
        self._update(self.time_s if self.is_following else self._document.cursor_s)

    def _update(self, time_s: float) -> None:
        timbre = self._document.timbre
        self.time_s, self._wheel = time_s, self._player.wheel
        self.frame = frozen_at(timbre, time_s)
        self.coefficients = _padded(self.frame.coefficients[0])
        if self._document.loaded is not self._loaded:
            self._loaded, self.phases = self._document.loaded, np.full(MAX_PARTIALS, _SINE_PHASE)
        self.phases = np.where(self.coefficients == 0, self.phases, np.angle(self.coefficients))
        partner = timbre.partner
        if partner:
            lag_s = attack_end_s(partner) - attack_end_s(timbre)
            partner = frozen_at(partner, time_s + lag_s)
        self.heard = audible(with_wheel(replace(self.frame, partner=partner), self._wheel))
        self.heard_amplitudes = np.abs(_padded(self.heard.coefficients[0]))
        self.changed.emit()


def _padded(coefficients: Complexes) -> Complexes:
    return np.concatenate([coefficients, np.zeros(MAX_PARTIALS - len(coefficients))])
