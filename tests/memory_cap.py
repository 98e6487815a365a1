"""For a test's child process: call this after its imports."""

import resource
from pathlib import Path


def cap_memory():
    """From now on, the process may take only 300 MB more."""
    in_use = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (in_use + 300_000_000,) * 2)
