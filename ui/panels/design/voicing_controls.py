"""Makes controls for `Voicing` settings, and keeps them and the document in step."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QCheckBox

from synth.voicing import SETTINGS
from ui.document import Document
from ui.widgets.controls import check_box
from ui.widgets.number_field import NumberField


class VoicingControls(QObject):
    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._shown = document.timbre.voicing
        self._setters: dict[str, Callable[[Any], None]] = {}
        document.listen(self._refresh)

    def field(self, name: str, **options: Any) -> NumberField:
        made = NumberField(SETTINGS[name], **options)
        made.changed.connect(lambda value, gesture: self.change({name: value}, gesture))
        self._watch(name, made.set_value)
        return made

    def switch(self, name: str) -> QCheckBox:
        setting = SETTINGS[name]
        made = check_box(setting.label, setting.help, lambda on: self.change({name: on}))
        self._watch(name, made.setChecked)
        return made

    def change(self, settings: dict[str, float], gesture: object = None) -> None:
        label = SETTINGS[next(iter(settings))].label
        self._document.apply(label, lambda timbre: timbre.voiced(**settings), gesture)

    def _watch(self, name: str, setter: Callable[[Any], None]) -> None:
        self._setters[name] = setter
        setter(getattr(self._shown, name))

    def _refresh(self) -> None:
        before, self._shown = self._shown, self._document.timbre.voicing
        for name, setter in self._setters.items():
            if getattr(self._shown, name) != getattr(before, name):
                setter(getattr(self._shown, name))
