"""Each case needs a fresh process, in which nothing has been imported yet."""

import os
import subprocess
import sys

import pytest

STARTS = {
    "window": "from ui import application; application.start()",
    "command": "from ui.cli.dispatch import main; main(['--version'])",
}
SECOND_THREAD = """
import threading
from concurrent.futures import ThreadPoolExecutor

entered, finish = threading.Event(), threading.Event()
first = ThreadPoolExecutor().submit(__import__, {first!r})
entered.wait()
try:
    from {second} import VALUE
finally:
    finish.set()
print(VALUE, first.result().VALUE)
"""


def imported_together(folder, start, first, second):
    script = start + SECOND_THREAD.format(first=first, second=second)
    paths = os.pathsep.join([str(folder), *sys.path])
    environment = {**os.environ, "PYTHONPATH": paths, "QT_QPA_PLATFORM": "offscreen"}
    done = subprocess.run(
        [sys.executable, "-c", script], env=environment, capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()[-1]


@pytest.mark.parametrize("start", STARTS)
def test_two_threads_that_enter_one_package_both_get_it_whole(start, tmp_path):
    (package := tmp_path / "library").mkdir()
    (package / "__init__.py").write_text(
        "import __main__, time; __main__.entered.set(); time.sleep(0.5)\n"
        "from library.part import VALUE"
    )
    (package / "part.py").write_text("import library; VALUE = 7")
    assert imported_together(tmp_path, STARTS[start], "library", "library.part") == "7 7"


def test_a_sound_system_that_hangs_as_it_is_imported_holds_up_no_other_import(tmp_path):
    (tmp_path / "sounddevice.py").write_text(
        "import __main__; __main__.entered.set(); VALUE = __main__.finish.wait(10)"
    )
    (tmp_path / "other.py").write_text("VALUE = 7")
    assert imported_together(tmp_path, STARTS["command"], "sounddevice", "other") == "7 True"
