"""The waves of a wavetable as keyframes."""

import numpy as np

from analysis.arrays import Floats, to_db
from analysis.limits import MAX_PARTIALS
from synth.timbre import Timbre, check_size

SCAN_S = 2.0  # how long a held note takes to pass through a table
NEGLIGIBLE_DB = -100.0  # a loss below this is not worth a warning


def timbre_from_waves(waves: Floats) -> tuple[Timbre, tuple[str, ...]]:
    """One evenly spaced keyframe for each of (F, N) waves, and warnings."""
    count, size = waves.shape
    partials = min(size // 2, MAX_PARTIALS)
    check_size(count, partials)
    terms = 2 * np.fft.rfft(waves, norm="forward")
    if size % 2 == 0:
        terms[:, -1] /= 2  # so that the sum passes through the samples
    kept = terms[:, 1 : partials + 1]
    times_s = np.linspace(0, SCAN_S, count)
    timbre = Timbre(a=kept.real, b=-kept.imag, a0=terms[:, 0].real, times_s=times_s)
    lost_db = share_db(terms[:, partials + 1 :], terms[:, 1:])
    lost = f"harmonics past number {MAX_PARTIALS:,} are left out ({lost_db:.0f} dB of the sound)"
    return timbre, (lost,) if lost_db > NEGLIGIBLE_DB else ()


def share_db(part: np.ndarray, whole: np.ndarray) -> float:
    """The energy of some amplitudes against that of others."""
    return float(to_db(np.linalg.norm(part) / (np.linalg.norm(whole) or 1.0)))
