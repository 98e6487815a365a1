"""The pages of live controls that stand beside the editors."""

from PySide6.QtWidgets import QWidget

from ui.document import Document
from ui.panels.design.motion_tab import MotionTab
from ui.panels.design.play_tab import PlayTab
from ui.playback import Playback
from ui.shell import Shell


def live_pages(shell: Shell, document: Document, playback: Playback) -> dict[str, QWidget]:
    """By the titles of their tabs."""
    return {"Play": PlayTab(document), "Motion": MotionTab(shell, document)}
