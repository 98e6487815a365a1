"""Keeps the sound libraries' own complaints off the terminal; we report the cause ourselves."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_lock = threading.Lock()
_askers = 0
_saved: int | None = None


@contextmanager
def quiet_stderr() -> Iterator[None]:
    """Standard error is muted until the last thread leaves. None of them waits for another."""
    mute_stderr()
    try:
        yield
    finally:
        _unmute()


def mute_stderr() -> None:
    global _askers, _saved
    with _lock:
        _askers += 1
        if _askers == 1:
            with suppress(OSError):  # a windowed program may have no standard error
                _saved = os.dup(2)
                nowhere = os.open(os.devnull, os.O_WRONLY)
                os.dup2(nowhere, 2)
                os.close(nowhere)


def _unmute() -> None:
    global _askers, _saved
    with _lock:
        _askers -= 1
        if not _askers and _saved is not None:
            os.dup2(_saved, 2)
            os.close(_saved)
            _saved = None
