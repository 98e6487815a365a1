"""What the benchmarks share. Each module here has `run()`, which yields `Figure`s."""

import time
from pathlib import Path
from typing import NamedTuple

# As in tests.shared_data, whose import of pytest would weigh on start-up times.
DATA = Path(__file__).resolve().parents[3] / "shared" / "data"


class Figure(NamedTuple):
    what: str
    measured: str
    target: str
    met: bool


def best_seconds(work, repeats=3):
    """The shortest of several runs: other programs only ever add time."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)
