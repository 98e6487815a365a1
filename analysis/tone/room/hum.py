"""The hum of the mains, which would ride on the nearest partials."""

import numpy as np
from scipy import fft

from analysis.arrays import Complexes, Flags, Floats, Integers

_MAINS_HZ = (50.0, 60.0)
_MAINS_DRIFT_HZ = np.linspace(-0.2, 0.2, 201)
_HUM_LINES = 12
_HUM_BLOCK_S = 0.1  # whole periods of both mains
_FEWEST_STEADY_BLOCKS = 6
_ENOUGH_HUM_BLOCKS = 15
_HUM_GUARD = 0.025  # of the frequency
_QUIET_SHARE = 0.3
_STEADY_SHARE = 0.4  # of the blocks
_ABSENT_SHARE = 0.1
_HUM_RIPPLE = 0.3
_LOUDEST_HUM = 0.06  # of the note's swing


def hum(sound: Floats, rate_hz: float, span: tuple[int, int], root_hz: float) -> Floats:
    """Over a note's span: the harmonics of the mains that keep one size and phase.

    Those on the note's own harmonics are left alone.
    """
    start, end = span
    size, swing = round(_HUM_BLOCK_S * rate_hz), np.ptp(sound[start:end])
    # A short note hides the hum, so the recording around it is heard too.
    margin = max(0, _ENOUGH_HUM_BLOCKS * size - (end - start))
    first = max(0, start - margin)
    around = (sound[first : end + margin] - sound[start:end].mean()) / swing
    count = len(around) // size
    if count < _FEWEST_STEADY_BLOCKS:
        return np.zeros(end - start)
    heard = blocks = np.pad(around, (0, -len(around) % size)).reshape(-1, size)
    within_s, starts_s = np.arange(size) / rate_hz, np.arange(len(blocks)) * size / rate_hz
    for mains_hz in _MAINS_HZ:
        numbers = np.arange(1, _HUM_LINES + 1)
        lines_hz = numbers * mains_hz
        off_note_hz = np.abs(lines_hz - np.maximum(np.rint(lines_hz / root_hz), 1) * root_hz)
        clear = (off_note_hz > _HUM_GUARD * lines_hz) & (lines_hz < rate_hz / 2 - mains_hz)
        seen = _line_phasors(blocks[:count], np.rint(lines_hz * _HUM_BLOCK_S).astype(int)[clear])
        steady = _enough(_steady_blocks(seen))
        if steady.any():
            numbers = numbers[clear][steady]
            drift_hz, sizes = _coherent(seen[:, steady], starts_s[:count], numbers)
            hz = (mains_hz + drift_hz) * numbers
            starts = sizes * np.exp(2j * np.pi * np.outer(starts_s, hz))
            blocks = blocks - (starts @ np.exp(2j * np.pi * np.outer(hz, within_s))).real
    return np.asarray((heard - blocks).ravel()[start - first : end - first] * swing)


def _line_phasors(blocks: Floats, bins: Integers) -> Complexes:
    """(blocks, lines) under a Hann window; 0 for a line that is only a neighbour's skirt."""
    spectra = fft.rfft(blocks.astype(np.float32)) * (2 / blocks.shape[1])
    below, on, above = (spectra[:, bins + step].astype(complex) for step in (-1, 0, 1))
    line, skirts = np.quantile([abs(on), (abs(below) + abs(above)) / 2], _QUIET_SHARE, axis=1)
    return np.asarray((on - (below + above) / 2) * (line > skirts))


def _steady_blocks(seen: Complexes) -> Flags:
    """(blocks, lines) where a line has its usual size. Elsewhere the note hides it."""
    size = np.abs(seen)
    usual = np.quantile(size, _QUIET_SHARE, axis=0)
    # Hum is always there, and a steady partial that comes or goes is not.
    hums = ((size < _HUM_RIPPLE * usual).mean(axis=0) < _ABSENT_SHARE) & (usual < _LOUDEST_HUM)
    return np.asarray((np.abs(size - usual) < _HUM_RIPPLE * usual) & hums)


def _enough(blocks: Flags) -> Flags:
    return np.asarray(blocks.sum(axis=0) >= max(_FEWEST_STEADY_BLOCKS, _STEADY_SHARE * len(blocks)))


def _coherent(seen: Complexes, starts_s: Floats, numbers: Integers) -> tuple[float, Complexes]:
    """How far the mains are off, and each line's phasor, or 0 if its phase wanders."""
    steady = _steady_blocks(seen)
    cycles = np.outer(starts_s + _HUM_BLOCK_S / 2, numbers)
    still = np.exp(-2j * np.pi * _MAINS_DRIFT_HZ[:, None, None] * cycles) * seen * steady
    coherence = np.abs(still.sum(axis=1)) / np.abs(still[0]).sum(axis=0)
    best = int((coherence**8).sum(axis=1).argmax())
    rough = still[best].sum(axis=0) / steady.sum(axis=0)
    agree = np.abs(still[best] - rough) < 1.5 * _HUM_RIPPLE * np.abs(rough)
    phasors = (still[best] * agree).sum(axis=0) / np.maximum(agree.sum(axis=0), 1)
    return float(_MAINS_DRIFT_HZ[best]), phasors * _enough(agree)
