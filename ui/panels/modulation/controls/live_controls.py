"""Makes the fields that routes can move, and keeps their lines and live values current."""

from typing import Any

from PySide6.QtCore import QObject, Signal

from synth.engine.snapshot import Snapshot
from synth.instrument import Instrument
from ui.document import Document
from ui.panels.modulation.controls.live_field import LiveField
from ui.panels.modulation.controls.voicing_controls import VoicingControls
from ui.panels.modulation.routing import set_route, wheels_own_route


class LiveControls(VoicingControls):
    heard = Signal(object)  # the engine's snapshot, on each tick while the controls are in view

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(document, parent)
        self.fields: dict[str, LiveField] = {}
        self._drawn: Instrument = document.instrument
        document.listen(self._follow_routes)

    def field(self, name: str, **options: Any) -> LiveField:
        made = self.fields[name] = LiveField(name, **options)
        self._bind(name, made)
        made.routed.connect(
            lambda source, amount, gesture: set_route(self._document, source, name, amount, gesture)
        )
        self._show_routes(name)
        return made

    def show_snapshot(self, snapshot: Snapshot) -> None:
        for name, field in self.fields.items():
            if field.lines.routes:
                field.lines.show_live(snapshot.values[name] if snapshot.sounding else None)
        self.heard.emit(snapshot)

    def _follow_routes(self) -> None:
        before, self._drawn = self._drawn, self._document.instrument
        if before.voicing is not self._drawn.voicing or before.partner is not self._drawn.partner:
            for name in self.fields:
                self._show_routes(name)

    def _show_routes(self, name: str) -> None:
        every = (*self._drawn.voicing.routes, wheels_own_route(self._drawn))
        routes = [route for route in every if route and route.target == name]
        if routes or self.fields[name].lines.routes:
            self.fields[name].show_routes(routes)
