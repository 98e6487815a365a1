"""Lets one thread at a time load modules.

Heavy libraries are imported by whichever job needs them first. When two threads enter one package
together, Python avoids a deadlock by handing one a half-built module, and that import fails.
"""

import importlib
import sys
import threading
from functools import cache
from types import ModuleType
from typing import Any

_LONGEST_WAIT_S = 20.0
_MAY_HANG = "sounddevice"  # importing it starts PortAudio, which a frozen server never answers


@cache
def load_modules_by_turns() -> None:
    # Finders run too late, with the module's own lock held, and import_module skips __import__.
    machinery: Any = importlib.import_module("importlib._bootstrap")
    load, turn = getattr(machinery, "_find_and_load", None), threading.RLock()
    if load is None:  # it is private, and a later Python must still start
        return

    def load_in_turn(name: str, *rest: Any, **options: Any) -> ModuleType:
        needs_turn = name not in sys.modules and name != _MAY_HANG
        has_turn = needs_turn and turn.acquire(timeout=_LONGEST_WAIT_S)
        try:
            module: ModuleType = load(name, *rest, **options)
        finally:
            if has_turn:
                turn.release()
        return module

    machinery._find_and_load = load_in_turn
