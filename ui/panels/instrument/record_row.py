"""The ways from Record to an instrument."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from analysis.notes import nearest_note, note_name
from ui import theme
from ui.panels.instrument.building import Building
from ui.panels.record.session import Session
from ui.widgets.controls import button, row


class InstrumentRow(QWidget):
    def __init__(self, session: Session, building: Building) -> None:
        super().__init__()
        self._session, self._building = session, building
        tip = "Blend all the notes of this recording across the keys and velocities"
        self.make = button("Make an instrument", tip, self._make)
        tip = "Put this one note on the map of the instrument in Design"
        self.add = button("Add to instrument", tip, self._add)
        self.setLayout(row(self.make, self.add, spacing=theme.TIGHT))
        session.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        self.make.setEnabled(self._session.sound is not None)
        self.add.setEnabled(self._session.whole is not None)

    def _make(self) -> None:
        if sound := self._session.sound:
            self._building.build_take(sound.samples, sound.rate_hz, self._session.name)

    def _add(self) -> None:
        if whole := self._session.whole:
            rivals = [note_name(nearest_note(hz)[0]) for hz in whole.tone.rival_roots_hz]
            doubt = f"it may be {rivals[0]}" if rivals and not self._session.pitch_hz else ""
            self._building.add_recorded(replace(whole.timbre, name=self._session.name), doubt)
