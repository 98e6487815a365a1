"""Work shared among the cores. Threads do, because the analysis spends its time outside Python."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from functools import partial
from typing import TypeVar

from analysis.errors import Cancelled
from analysis.progress import Progress

_Job = TypeVar("_Job")
_Result = TypeVar("_Result")

_MOST_THREADS = 4  # more would only wait for each other's Python
_REPORT_S = 0.05


def in_parallel(
    work: Callable[[_Job, Progress], _Result], jobs: Sequence[_Job], progress: Progress
) -> list[_Result]:
    """The results in order. `progress` is called on this thread only, and its cancel stops all."""
    shares = [0.0] * len(jobs)
    stopped = threading.Event()

    def report(place: int, share: float) -> None:
        if stopped.is_set():
            raise Cancelled
        shares[place] = max(shares[place], share)

    def run(place: int) -> _Result:
        result = work(jobs[place], partial(report, place))
        shares[place] = 1.0
        return result

    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS))
    try:
        futures = [pool.submit(run, place) for place in range(len(jobs))]
        waiting = set(futures)
        while waiting:
            done, waiting = wait(waiting, _REPORT_S, FIRST_EXCEPTION)
            for future in done:
                future.result()
            progress(sum(shares) / len(jobs))
        return [future.result() for future in futures]
    finally:
        stopped.set()
        pool.shutdown(cancel_futures=True)
