"""A warning that floats over the workspace without interrupting or moving anything."""

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QFrame, QWidget

from ui import theme
from ui.widgets.controls import ChoiceButtons, Choices, label, row

_TEXT_PX = 520
_LONGEST_TEXT = 900
_MARGIN_PX = theme.GAP + 1  # with the frame's line
_USER_STEPS = (QEvent.Type.MouseButtonPress, QEvent.Type.KeyPress, QEvent.Type.Drop)


class Notice(QFrame):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setObjectName("notice")
        self.text = label("", "warning", wrap=True)
        self.choices = ChoiceButtons(self.hide)
        self.setLayout(row((self.text, 1), self.choices, margin=_MARGIN_PX - 1))
        self._area, self._is_old = parent, False
        parent.installEventFilter(self)
        self.hide()

    def retire(self) -> None:
        """A new result is in. A notice that the user has since moved on from must not cover it."""
        if self._is_old:
            self.hide()

    def tell(self, text: str, choices: Choices) -> None:
        """It stays until it is closed, replaced or retired."""
        self._is_old = False
        self.text.setText(text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "…")
        widest = max(map(self.fontMetrics().horizontalAdvance, text.splitlines() or [""]))
        self.text.setFixedWidth(min(widest + theme.GAP, _TEXT_PX, self._area.width() // 2))
        self.choices.offer([*choices, ("Close", self.hide)])
        self.show()
        self._place()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """It watches its parent's size, and the window for the user's next step."""
        if event.type() == QEvent.Type.Resize and watched is self._area:
            self._place()
        elif event.type() in _USER_STEPS:
            self._is_old = True
        return False

    def _place(self) -> None:
        buttons, area = self.choices.sizeHint(), self._area.rect()
        width = self.text.width() + buttons.width() + 3 * _MARGIN_PX
        height = max(self.text.heightForWidth(self.text.width()), buttons.height()) + 2 * _MARGIN_PX
        top = area.height() - height - _MARGIN_PX
        self.setGeometry((area.width() - width) // 2, top, width, height)
        self.raise_()
