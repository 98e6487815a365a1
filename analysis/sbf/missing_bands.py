"""The bands that a frequency response lacks, where they matter to the response restored from it."""

from collections.abc import Iterator

import numpy as np

from analysis.arrays import Complexes, Floats

_UNFINISHED_SHARE = 0.05  # of the peak, left at the highest frequency
_LOW_SHARE = 0.25  # of the response, by which the lowest octave departs from its continuation
_HOLE_STEPS, _HOLE_RATIO = 4.0, 1.25  # times the steps beside it, and from its start to its end
_HOLE_SHARE = 0.1  # of the area under the response
_LEAP_SHARE = 0.9  # of the peak, from one frequency to the next


def missing_bands(f: Floats, known: Floats, both: Complexes, *, step: Floats | None) -> list[str]:
    """known: the part that is used. both: H, as far as it is known. step: the restored one."""
    if not known.any():
        return []
    return [*_below(f, both, step), *_between(f, both, step is not None), *_above(f, known)]


def _above(f: Floats, known: Floats) -> Iterator[str]:
    if (left := abs(known[-1]) / np.abs(known).max()) > _UNFINISHED_SHARE:
        yield (
            f"the spectrum is still at {left:.0%} of its peak at {f[-1]:g} Hz, where it ends, "
            "so the response lacks its fastest part"
        )


def _below(f: Floats, h: Complexes, step: Floats | None) -> Iterator[str]:
    """Near 0 Hz the real part is level and the imaginary part goes as f; so they are continued."""
    if f[0] == 0:
        return
    octave = f <= max(2 * f[0], f[1])
    continued = h[0].real + 1j * h[0].imag * f[octave] / f[0]
    departure = np.abs(h[octave] - continued).max()
    if step is None:  # an impulse response is the area under H, of which the band is only a part
        share = departure * f[0] / np.trapezoid(np.abs(h), f) * 2
    else:
        share = departure / (np.abs(step).max() or np.inf)
    if share > _LOW_SHARE:
        yield (
            f"the band below {f[0]:g} Hz is missing, and the spectrum has not levelled off there, "
            "so the slow part of the response and its final value are a guess; "
            "measure to a lower frequency"
        )


def _between(f: Floats, h: Complexes, for_step: bool) -> Iterator[str]:
    h, f = h[f > 0], f[f > 0]
    if len(f) < 4:
        return
    steps, sizes = np.diff(f), np.abs(h)
    weights = np.diff(np.log(f)) if for_step else steps
    areas = weights * (sizes[1:] + sizes[:-1]) / 2
    beside = np.maximum(np.append(steps[1:], 0.0), np.append(0.0, steps[:-1]))
    wide = (steps > _HOLE_STEPS * beside) & (f[1:] > _HOLE_RATIO * f[:-1])
    leaps = np.abs(np.diff(h))
    # Across a hole in a level stretch nothing is lost.
    holes = wide & (areas > _HOLE_SHARE * areas.sum()) & (leaps > _HOLE_SHARE * sizes.max())
    if (unseen := holes | (leaps > _LEAP_SHARE * sizes.max())).any():
        at = int(np.argmax(leaps * unseen))
        yield (
            f"the band from {f[at]:g} to {f[at + 1]:g} Hz is missing, and the spectrum changes "
            "much across it, so a resonance there is lost or distorted; measure more finely"
        )
