"""A take is cut wherever something happens, and joined again where it is still the same note."""

from itertools import pairwise

import numpy as np

from analysis.arrays import Floats, to_db
from analysis.progress import Progress, no_progress, stage
from analysis.takes.attacks import exact_onset, new_attacks
from analysis.takes.changes import HOP_S, band_powers, spectral_changes
from analysis.takes.joining import ATTACK, Piece, joined, pitch_of
from analysis.tone.extent.levels import checked_samples

_SHORTEST_HOPS = 9
_SPILL_HOPS = 3  # in which the window still holds the note before
_FAINTEST_DB = -45.0  # below the loudest note


def split_take(
    samples: Floats, rate_hz: float, *, fewest: int = 2, progress: Progress = no_progress
) -> list[Piece]:
    """The notes and noises in (N,) samples. Pitches are only found where there are several.

    fewest: an unbroken sound with fewer parts than this is one piece, which saves their pitches.
    """
    samples = checked_samples(samples, rate_hz)
    hop = round(HOP_S * rate_hz)
    if len(samples) < 2 * _SHORTEST_HOPS * hop or not np.ptp(samples):
        return []
    powers = band_powers(samples, rate_hz, hop, stage(progress, 0, 0.3))
    totals = powers.sum(axis=1, dtype=float)
    level_db = to_db(np.sqrt(totals / (totals.max() or 1.0)))
    events = [
        *((place, ATTACK) for place in new_attacks(powers)),
        *spectral_changes(powers).items(),
    ]
    spans = [span for run in _runs(totals) for span in _cut(run, events)]
    if 1 < len(spans) < fewest and all(a[1] == b[0] for a, b in pairwise(spans)):
        spans = [(spans[0][0], spans[-1][1], ATTACK)]
    pieces = []
    for first, last, change in spans:
        progress(0.3 + 0.7 * first / len(totals))
        start, end = first * hop, min(last * hop, len(samples))
        if (peak_db := float(level_db[first + _SPILL_HOPS : last].max())) > _FAINTEST_DB:
            pitch = pitch_of(samples[start:end], rate_hz) if len(spans) > 1 else None
            pieces.append(Piece(start, end, pitch, peak_db, change))
    pieces = joined(pieces, samples, rate_hz)
    starts = [exact_onset(samples, rate_hz, piece.start) for piece in pieces]
    return [
        piece._replace(start=start, end=min(piece.end, following))
        for piece, (start, following) in zip(pieces, pairwise([*starts, len(samples)]), strict=True)
    ]


def _runs(totals: Floats) -> list[tuple[int, int]]:
    edges = np.flatnonzero(np.diff(totals > 0, prepend=False, append=False)).reshape(-1, 2)
    return [(int(first), int(last)) for first, last in edges if last - first >= _SHORTEST_HOPS]


def _cut(run: tuple[int, int], events: list[tuple[int, float]]) -> list[tuple[int, int, float]]:
    """Each part's first hop, the one past its last, and its change. Earlier events win."""
    first, last = run
    cuts = {first: ATTACK, last: ATTACK}
    for place, change in events:
        if first < place < last and all(abs(place - cut) >= _SHORTEST_HOPS for cut in cuts):
            cuts[place] = change
    return [(start, end, cuts[start]) for start, end in pairwise(sorted(cuts))]
