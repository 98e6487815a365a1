"""Cutting a take into its notes."""

from analysis.arrays import Floats
from analysis.progress import Progress, no_progress
from analysis.tone import find_notes


def split_take(
    samples: Floats, rate_hz: float, *, progress: Progress = no_progress
) -> list[tuple[int, int]]:
    """The first sample of each note, and the one past its last."""
    notes = find_notes(samples, rate_hz, progress=progress)
    return [(round(start_s * rate_hz), round(end_s * rate_hz)) for start_s, end_s in notes]
