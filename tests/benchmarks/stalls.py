"""A witness on each core: a real-time process that only sleeps, and tells when it wakes late.

No thread of Sinewright's outranks it, so its stalls are the kernel's or a virtual machine's host's.
"""

import os
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

LATE_S = 0.006  # a buffer of 256 frames
_NAP_S, _PRIORITY = 0.002, 90


def witnessed():
    """Yields a list that afterwards holds each stall's moment and length in seconds."""
    return _on_each_core("watch")


def cores_awake():
    """As Linux's `idle=poll`: a virtual core that halts must wait for its host to run it again."""
    return _on_each_core("spin")


def stolen_s():
    """How long the host has kept the cores waiting, by the kernel's count."""
    return int(Path("/proc/stat").read_text().split()[8]) / os.sysconf("SC_CLK_TCK")


def _on_each_core(job):
    cores = os.sched_getaffinity(0)
    return printed_by([[sys.executable, __file__, job, str(core)] for core in cores])


@contextmanager
def printed_by(commands):
    """Runs them meanwhile. Yields a list that afterwards holds the numbers of each line printed."""
    processes = [subprocess.Popen(each, stdout=subprocess.PIPE, text=True) for each in commands]
    rows = []
    try:
        yield rows
    finally:
        for process in processes:
            process.terminate()
            lines = process.communicate()[0].splitlines()
            rows += [tuple(map(float, line.split())) for line in lines]
    if failed := [process.args for process in processes if process.returncode > 0]:
        raise RuntimeError(f"{failed} failed")  # or its silence would pass for a count of none


def spin():
    os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
    parent = os.getppid()
    while os.getppid() == parent:
        pass


def watch():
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
    os.sched_setaffinity(0, {int(sys.argv[2])})
    {"watch": watch, "spin": spin}[sys.argv[1]]()
