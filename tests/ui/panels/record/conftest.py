import pytest

from tests.ui.panels.record.desk import Desk


@pytest.fixture
def desk(studio, qtbot, tmp_path, monkeypatch):
    """The workspace on screen, with its input left closed."""
    made = Desk(studio, qtbot, tmp_path, monkeypatch)
    made.workspace.microphone.is_shown = False
    return made


@pytest.fixture
def live(room, studio, qtbot, tmp_path, monkeypatch):
    """The workspace on screen, listening to the room."""
    made = Desk(studio, qtbot, tmp_path, monkeypatch)
    made.wait_for_input()
    return made
