"""Plays notes from the computer's keys, wherever the focus is, except while typing text."""

import sys

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QLineEdit,
    QPlainTextEdit,
)

# The home row is the white keys and the row above it the black ones.
_SEMITONES = {ord(letter): step for step, letter in enumerate("AWSEDFTGYHUJKOLP")}
_OCTAVE_KEYS = {ord("Z"): -12, ord("X"): 12}
_LOWEST_C, _HIGHEST_C = 24, 96
# The letters of a US keyboard by scan code, to which X11 and Wayland add 8.
_LETTERS_BY_PLACE = {
    first + place + 8 * (sys.platform == "linux"): ord(letter)
    for first, letters in ((16, "QWERTYUIOP"), (30, "ASDFGHJKL"), (44, "ZX"))
    for place, letter in enumerate(letters)
}
_COMMAND_KEYS = (
    Qt.KeyboardModifier.ControlModifier
    | Qt.KeyboardModifier.AltModifier
    | Qt.KeyboardModifier.MetaModifier
)


class TypingKeyboard(QObject):
    """An event filter for the main window's QWindow, which sees keys before any widget."""

    pressed = Signal(int)
    lifted = Signal(int)
    left = Signal()  # the focus has gone elsewhere, and every key has been lifted

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.space_note = 60
        self._first_note = 60
        self._down: dict[int, int] = {}  # key to the note that it started

    @property
    def notes(self) -> range:
        return range(self._first_note, self._first_note + len(_SEMITONES))

    def let_go(self) -> None:
        for key in list(self._down):
            self._lift(key)
        self.left.emit()

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.FocusOut, QEvent.Type.WindowBlocked):
            self.let_go()
        if not isinstance(event, QKeyEvent) or event.type() == QEvent.Type.ShortcutOverride:
            return False
        key = _latin_key(event)
        if key in self._down:
            if event.type() == QEvent.Type.KeyRelease and not event.isAutoRepeat():
                self._lift(key)
            return True
        if event.type() != QEvent.Type.KeyPress or not self._plays(key, event):
            return False
        if event.isAutoRepeat():
            return True
        if key in _OCTAVE_KEYS:
            self._first_note = min(max(self._first_note + _OCTAVE_KEYS[key], _LOWEST_C), _HIGHEST_C)
        else:
            step = _SEMITONES.get(key)
            self._down[key] = self.space_note if step is None else self._first_note + step
            self.pressed.emit(self._down[key])
        return True

    def _lift(self, key: int) -> None:
        note = self._down.pop(key)
        if note not in self._down.values():
            self.lifted.emit(note)

    def _plays(self, key: int, event: QKeyEvent) -> bool:
        focus = QApplication.focusWidget()
        typing = isinstance(focus, QLineEdit | QAbstractSpinBox | QPlainTextEdit)
        if typing or QApplication.activePopupWidget() or event.modifiers() & _COMMAND_KEYS:
            return False
        if key == Qt.Key.Key_Space:
            return not isinstance(focus, QAbstractButton | QComboBox)
        return key in _SEMITONES or key in _OCTAVE_KEYS


def _latin_key(event: QKeyEvent) -> int:
    """On a layout such as Cyrillic or Greek, a letter counts by its place."""
    key = event.key()
    is_foreign = 0xFF < key < Qt.Key.Key_Escape
    return _LETTERS_BY_PLACE.get(event.nativeScanCode(), key) if is_foreign else key
