"""A part of the workspace that shows one of a few views, with that view's tools by its name."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtWidgets import QSizePolicy, QStackedWidget, QTabBar, QWidget

from ui import theme
from ui.widgets.controls import column, described, row


class Toolbar(QWidget):
    """A row that goes on in a second line rather than widen the window.

    What follows None stands at the right. A widget that ignores its own width takes the rest.
    """

    def __init__(self, *items: QWidget | None) -> None:
        super().__init__()
        self._items = [item for item in items if item]
        self._right = items[items.index(None) :] if None in items else ()
        for item in self._items:
            item.setParent(self)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest, QEvent.Type.Show):
            self._arrange()
        return super().event(event)

    def _arrange(self) -> None:
        sizes = {item: _size(item) for item in self._items if not item.isHidden()}
        height = max((size.height() for size in sizes.values()), default=0)
        lines: list[list[QWidget]] = [[]]
        used = [-theme.GAP]
        for item, size in sizes.items():
            if lines[-1] and used[-1] + theme.GAP + size.width() > self.width():
                lines.append([])
                used.append(-theme.GAP)
            lines[-1].append(item)
            used[-1] += theme.GAP + size.width()
        for number, line in enumerate(lines):
            x, y, spare = 0, number * (height + theme.TIGHT), max(self.width() - used[number], 0)
            for item in line:
                size = sizes[item]
                if item.sizePolicy().horizontalPolicy() == QSizePolicy.Policy.Ignored:
                    size, spare = size + QSize(spare, 0), 0
                elif item in self._right and len(lines) == 1:
                    x, spare = x + spare, 0
                item.setGeometry(x, y + (height - size.height()) // 2, size.width(), size.height())
                x += size.width() + theme.GAP
        self.setFixedHeight(len(lines) * (height + theme.TIGHT) - theme.TIGHT)


def _size(item: QWidget) -> QSize:
    return item.sizeHint().expandedTo(item.minimumSize()).boundedTo(item.maximumSize())


class View(QWidget):
    """What a pane shows. The pane puts `tools` beside the tabs."""

    tools: QWidget


class Pane(QWidget):
    switched = Signal()

    def __init__(self, name: str, builders: Mapping[str, Callable[[], View]]) -> None:
        """A view is built when it is first shown."""
        super().__init__()
        self._builders, self._names = builders, tuple(builders)
        self.built: dict[str, View] = {}
        self.tabs = described(QTabBar(drawBase=False), name)
        self.tabs.setObjectName("views")
        self.tabs.setUsesScrollButtons(False)
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        for each in self._names:
            self.tabs.addTab(each)
        self._heading, self._views = row(self.tabs, spacing=theme.WIDE), QStackedWidget()
        self._heading.setAlignment(self.tabs, Qt.AlignmentFlag.AlignTop)
        self.setLayout(column(self._heading, (self._views, 1), spacing=theme.TIGHT))
        self.tabs.currentChanged.connect(lambda index: self.go_to(self._names[index]))
        self.go_to(self._names[0])

    @property
    def name(self) -> str:
        """Of the view in front."""
        return self._names[self.tabs.currentIndex()]

    def go_to(self, name: str) -> View:
        if name not in self.built:
            self.built[name] = view = self._builders[name]()
            self._views.addWidget(view)
            self._heading.addWidget(view.tools, 1)
        for each, view in self.built.items():
            view.tools.setVisible(each == name)
        self._views.setCurrentWidget(self.built[name])
        self.tabs.setCurrentIndex(self._names.index(name))
        self.switched.emit()
        return self.built[name]
