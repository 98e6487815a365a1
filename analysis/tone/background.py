"""What the room adds to a note: rumble below it, and the hum of the mains."""

import numpy as np
from scipy import fft
from scipy.linalg import solveh_banded
from scipy.ndimage import uniform_filter1d
from scipy.special import comb

from analysis.arrays import Complexes, Flags, Floats, Integers

_RUMBLE_HZ = 28.0
_RUMBLE_SHARE = 0.4  # of the root
_RUMBLE_ORDER = 4
_POINTS_A_CYCLE = 24
_OVER_STEADY = 3.0  # anything louder than this many times the usual rumble came with the attack

_MAINS_HZ = (50.0, 60.0)
_MAINS_DRIFT_HZ = np.linspace(-0.2, 0.2, 201)
_HUM_LINES = 12
_HUM_BLOCK_S = 0.1  # whole periods of both mains
_FEWEST_STEADY_BLOCKS = 6
_ENOUGH_HUM_BLOCKS = 15
_HUM_COHERENCE = 0.9
_HUM_GUARD = 0.025  # of the frequency
_QUIET_SHARE = 0.3
_STEADY_SHARE = 0.4  # of the blocks
_HUM_RIPPLE = 0.3
_LOUDEST_HUM = 0.06  # of the note's swing


def rumble(note: Floats, rate_hz: float, root_hz: float) -> Floats:
    """(N,) what lies below hearing, and goes on whatever the note does."""
    cutoff_hz = min(_RUMBLE_HZ, _RUMBLE_SHARE * root_hz)
    step = max(1, int(rate_hz / cutoff_hz / _POINTS_A_CYCLE))
    count = len(note) // step
    if count < 4 * _POINTS_A_CYCLE:
        return np.zeros(len(note))
    # Averaging twice keeps the partials from folding down to the rumble's frequencies.
    means = uniform_filter1d(note, step)[: count * step].reshape(count, step).mean(axis=1)
    slow = _smoothed(means, 2 * np.pi * cutoff_hz * step / rate_hz)
    level = np.sqrt(np.abs(uniform_filter1d(slow**2, 4 * _POINTS_A_CYCLE))) + 1e-30
    slow *= np.minimum(1, _OVER_STEADY * np.median(level) / level) ** 2
    # At the ends the smoother cannot tell rumble from the edge of a note.
    limit = _OVER_STEADY * np.median(level)
    places = (np.arange(count) + 0.5) * step - 0.5
    return np.asarray(np.interp(np.arange(len(note)), places, slow.clip(-limit, limit)))


def _smoothed(values: Floats, cutoff_radians: float) -> Floats:
    """Whittaker's smoother: a steep low-pass that needs no padding."""
    orders = np.arange(_RUMBLE_ORDER + 1)
    stencil = comb(_RUMBLE_ORDER, orders) * (-1.0) ** orders / cutoff_radians**_RUMBLE_ORDER
    bands = np.zeros((len(stencil), len(values)))
    bands[0] = 1
    for i, left in enumerate(stencil):
        for j, right in enumerate(stencil[i:]):
            bands[j, i : i + len(values) - _RUMBLE_ORDER] += left * right
    return np.asarray(solveh_banded(bands, values, lower=True))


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
        steady = _is_steady(seen)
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


def _is_steady(seen: Complexes) -> Flags:
    size = np.abs(seen)
    usual = np.quantile(size, _QUIET_SHARE, axis=0)
    steady = (np.abs(size - usual) < _HUM_RIPPLE * usual).sum(axis=0)
    enough = max(_FEWEST_STEADY_BLOCKS, _STEADY_SHARE * len(seen))
    return np.asarray((steady >= enough) & (usual < _LOUDEST_HUM))


def _coherent(seen: Complexes, starts_s: Floats, numbers: Integers) -> tuple[float, Complexes]:
    """How far the mains are off, and each line's phasor, or 0 if its phase wanders."""
    size = np.abs(seen) + 1e-30
    # Where the note is loud, it hides the hum.
    weights = np.minimum(1, np.quantile(size, _QUIET_SHARE, axis=0) / size) ** 4
    weights /= weights.sum(axis=0)
    cycles = np.outer(starts_s + _HUM_BLOCK_S / 2, numbers)
    means = (np.exp(-2j * np.pi * _MAINS_DRIFT_HZ[:, None, None] * cycles) * weights * seen).sum(1)
    coherence = np.abs(means) / np.sqrt((weights * size**2).sum(axis=0))
    best = int((coherence**8).sum(axis=1).argmax())
    return float(_MAINS_DRIFT_HZ[best]), means[best] * (coherence[best] > _HUM_COHERENCE)
