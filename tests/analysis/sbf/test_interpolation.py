import shutil
import subprocess

import numpy as np
import pytest
from scipy.interpolate import CubicSpline, PchipInterpolator

from analysis import sbf
from analysis.progress import no_progress
from analysis.reading import read_response, read_transient
from analysis.sbf.curves.moments import moment_sum
from analysis.sbf.curves.panels import panel_sum
from analysis.sbf.curves.pieces import pieces_through
from tests.analysis.sbf.reference import OSCILLATOR, relative_error, transform

FREQUENCIES = np.append(1e-7, np.geomspace(0.01, 300, 60))


def uneven(count, seed=0):
    return np.concatenate([[0], np.sort(np.random.default_rng(seed).random(count - 2)), [1]])


def integrals(times, values, kind, frequencies=FREQUENCIES, **options):
    return transform(
        sbf.fourier_integrals(times, values, frequencies, interpolation=kind, **options)
    )


def by_quadrature(curve, times, frequencies):
    places, weights = np.polynomial.legendre.leggauss(120)
    at = times[:-1, None] + np.diff(times)[:, None] * (1 + places) / 2
    areas = curve(at) * np.diff(times)[:, None] * weights / 2
    return np.array([np.sum(areas * np.exp(-2j * np.pi * f * at)) for f in frequencies])


def test_the_spline_of_a_cubic_is_its_closed_form():
    times, s = uneven(9), 2j * np.pi * FREQUENCIES[20:]
    expected = 6 / s**4 - np.exp(-s) * (1 / s + 3 / s**2 + 6 / s**3 + 6 / s**4)
    assert relative_error(integrals(times, times**3, "cubic", FREQUENCIES[20:]), expected) < 1e-12


@pytest.mark.parametrize(("tail", "after"), [("cut", 0), ("zero", 0), ("hold", 2)])
def test_edges_are_rectangles(tail, after):
    s = 2j * np.pi * FREQUENCIES[1:]
    expected = (1 - np.exp(-s * 0.2) + 3 * (np.exp(-s * 0.7) - np.exp(-s)) + after * np.exp(-s)) / s
    found = integrals([5, 5.2, 5.7, 6], [1, 0, 3, 2], "step", FREQUENCIES[1:], tail=tail)
    assert relative_error(found, expected) < 1e-12


@pytest.mark.parametrize(("kind", "spline"), [("pchip", PchipInterpolator), ("cubic", CubicSpline)])
def test_smooth_pieces_are_exact_with_every_tail_and_start_afresh_at_a_jump(kind, spline):
    times, values = uneven(40), np.random.default_rng(1).normal(size=40)
    cut = by_quadrature(spline(times, values), times, FREQUENCIES)
    s = 2j * np.pi * FREQUENCIES
    zero = by_quadrature(spline(times, np.append(values[:-1], 0)), times, FREQUENCIES)
    assert relative_error(integrals(times, values, kind), cut) < 1e-12
    assert relative_error(integrals(times, values, kind, tail="zero"), zero) < 1e-12
    held = integrals(times, values, kind, tail="hold") - values[-1] * np.exp(-s) / s
    assert relative_error(held[1:], cut[1:]) < 1e-11
    twice = integrals(np.append(times, times + 1), np.tile(values, 2), kind)
    assert relative_error(twice, cut * (1 + np.exp(-s))) < 1e-11


@pytest.mark.parametrize("kind", ["step", "pchip", "cubic"])
@pytest.mark.parametrize("highest_hz", [3, 50_000])
def test_the_fast_sum_agrees_with_the_panels(kind, highest_hz):
    times = np.sort(np.append(uneven(2000), [0, 0.5, 0.5, 1]))
    pieces = pieces_through(times, np.random.default_rng(0).normal(size=len(times)), kind)
    u = 2 * np.pi * np.linspace(-highest_hz, highest_hz, 21)
    assert (
        relative_error(moment_sum(pieces, u, no_progress), panel_sum(pieces, u, no_progress)) < 1e-9
    )


def test_the_spline_is_doubted_only_where_it_explodes():
    frequencies = np.geomspace(0.1, 30, 40)
    for noise, explodes in ((0, False), (0.5, True)):
        times = 0.7 * uneven(300)
        values = OSCILLATOR.impulse(times) + noise * np.random.default_rng(2).normal(size=300)
        linear, pchip, cubic = (
            relative_error(
                integrals(times, values, kind, frequencies),
                transform(OSCILLATOR.spectrum(frequencies)),
            )
            for kind in ("linear", "pchip", "cubic")
        )
        assert cubic > 2 * linear if explodes else 25 * cubic < 2.5 * pchip < linear
        said = sbf.measure(sbf.prepare(times, values), sbf.Method(interpolation="cubic")).warnings
        assert ["choose pchip" in line for line in said] == [True] * explodes


def test_a_tolerance_keeps_the_edges_of_steps_and_says_how_far_a_spline_strays():
    times = np.arange(100.0)
    record = sbf.prepare(times, (times // 30) % 2 + 0.01 * np.sin(times))
    steps = sbf.measure(record, sbf.Method(interpolation="step", threshold=0.1))
    assert steps.nodes.times_s.tolist() == [0, 30, 60, 90, 99]
    curved = sbf.measure(record, sbf.Method(interpolation="cubic", threshold=0.1))
    assert "off the samples" in curved.warnings[-1]


CIRCUIT = """stiff
V1 in 0 DC 0 AC 1 PWL(0 0 1u 1)
R1 in a 1k
C1 a 0 10n
R2 a out 10k
C2 out 0 1u
.options filetype={kind}
.op
.ac dec 10 1 1k
.tran 1m 200m
.save v(out)
.end
"""


@pytest.mark.skipif(not shutil.which("ngspice"), reason="ngspice is not installed")
@pytest.mark.parametrize("kind", ["ascii", "binary"])
def test_ngspices_transient_gives_its_own_ac_analysis(tmp_path, kind):
    (tmp_path / "a.cir").write_text(CIRCUIT.format(kind=kind))
    subprocess.run(
        ["ngspice", "-b", "-r", "a.raw", "a.cir"], cwd=tmp_path, check=True, capture_output=True
    )
    assert (b"Values:" in (tmp_path / "a.raw").read_bytes()) == (kind == "ascii")
    step, swept = read_transient(tmp_path / "a.raw"), read_response(tmp_path / "a.raw")
    f = swept.frequency_hz
    ramp = integrals([0, 1e-6], [0, 1], "linear", f, tail="hold")
    errors = [
        relative_error(
            integrals(step.times_s, step.values, each, f, tail="hold") / ramp,
            swept.real + 1j * swept.imaginary,
        )
        for each in ("linear", "pchip", "cubic")
    ]
    assert 0.01 < errors[0] < 0.02
    assert max(errors[1:]) < 0.0005
