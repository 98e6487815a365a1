"""How long work reports progress and is cancelled."""

from collections.abc import Callable

# Called with the finished share, 0 to 1. It cancels the work by raising `Cancelled`.
Progress = Callable[[float], None]


def no_progress(_share: float) -> None:
    """The default for callers that neither watch nor cancel."""


def stage(progress: Progress, start: float, end: float) -> Progress:
    """The progress of one step, which fills `start` to `end` of the whole."""
    return lambda share: progress(start + (end - start) * share)
