"""The SBF transform beside the printed sum in NumPy: speed, memory and digits."""

import tracemalloc
from functools import partial

import numpy as np

from analysis import sbf
from tests.analysis.sbf.reference import extended_sum, noisy_nodes, relative_error, ring, transform
from tests.benchmarks.timing import Figure, best_seconds

_FREQUENCIES = 2000


def run():
    yield _against_the_direct_sum()
    yield from _a_million_nodes()
    yield _other_pieces()
    yield _refined_grid()


def _up_to_nyquist(times):
    return np.geomspace(0.1, 0.5 * len(times) / np.ptp(times), _FREQUENCIES)


def _against_the_direct_sum():
    times, values = noisy_nodes(100_000)
    frequencies = _up_to_nyquist(times)
    fast = best_seconds(lambda: sbf.fourier_integrals(times, values, frequencies))
    direct = best_seconds(lambda: sbf.basis_sum(times, values, frequencies), repeats=1)
    return Figure(
        "SBF, 100,000 nodes by 2,000 frequencies up to Nyquist",
        f"{fast:.3f} s, {direct / fast:.0f} times the direct NumPy sum's speed ({direct:.1f} s)",
        "100 times",
        direct / fast >= 100,
    )


def _other_pieces():
    times, values = noisy_nodes(1_000_000)
    integrals = partial(sbf.fourier_integrals, times, values, _up_to_nyquist(times))
    seconds = {
        kind: best_seconds(partial(integrals, interpolation=kind), repeats=2)
        for kind in ("linear", "step", "pchip", "cubic")
    }
    return Figure(
        "SBF, a million nodes by 2,000 frequencies, for each kind of piece",
        ", ".join(f"{kind} {taken:.2f} s" for kind, taken in seconds.items()),
        "1.5 s",
        max(seconds.values()) < 1.5,
    )


def _refined_grid():
    times = np.arange(176_400) / 44_100
    record = sbf.prepare(times, ring(times, 442, 3.6e-5))
    refined = best_seconds(lambda: sbf.measure(record, sbf.Method()))
    # An even grid of four frequencies to each peak's width would miss none either.
    grid = np.arange(1, 2 * len(times)) / (4 * times[-1])
    dense = best_seconds(lambda: sbf.fourier_integrals(times, record.values, grid), repeats=1)
    return Figure(
        "The default spectrum of a 4 s tuning fork, refined at its peaks",
        f"{refined:.2f} s (on a grid dense enough throughout: {dense:.2f} s)",
        "faster than the dense grid",
        refined < dense,
    )


def _a_million_nodes():
    times, values = noisy_nodes(1_000_000)
    frequencies = _up_to_nyquist(times)
    seconds = best_seconds(lambda: sbf.fourier_integrals(times, values, frequencies))
    tracemalloc.start()
    spectrum = sbf.fourier_integrals(times, values, frequencies)
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    yield Figure(
        "SBF, a million nodes by 2,000 frequencies up to Nyquist",
        f"{seconds:.2f} s, {megabytes:.0f} MB of arrays",
        "3 s, 1 GB",
        seconds < 3 and megabytes < 1000,
    )

    # The reference needs panels well under a cycle long.
    checked = np.flatnonzero(frequencies < 20_000)[::96]
    expected = extended_sum(times, values, frequencies[checked])
    error = relative_error(transform(spectrum)[checked], expected)
    printed = relative_error(
        transform(sbf.basis_sum(times, values, frequencies[checked])), expected
    )
    yield Figure(
        "SBF error on a million noisy, uneven nodes, as a share of the peak",
        f"{error:.0e} (the printed sum: {printed:.0e})",
        "1e-9",
        bool(error < 1e-9),
    )

    sbf.select_nodes(times, values, 5)  # compiles
    whole = best_seconds(lambda: sbf.select_nodes(times, values, 5))
    half = best_seconds(lambda: sbf.select_nodes(times[::2], values[::2], 5))
    yield Figure(
        "Segmentation of a million samples",
        f"{whole * 1000:.0f} ms (half as many: {half * 1000:.0f} ms)",
        "linear time",
        whole < 3 * half,
    )
