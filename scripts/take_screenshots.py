"""Takes the pictures of the window for the README and the manual. It plays into a null sink.

xvfb-run -a -s "-screen 0 1280x720x24" python -m scripts.take_screenshots
"""

import tempfile
from pathlib import Path

from presets.opening import open_sound
from synth.render import performance
from synth.score import note_score
from synth.wav import write_samples
from tests.benchmarks.rig import idle, private_room, sounding_window
from tests.ui.driver import Driver

_IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"


def _save(user: Driver, name: str) -> None:
    idle(1)
    while not user.window.studio.jobs.is_idle:
        idle(0.5)
    user.window.grab().save(str(_IMAGES / f"{name}.png"))
    user.window.panic()


def _sung_note(folder: Path) -> Path:
    note = performance(open_sound("Voice ah").timbre, note_score(196.0, 2.5))
    write_samples(path := folder / "Voice.wav", note.samples()[:, 0], note.rate_hz)
    return path


def _design(user: Driver, path: Path) -> None:
    user.document.load(open_sound(path).timbre)
    idle(0.2)
    for note in (48, 55, 64):
        user.window.studio.player.performer.press(note, 0.7)
    _save(user, "design")


def _record(user: Driver, path: Path) -> None:
    user.window.show_workspace("Record").open_file(path)
    _save(user, "record")


def _transients(user: Driver) -> None:
    user.window.show_workspace("Transients").examples_menu.actions()[-1].trigger()
    _save(user, "transients")


if __name__ == "__main__":
    with private_room(), sounding_window() as driver, tempfile.TemporaryDirectory() as scratch:
        sung = _sung_note(Path(scratch))
        _design(driver, sung)
        _record(driver, sung)
        _transients(driver)
