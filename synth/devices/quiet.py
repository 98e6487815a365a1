"""Keeps the sound libraries' own complaints off the terminal; we report the cause ourselves."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

# Also held around anything else that redirects standard error, such as PortAudio's start-up.
_lock = threading.RLock()


@contextmanager
def quiet_stderr() -> Iterator[None]:
    with _lock:
        try:
            saved = os.dup(2)
        except OSError:  # a windowed program may have no standard error
            yield
            return
        nowhere = os.open(os.devnull, os.O_WRONLY)
        os.dup2(nowhere, 2)
        os.close(nowhere)
        try:
            yield
        finally:
            os.dup2(saved, 2)
            os.close(saved)
