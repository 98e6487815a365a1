"""The Play tab: the sources, over pages of the controls that they can be dropped on."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QStackedWidget, QWidget

from ui import theme
from ui.document import Document
from ui.panels.modulation.controls.control_menu import ControlMenus
from ui.panels.modulation.controls.live_controls import LiveControls
from ui.panels.modulation.controls.live_field import LiveField
from ui.panels.modulation.controls.source_chips import SourceChips
from ui.panels.modulation.controls.voicing_controls import control_at
from ui.panels.modulation.midi.learning import Learning
from ui.panels.modulation.midi.programs import change_program
from ui.panels.modulation.midi.tuning_choice import TuningChoice
from ui.panels.modulation.pages.layout import scroll_towards
from ui.panels.modulation.pages.routes import RoutesPage
from ui.panels.modulation.pages.setup import SetupPage
from ui.panels.modulation.pages.sources import SourcesPage
from ui.panels.modulation.pages.tone import TonePage
from ui.panels.modulation.pages.voice import VoicePage
from ui.panels.modulation.routing import add_route, amount_of, source_name
from ui.playback import Playback
from ui.shell import Shell
from ui.widgets.controls import Segments, column

_TITLE_PX = 58
_PAGE_TIPS = {
    "Tone": "The filter, the spectrum and the morph",
    "Voice": "Envelope, pitch, unison and the room",
    "Sources": "LFOs, envelopes and macros",
    "Routes": "What moves what",
    "Setup": "Tuning, MPE and learned controllers",
}


class PlayTab(QWidget):
    def __init__(self, shell: Shell, document: Document, playback: Playback, area: QWidget) -> None:
        """Every control of a setting within `area` gets its menu from here."""
        super().__init__()
        self._shell, self._document, self._player = shell, document, playback.player
        self.learning = Learning(shell, document, self._player, self)
        self.tuning = TuningChoice(shell, self._player, self)
        if shell.settings.get("mpe", False):
            self._player.set_mpe(True)
        ControlMenus(area, document, self.learning)
        self.controls = controls = LiveControls(document, self)
        # A page is built when it is first shown, which keeps the start quick.
        self._builders: dict[str, Callable[[], QWidget]] = {
            "Tone": lambda: TonePage(shell, document, controls),
            "Voice": lambda: VoicePage(document, controls),
            "Sources": lambda: SourcesPage(document, controls, self._player),
            "Routes": lambda: RoutesPage(document),
            "Setup": lambda: SetupPage(shell, self.tuning, self.learning, self._set_mpe),
        }
        self.pages: dict[str, Any] = {}
        self.sources, self._stack = SourceChips(), QStackedWidget()
        self.titles = Segments(_PAGE_TIPS, self.go_to)
        for title in self.titles.buttons.values():  # or, before it is styled, each asks for 80
            title.setMinimumWidth(_TITLE_PX)
        self.setLayout(column(theme.TIGHT, self.sources, self.titles, (self._stack, 1)))
        self.sources.clicked.connect(self._show_source)
        self.sources.carried.connect(self._carry)
        self.sources.dropped.connect(self._drop)
        shell.tick.connect(self._follow_player)
        document.listen(self._follow_document)

    def go_to(self, title: str) -> Any:
        if title not in self.pages:
            self.pages[title] = self._builders[title]()
            self._stack.addWidget(self.pages[title])
        self.titles.choose(title)
        self._stack.setCurrentWidget(self.pages[title])
        return self.pages[title]

    def showEvent(self, _event: object) -> None:
        self.go_to(self.titles.chosen)
        self._follow_document()

    def _follow_document(self) -> None:
        if self.isVisible():
            self.sources.show_voicing(self._document.instrument.voicing)

    def _follow_player(self) -> None:
        news = self._player.performer.take_news()
        self.learning.hear(news.controls)
        if news.program is not None:
            change_program(self._shell, self._document, news.program)
        if self.isVisible():
            snapshot = self._player.snapshot()
            at_rest = {**vars(self._document.instrument.voicing), "wheel": snapshot.wheel}
            self.sources.show_values(snapshot.sources or at_rest)
            self.controls.show_snapshot(snapshot)

    def _set_mpe(self, is_on: bool) -> None:
        self._shell.settings.set("mpe", is_on)
        self._player.set_mpe(is_on)

    def _show_source(self, source: str) -> None:
        if source.startswith(("lfo", "env", "macro", "wheel")):
            self.go_to("Sources").show_source(source)
        name = source_name(source, self._document.instrument.voicing)
        self._shell.say(f"Drag {name} onto a slider, or right-click the slider")

    def _field_at(self, position: QPoint) -> LiveField | None:
        under = self.childAt(self.mapFromGlobal(position))
        field = control_at(under)
        return field if isinstance(field, LiveField) and _takes_routes(field) else None

    def _carry(self, source: str, position: QPoint) -> None:
        for title, button in self.titles.buttons.items():
            if button.rect().contains(button.mapFromGlobal(position)):
                self.go_to(title)
        scroll_towards(self.pages[self.titles.chosen], position)
        aimed = self._field_at(position)
        for field in self.controls.fields.values():
            field.offer(source if _takes_routes(field) else "", is_aimed_at=field is aimed)

    def _drop(self, source: str, position: QPoint) -> None:
        for field in self.controls.fields.values():
            field.offer("")
        if aimed := self._field_at(position):
            add_route(self._document, source, target := aimed.property("setting"))
            if amount_of(voicing := self._document.instrument.voicing, source, target):
                moves = f"{source_name(source, voicing)} moves {aimed.setting.label}"
                self._shell.say(f"{moves}. Drag its line for more or less")


def _takes_routes(field: LiveField) -> bool:
    return field.setting.routable and field.isEnabled()
