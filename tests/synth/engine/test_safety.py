"""The callback's rules: no allocation, no stray reads, no bad samples, no freed table in use."""

import os
import re
import subprocess
import sys
import weakref
from pathlib import Path

import numpy as np

from synth.engine import compiler, event
from synth.engine.callback import output_callback
from synth.engine.layout import RING_EVENTS
from synth.engine.table import playing_table
from synth.sources.shapes import shape
from tests.measure import RATE_HZ, db, tone
from tests.sounds import engine_for, harmonics

ROOT = Path(__file__).parents[3]
MATHS = {"exp", "exp2", "exp10", "pow", "sin", "cos", "sqrt", "sqrtf", "fmod", "log", "ldexp"}


def test_wild_input_with_bounds_checked_stays_inside_arrays_and_full_scale(tmp_path):
    """The same fresh build shows that the callback calls nothing but arithmetic."""
    environment = {**os.environ, "NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": str(tmp_path)}
    command = [sys.executable, "-m", "tests.synth.engine.wild_input"]
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert "out of bounds" in done.stdout, "the checks were not compiled in"
    declared = set(re.findall(r"^declare [^@]*@([\w.]+)", done.stdout, re.MULTILINE))
    # Reporting a failed bounds check is the only thing that may reach Python.
    reporting = re.compile(r"Py|numba_(gil_|unpickle|do_raise|runtime_build_exc)|NRT_Free")
    others = {name for name in declared if not (name.startswith("llvm.") or reporting.match(name))}
    assert others <= MATHS


def test_a_change_to_any_engine_source_changes_the_cache_key(monkeypatch):
    before, read = compiler.source_digest(), Path.read_bytes
    assert before in [cell.cell_contents for cell in output_callback()._pyfunc.__closure__]
    monkeypatch.setattr(
        Path, "read_bytes", lambda path: read(path) + b"#" * (path.stem == "reverb")
    )
    assert compiler.source_digest() != before


def test_a_table_is_freed_only_after_the_callback_has_let_go_of_it():
    engine = engine_for(harmonics(1))
    table = playing_table(harmonics(0.5), RATE_HZ)
    engine.offer(table)
    engine.render(64)
    watched = weakref.ref(table)
    del table
    for _ in range(3):
        engine.play_timbre(harmonics(0.2))
    assert watched() is not None
    engine.render(64)
    engine.play_timbre(harmonics(0.1))
    assert watched() is None


def test_overload_drops_the_quietest_notes():
    engine = engine_for(shape("saw").voiced(terms=100))
    engine.state["work_budget"] = 300
    for key, (pitch, velocity) in enumerate([(45, 0.9), (47, 0.3), (50, 0.8), (51, 0.4)]):
        engine.live.put(event.note_on(key, pitch, velocity))
    played = engine.render(RATE_HZ)[2400:, 0]
    heard = [db(tone(played, 110 * 2 ** (step / 12))) > -60 for step in (0, 2, 5, 6)]
    assert heard == [True, False, True, False]
    assert engine.state["dropped_voices"] == 2


def test_a_full_ring_leaves_no_note_hanging():
    engine = engine_for(harmonics(1))
    for key in range(2 * RING_EVENTS):
        engine.live.put_or_release_all(event.note_on(key, 60, 0.1))
    assert np.abs(engine.render(RATE_HZ // 2)).max() <= 1
    assert engine.is_silent
