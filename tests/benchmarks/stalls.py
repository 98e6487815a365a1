"""A witness on each core: a real-time process that only sleeps, and tells when it wakes late.

Nothing of Sinewright's can hold it up, so its stalls are the machine's own.
"""

import os
import subprocess
import sys
import time
from contextlib import contextmanager

LATE_S = 0.006  # a buffer of 256 frames
_NAP_S, _PRIORITY = 0.002, 90


@contextmanager
def witnessed():
    """Yields a list that afterwards holds each stall's moment and length in seconds."""
    commands = [[sys.executable, __file__, str(core)] for core in os.sched_getaffinity(0)]
    witnesses = [subprocess.Popen(each, stdout=subprocess.PIPE, text=True) for each in commands]
    stalls = []
    try:
        yield stalls
    finally:
        for witness in witnesses:
            witness.terminate()
            lines = witness.communicate()[0].splitlines()
            stalls += [tuple(map(float, line.split())) for line in lines]


def watch(core):
    os.sched_setaffinity(0, {core})
    try:
        os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(_PRIORITY))
    except PermissionError:
        return
    parent, before_s = os.getppid(), time.monotonic()
    while os.getppid() == parent:
        time.sleep(_NAP_S)
        now_s = time.monotonic()
        if (late_s := now_s - before_s - _NAP_S) > LATE_S:
            print(f"{now_s:.2f} {late_s:.4f}", flush=True)
        before_s = now_s


if __name__ == "__main__":
    watch(int(sys.argv[1]))
