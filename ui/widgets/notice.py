"""A warning that floats over the workspace without interrupting or moving anything."""

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QFrame, QWidget

from ui.widgets.controls import ChoiceButtons, Choices, label, row

_TEXT_PX = 520
_LONGEST_TEXT = 900
_MARGIN_PX = 9


class Notice(QFrame):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("notice")
        self.text = label("", "warning", wrap=True)
        self.choices = ChoiceButtons(self.hide)
        self.setLayout(row((self.text, 1), self.choices, margin=_MARGIN_PX - 1))
        self._area = parent
        parent.installEventFilter(self)
        self.hide()

    def tell(self, text: str, choices: Choices) -> None:
        """It stays until it is closed or replaced."""
        self.text.setText(text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "…")
        widest = max(map(self.fontMetrics().horizontalAdvance, text.splitlines() or [""]))
        self.text.setFixedWidth(min(widest + 8, _TEXT_PX))
        self.choices.offer([*choices, ("Close", self.hide)])
        self.show()
        self._place()

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False

    def _place(self) -> None:
        buttons, area = self.choices.sizeHint(), self._area.rect()
        width = self.text.width() + buttons.width() + 3 * _MARGIN_PX
        height = max(self.text.heightForWidth(self.text.width()), buttons.height()) + 2 * _MARGIN_PX
        top = area.height() - height - _MARGIN_PX
        self.setGeometry((area.width() - width) // 2, top, width, height)
        self.raise_()
