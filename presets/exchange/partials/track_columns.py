"""Gives tracks a root, and each a place among a timbre's partials."""

from collections.abc import Sequence

import numpy as np

from analysis.arrays import Floats, Integers
from analysis.limits import MAX_PARTIALS
from analysis.root import find_roots

_SHORTEST_TRACK_S = 0.005
_HARMONIC_TOLERANCE = 0.06  # of the fundamental
_HARMONIC_ENERGY = 0.9
_ON_HARMONIC_HZ = 0.25  # closer than this, the difference is left to a slow turn of phase
_SAME_PARTIAL_HZ = 4.0
LEFT_OUT = -1


def find_root_hz(centres_hz: Floats, energies: Floats, durations_s: Floats) -> tuple[float, bool]:
    """The pitch that a listener names, and whether the tracks are its harmonics."""
    durations_s = np.maximum(durations_s, _SHORTEST_TRACK_S)
    root_hz = find_roots(centres_hz, np.sqrt(energies / durations_s), durations_s)[0].hz
    numbers = np.maximum(np.rint(centres_hz / root_hz), 1)
    weights = energies * (np.abs(centres_hz / root_hz - numbers) < _HARMONIC_TOLERANCE)
    if weights.sum() < _HARMONIC_ENERGY * energies.sum():
        return root_hz, False
    return float(np.average(centres_hz / numbers, weights=weights)), True


def assign_columns(
    centres_hz: Floats, energies: Floats, spans_s: Sequence[tuple[float, float]]
) -> tuple[float, Floats, Integers]:
    """The root in Hz, the (K,) ratios, and each track's column or `LEFT_OUT`.

    Analysers break a partial into pieces, so tracks that follow each other share a column.
    """
    root_hz, harmonic = find_root_hz(centres_hz, energies, np.diff(spans_s)[:, 0])
    columns_hz = np.full(MAX_PARTIALS, np.inf)
    taken_s: list[tuple[float, float]] = []  # when each column's strongest track sounds
    columns = np.full(len(centres_hz), LEFT_OUT)
    for track in np.argsort(-energies, kind="stable"):
        distances_hz = np.abs(columns_hz - centres_hz[track])
        nearest, (start_s, end_s) = int(distances_hz.argmin()), spans_s[track]
        full = len(taken_s) == MAX_PARTIALS
        if distances_hz[nearest] < _SAME_PARTIAL_HZ and (
            full or start_s >= taken_s[nearest][1] or end_s <= taken_s[nearest][0]
        ):
            columns[track] = nearest
        elif not full:
            columns[track], columns_hz[len(taken_s)] = len(taken_s), centres_hz[track]
            taken_s.append((start_s, end_s))
    ratios, places = _in_order(columns_hz[: len(taken_s)] / root_hz, harmonic, root_hz)
    return root_hz, ratios, np.where(columns == LEFT_OUT, LEFT_OUT, places[columns])


def _in_order(found: Floats, harmonic: bool, root_hz: float) -> tuple[Floats, Integers]:
    """Harmonic k in column k - 1, silent if missing, then the rest. `found` is strongest first."""
    numbers = np.maximum(np.rint(found), 1)
    near = np.flatnonzero(harmonic & (np.abs(found - numbers) < 2 * _HARMONIC_TOLERANCE))
    harmonics = near[np.unique(numbers[near], return_index=True)[1]]
    # Silent columns must not crowd out sounding ones.
    missing = numbers[harmonics] - np.arange(1, len(harmonics) + 1)
    harmonics = harmonics[missing <= MAX_PARTIALS - len(found)]
    series = int(numbers[harmonics].max(initial=0))
    others = np.setdiff1d(np.arange(len(found)), harmonics)
    places = np.empty(len(found), dtype=np.int64)
    places[harmonics] = numbers[harmonics] - 1
    places[others[np.argsort(found[others])]] = series + np.arange(len(others))
    ratios = np.arange(1.0, series + len(others) + 1)
    on_harmonic = (places < series) & (np.abs(found - numbers) * root_hz < _ON_HARMONIC_HZ)
    ratios[places] = np.where(on_harmonic, numbers, found)
    return ratios, places
