"""A labelled slider with its value: drag it, type into it, or double-click to reset it."""

import math
import re

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QLineEdit, QSlider, QStyle, QWidget

from synth.setting import Setting
from ui import theme
from ui.widgets.controls import described, label, row

_STEPS = 1000
_HANDLE_PX = 11
# A range is bent until its default stands at least this far along the slider.
_DEFAULT_PLACE = 0.3
_STEEPEST_BEND = 6.0
_NUMBER = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(ms|k|%)?", re.IGNORECASE)


class _Slider(QSlider):
    began = Signal()
    reset = Signal()
    nudged = Signal(int)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.began.emit()
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            place, span = round(event.position().x()) - _HANDLE_PX // 2, self.width() - _HANDLE_PX
            self.setValue(QStyle.sliderValueFromPosition(0, _STEPS, place, span))

    def mouseDoubleClickEvent(self, _event: QMouseEvent) -> None:
        self.reset.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.isAutoRepeat():
            self.began.emit()
        steps = {Qt.Key.Key_Left: -1, Qt.Key.Key_Down: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Up: 1}
        if event.key() in steps:
            self.nudged.emit(steps[Qt.Key(event.key())])
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.reset.emit()
        else:
            super().keyPressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling past a control must not change the sound


class NumberField(QWidget):
    """`changed(value, gesture)` hears the user only; one drag has one `gesture` object."""

    changed = Signal(float, object)

    def __init__(
        self,
        setting: Setting,
        *,
        span: tuple[float, float] | None = None,
        bend: float | None = None,
        title: str | None = None,
        label_px: int = 84,
        value_px: int = 70,
    ) -> None:
        """`span` narrows the slider; typing reaches the whole range. `bend` > 1 widens its foot."""
        super().__init__()
        self.setting = setting
        self.value = setting.default
        self._low, self._high = span or setting.travel
        share = (setting.default - self._low) / (self._high - self._low)
        natural = math.log(share) / math.log(_DEFAULT_PLACE) if 0 < share < 1 else 1.0
        self._bend = bend or min(max(natural, 1.0), _STEEPEST_BEND)
        self._gesture = object()

        tip = f"{setting.help}. Double-click to reset."
        self.slider = described(_Slider(Qt.Orientation.Horizontal), setting.label, tip)
        self.slider.setRange(0, _STEPS)
        self.slider.setPageStep(_STEPS // 10)
        self.slider.setMinimumWidth(50)
        self.entry = described(QLineEdit(), f"{setting.label} value", setting.help)
        self.entry.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.entry.setFixedWidth(value_px)
        caption = label(setting.label if title is None else title)
        caption.setToolTip(setting.help)
        caption.setMinimumWidth(label_px)
        captions = [caption] * (title != "")
        self.setLayout(row(*captions, (self.slider, 1), self.entry, spacing=theme.TIGHT))
        self.set_value(self.value)

        self.slider.began.connect(self._begin)
        self.slider.reset.connect(lambda: self._choose(setting.default))
        self.slider.nudged.connect(self._nudge)
        self.slider.valueChanged.connect(lambda step: self._choose(self._at(step)))
        self.entry.editingFinished.connect(self._read_entry)
        self.entry.returnPressed.connect(self.slider.setFocus)  # the letter keys play again

    def rescale(self, setting: Setting, span: tuple[float, float]) -> None:
        self.setting, (self._low, self._high) = setting, span
        self.set_value(setting.default)

    def set_value(self, value: float) -> None:
        self.value = value
        self.slider.blockSignals(True)
        self.slider.setValue(round(_STEPS * self.share_of(value)))
        self.slider.blockSignals(False)
        number = f"{value:.0f}" if self._is_whole or abs(value) >= 1000 else f"{value:.4g}"
        self.entry.setText(f"{number} {self.setting.unit}".strip())

    def share_of(self, value: float) -> float:
        """How far along the slider a value stands."""
        value = min(max(value, self._low), self._high)
        if self.setting.in_octaves:
            return math.log(value / self._low, self._high / self._low)
        return math.pow((value - self._low) / (self._high - self._low), 1 / self._bend)

    def value_at(self, share: float) -> float:
        share = min(max(share, 0.0), 1.0)
        if self.setting.in_octaves:
            return float(f"{self._low * (self._high / self._low) ** share:.3g}")
        value = self._low + (self._high - self._low) * math.pow(share, self._bend)
        if self._bend == 1:  # a linear range gets round numbers, and can land on 0
            return round(value, 2 - math.floor(math.log10(self._high - self._low)))
        return float(f"{value:.3g}")

    @property
    def _is_whole(self) -> bool:
        return isinstance(self.setting.default, int)

    def _at(self, step: int) -> float:
        return self.value_at(step / _STEPS)

    def _begin(self) -> None:
        self._gesture = object()

    def _nudge(self, direction: int) -> None:
        stepped = self._at(self.slider.value() + direction * _STEPS // 100)
        self._choose(self.value + direction if self._is_whole else stepped)

    def _read_entry(self) -> None:
        typed = _NUMBER.match(self.entry.text().replace(",", ".").replace("−", "-"))
        if not (typed and self.entry.isModified()):
            self.set_value(self.value)
            return
        scales = {"k": 1e3, "ms": 1e-3 if self.setting.unit == "s" else 1.0}
        scales["%"] = 1.0 if self.setting.unit == "%" else 0.01
        self._begin()
        self._choose(float(typed[1]) * scales.get((typed[2] or "").lower(), 1.0))

    def _choose(self, value: float) -> None:
        value = min(max(value, self.setting.low), self.setting.high)
        value, before = round(value) if self._is_whole else value, self.value
        self.set_value(value)
        if value != before:
            self.changed.emit(value, self._gesture)
