"""The shaping edits. Moving a slider is heard at once, and reworks the same starting sound."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLineEdit, QPushButton, QStackedWidget, QWidget

from synth.edits.catalogue import GROUPS, Choice, Operation, Parameter
from synth.formula import FUNCTIONS, FormulaError
from synth.setting import Setting
from synth.timbre import Timbre
from ui.document import Document
from ui.jobs import Jobs
from ui.widgets.controls import (
    Item,
    boxed,
    button,
    column,
    combo,
    described,
    label,
    row,
    scrolling,
    toggle,
)
from ui.widgets.number_field import NumberField

_COLUMNS = 3
_LARGEST_SLIDER_SEED = 200


class ShapeTab(QWidget):
    def __init__(self, jobs: Jobs, document: Document) -> None:
        super().__init__()
        self._jobs, self._document = jobs, document
        self.buttons: dict[str, QPushButton] = {}
        self.pages: dict[str, QWidget] = {}
        self._values: dict[str, list[object]] = {}
        # While the document is still `_result`, a new setting replaces it, starting from `_base`.
        self._base: Timbre | None = None
        self._result: Timbre | None = None
        self._base_reach = self._result_reach = self._document.reach
        self._stack = QStackedWidget()
        self.problem = label("", "warning", wrap=True)
        items: list[Item] = []
        for title, operations in GROUPS.items():
            grid = QGridLayout()
            grid.setSpacing(2)
            for place, operation in enumerate(operations):
                grid.addWidget(self._button(operation), *divmod(place, _COLUMNS))
            for place in range(_COLUMNS):
                grid.setColumnStretch(place, 1)
            items += [3, label(title, "heading"), grid]
        self.setLayout(
            column(scrolling(column(*items, 8, self._stack, self.problem, None, spacing=3)))
        )
        self._choose(GROUPS["Spectrum"][0])

    def _button(self, operation: Operation) -> QPushButton:
        self._values[operation.name] = [parameter.default for parameter in operation.parameters]
        if operation.parameters:
            made = toggle(operation.label, operation.help, lambda _: self._choose(operation))
        else:
            made = button(operation.label, operation.help, partial(self._apply_again, operation))
        made.setStyleSheet("padding: 3px 0")
        self.buttons[operation.name] = made
        return made

    def _choose(self, operation: Operation) -> None:
        for name, each in self.buttons.items():
            each.setChecked(name == operation.name)
        if operation.name not in self.pages:
            controls = [self._control(operation, *each) for each in enumerate(operation.parameters)]
            tip = "Apply these settings to the sound as it is now"
            apply = button("Apply", tip, partial(self._apply_again, operation), primary=True)
            heading = row((label(operation.help, wrap=True), 1), apply)
            self.pages[operation.name] = boxed(column(heading, *controls, None, spacing=4))
            self._stack.addWidget(self.pages[operation.name])
        self._stack.setCurrentWidget(self.pages[operation.name])
        self._result = None
        self.problem.clear()

    def _control(self, operation: Operation, place: int, parameter: Parameter) -> Item:
        def change(value: object, gesture: object = None) -> None:
            self._values[operation.name][place] = value
            self._apply(operation, gesture)

        if isinstance(parameter, Setting):
            span = (0, _LARGEST_SLIDER_SEED) if parameter.label == "Seed" else None
            field = NumberField(parameter, span=span, label_px=70, value_px=80)
            field.changed.connect(lambda _value, gesture: change(field.value, gesture))
            return field
        if isinstance(parameter, Choice):
            options = parameter.options
            box = combo(parameter.label, operation.help, options, lambda i: change(options[i]))
            box.setCurrentText(parameter.default)
            return row(label(parameter.label), (box, 1))
        tip = f"Press Enter to apply. Functions: {', '.join(FUNCTIONS)}; constants: pi, e"
        entry = described(QLineEdit(parameter.default), parameter.label, tip)
        entry.textEdited.connect(partial(self._values[operation.name].__setitem__, place))
        entry.returnPressed.connect(lambda: change(entry.text()))
        return entry

    def _apply_again(self, operation: Operation) -> None:
        self._result = None
        self._apply(operation, None)

    def _apply(self, operation: Operation, gesture: object) -> None:
        timbre, reach = self._document.timbre, self._document.reach
        if timbre is not self._result or reach != self._result_reach or self._base is None:
            self._base = self._result = timbre
            self._base_reach = self._result_reach = reach
        base, reach, values = self._base, self._base_reach, list(self._values[operation.name])

        def work(_progress: object) -> Timbre | FormulaError:
            try:
                return reach.apply(lambda sound: operation.apply(sound, *values), base)
            except FormulaError as mistake:
                return mistake

        def done(result: Timbre | FormulaError) -> None:
            if isinstance(result, FormulaError):
                self._point_at(operation, result)
            elif self._base is base and self._document.timbre in (base, self._result):
                self._result = result
                self.problem.clear()
                self._document.apply(operation.label, lambda _: result, gesture)
                self._result_reach = self._document.reach  # the edit may have remade the frames

        self._jobs.run("", work, done, self.problem.setText, key="shape", interrupts=False)

    def _point_at(self, operation: Operation, mistake: FormulaError) -> None:
        self.problem.setText(str(mistake))
        if entry := self.pages[operation.name].findChild(QLineEdit):
            entry.setFocus(Qt.FocusReason.OtherFocusReason)
            entry.setSelection(min(mistake.column, len(entry.text()) - 1), 1)
