"""The paper's experiments, by its own formulas. Tests assert their errors; a script draws them."""

import math

import numpy as np

from analysis.arrays import Floats
from analysis.sbf.grids import frequency_grid
from analysis.sbf.integrals import Spectrum
from analysis.sbf.paper.basis import basis_sum
from analysis.sbf.paper.logarithmic import logarithmic_integrals
from analysis.sbf.paper.oscillator import PAPER_OSCILLATOR, PAPER_PAIR, Oscillator
from analysis.sbf.restoration import Part, Restored
from analysis.sbf.segmentation import select_nodes

THRESHOLDS = (4, 2, 1, 0.5, 0.25, 0.125)
SINGLE_SPAN_S, PAIR_SPAN_S = 0.56, 0.8
_PER_DECADE = 50
_HIGHEST_HZ = 100.0
_RESTORED_DECADES = 3


def sampled(
    oscillators: tuple[Oscillator, ...], span_s: float, step_s: float
) -> tuple[Floats, Floats]:
    """Times from 0 that cover the span, and the sum of the impulse responses at them."""
    times_s = np.arange(math.ceil(round(span_s / step_s, 9)) + 1, dtype=float) * step_s
    return times_s, exact_impulse(oscillators, times_s)


def exact_impulse(oscillators: tuple[Oscillator, ...], times_s: Floats) -> Floats:
    return np.asarray(np.sum([each.impulse(times_s) for each in oscillators], axis=0))


def exact_spectrum(oscillators: tuple[Oscillator, ...], frequencies_hz: Floats) -> Spectrum:
    spectra = [each.spectrum(frequencies_hz) for each in oscillators]
    cosine, sine = np.sum([(each.cosine, each.sine) for each in spectra], axis=0)
    return Spectrum(frequencies_hz, cosine, sine)


def single_forward(
    *, threshold: float = 0.0, step_s: float = 0.001
) -> tuple[Floats, Floats, Spectrum]:
    """Figures 3 and 4: the nodes of the single oscillator, and their spectrum."""
    times_s, values = sampled((PAPER_OSCILLATOR,), SINGLE_SPAN_S, step_s)
    kept = select_nodes(times_s, values, threshold)
    return times_s[kept], values[kept], basis_sum(times_s[kept], values[kept], _grid(0.1))


def single_step(part: Part, lowest_hz: float) -> Restored:
    """Figure 5: the step response by equation 32 (`imag`) or 33 (`real`), up to 0.5 s."""
    exact = PAPER_OSCILLATOR.spectrum(_grid(lowest_hz))
    known = exact.cosine if part == "real" else exact.sine
    times_s, cosine, sine = _inverse(known / (2 * np.pi * exact.frequency_hz), lowest_hz, 0.5)
    return Restored(times_s, sine if part == "real" else 1 - cosine)


def pair_forward(step_s: float) -> Spectrum:
    """Figures 6b, 6c, 7a and 7b: the spectrum of the two oscillators."""
    return basis_sum(*sampled(PAPER_PAIR, PAIR_SPAN_S, step_s), _grid(1.0))


def pair_round_trip(step_s: float, part: Part) -> Restored:
    """Figures 6d, 6e, 7c and 7d: the two oscillators restored from that spectrum."""
    spectrum = pair_forward(step_s)
    known = spectrum.cosine if part == "real" else spectrum.sine
    times_s, cosine, sine = _inverse(known, spectrum.frequency_hz[0], PAIR_SPAN_S)
    return Restored(times_s, cosine if part == "real" else sine)


def _grid(lowest_hz: float) -> Floats:
    return frequency_grid(lowest_hz, _HIGHEST_HZ, per_decade=_PER_DECADE)


def _inverse(known: Floats, lowest_hz: float, last_s: float) -> tuple[Floats, Floats, Floats]:
    """Times, and (2/π) times both integrals over ω: the fast algorithm with its axes exchanged."""
    result = logarithmic_integrals(
        known,
        first_s=lowest_hz,
        first_hz=last_s / 10**_RESTORED_DECADES,
        count=_RESTORED_DECADES * _PER_DECADE + 1,
        per_decade=_PER_DECADE,
    )
    return result.frequency_hz, 4 * result.cosine, 4 * result.sine
