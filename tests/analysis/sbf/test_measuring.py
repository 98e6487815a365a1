import contextlib

import numpy as np
import pytest

from analysis import reading, sbf
from analysis.errors import SinewrightError
from analysis.sbf.transfer import free_answer
from analysis.series import fourier_series
from tests.analysis.sbf.reference import IMPULSE, OSCILLATOR, TIMES, ring, transform

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.mark.parametrize("even", [True, False])
def test_each_sharp_peak_is_within_half_a_decibel(even):
    random = np.random.default_rng(0)
    times = np.arange(12_000) / 4000 if even else np.sort(random.uniform(0, 3, 12_000))
    peaks = {51.7: 1.0, 440.0: 1.0, 443.1: 0.3, 777.7: 0.01}
    values = sum(
        size * np.exp(-0.3 * times) * np.sin(2 * np.pi * hz * times) for hz, size in peaks.items()
    )
    values += 1e-3 * random.normal(size=len(times)) + 0.5
    spectrum = sbf.measure(sbf.prepare(times, values), sbf.Method()).spectrum
    assert (np.diff(spectrum.frequency_hz) > 0).all()
    for hz in list(peaks)[: 4 if even else 3]:
        summit = sbf.fourier_integrals(
            times, values, hz + np.linspace(-0.2, 0.2, 21)
        ).magnitude.max()
        shown = spectrum.magnitude[np.abs(spectrum.frequency_hz - hz) < 1].max()
        assert abs(20 * np.log10(shown / summit)) < 0.5


@pytest.mark.parametrize(("remove", "rise"), [("offset", 0), ("drift", -4)])
@pytest.mark.parametrize("shape", ["ring", "pulse"])
def test_the_baseline_is_read_where_the_signal_is_quiet(remove, rise, shape):
    times = 7 + np.sort(np.random.default_rng(0).uniform(0, 2, 2000))
    clean = ring(times - 7) if shape == "ring" else np.exp(-(((times - 7.5) / 0.1) ** 2))
    prepared = sbf.prepare(times, clean + 5 + rise * (times - times[0]), remove=remove)
    assert prepared.values == pytest.approx(clean, abs=0.005)
    assert (prepared.offset, prepared.drift_per_s) == pytest.approx((5, rise), abs=0.005)


def test_a_range_keeps_the_samples_on_its_ends_and_cuts_steps_where_it_is_asked():
    assert sbf.prepare(TIMES, IMPULSE, start_s=0.009, end_s=0.35).times_s[[0, -1]] == pytest.approx(
        [0.009, 0.35]
    )
    held = sbf.prepare([0, 1, 2, 3], [5, 6, 7, 8], start_s=0.5, end_s=2.25, holding=True)
    assert (held.times_s.tolist(), held.values.tolist()) == ([0.5, 1, 2, 2.25], [5, 6, 7, 7])
    with pytest.raises(SinewrightError, match=r"runs from 0 to 0\.56 s"):
        sbf.prepare(TIMES, IMPULSE, start_s=1)


def test_a_transfer_function_from_channels_on_their_own_clocks():
    def pulse(answer, times):
        return answer(np.maximum(times - 0.1, 0)) - answer(np.maximum(times - 0.12, 0))

    drive = sbf.prepare([0, 0.1, 0.1, 0.12, 0.12, 2], [0, 0, 1, 1, 0, 0])
    times = np.linspace(0.05, 2, 4000)
    output = sbf.prepare(times, pulse(OSCILLATOR.step, times))
    measured = sbf.measure(output, sbf.Method(highest_hz=70), driven_by=drive)
    f, weak = measured.spectrum.frequency_hz, measured.weak_input
    expected = transform(OSCILLATOR.spectrum(f))
    assert transform(measured.spectrum)[~weak] == pytest.approx(expected[~weak], abs=0.002)
    assert weak.tolist() == (np.abs(np.sinc(f * 0.02)) < 0.01).tolist()
    assert "only noise" in measured.warnings[-1]


def test_modes_are_fitted_after_the_input_has_ended_or_else_doubted():
    output = sbf.prepare(TIMES, IMPULSE)
    after, said = free_answer(output, sbf.prepare(TIMES, np.abs(TIMES - 0.05) < 0.0105))
    assert (after.times_s[0], said) == (0.061, ())
    assert (
        "does not come to rest" in free_answer(output, sbf.prepare(TIMES, np.sin(99 * TIMES)))[1][0]
    )


@pytest.mark.parametrize("response", ["step", "impulse"])
@pytest.mark.parametrize(
    ("missing_hz", "words"),
    [
        ((0, 1), None),
        ((0, 6), "below 6"),
        ((0, 25), "below 25"),
        ((7, 14), "from 6.9"),
        ((200, 400), None),
    ],
)
def test_a_missing_band_is_named_if_it_matters(response, missing_hz, words):
    f = sbf.frequency_grid(0.1, 1000)
    known = OSCILLATOR.spectrum(f[(f < missing_hz[0]) | (f > missing_hz[1])])
    restored = sbf.restore(known, part="real", response=response, times_s=TIMES[10:])
    exact = getattr(OSCILLATOR, response)(TIMES[10:])
    assert (np.abs(restored.values - exact).max() > 0.02 * exact.max()) == bool(words)
    assert [words in warning for warning in restored.warnings] == [True] * bool(words)


SHORT, TABLE = (TIMES[:30], IMPULSE[:30]), reading.parse_table("f,re,im\n1,1,0\n2,1,0")
GRID = {"first_s": 1, "first_hz": 1, "count": 3, "per_decade": 10}
CALLS = [
    (sbf.fourier_integrals, (*SHORT, [1.0]), {"tail": "cut", "interpolation": "step"}),
    (sbf.basis_sum, (*SHORT, [1.0]), {"tail": "cut"}),
    (sbf.basis_integrals, ([1.0],), {}),
    (sbf.logarithmic_integrals, ([1, 2],), GRID),
    (sbf.frequency_grid, (1, 10), {"per_decade": 5}),
    (sbf.frequency_range, (TIMES,), {"lowest_hz": 1, "highest_hz": 2}),
    (sbf.select_nodes, (*SHORT, 1), {}),
    (sbf.prepare, SHORT, {"start_s": 0, "end_s": 1, "remove": "drift"}),
    (sbf.fit_modes, (*SHORT, 1), {"least_share": 0}),
    (
        sbf.restore,
        (OSCILLATOR.spectrum([1, 2]),),
        {"part": "real", "response": "step", "times_s": [1]},
    ),
    (sbf.Oscillator, (1, 0.5), {}),
    (OSCILLATOR.step, ([1.0],), {}),
    (fourier_series, ([0, 1, 0], [0, 1, 2]), {"harmonics": 2, "method": "linear", "period": 3}),
    (fourier_series([0, 1]).samples, (4,), {}),
    (reading.parse_table, ("t,y\n0,1\n1,2",), {"delimiter": ",", "decimal": ".", "block": 0}),
    (
        lambda **o: reading.transient_from_table(reading.parse_table("t,y\n0,1\n1,2"), **o),
        (),
        {"value_column": 1, "time_unit": "s"},
    ),
    (
        lambda **o: reading.response_from_table(TABLE, **o),
        (),
        {"form": "real-imag", "frequency_unit": "Hz", "only": "real"},
    ),
    (reading.read_text, (__file__,), {"encoding": "utf-8"}),
]


@pytest.mark.parametrize(("function", "arguments", "options"), CALLS)
def test_numpys_integers_count_and_bad_arguments_raise_only_our_error(function, arguments, options):
    def call(change):
        function(
            *(change(n, each) for n, each in enumerate(arguments)),
            **{k: change(k, v) for k, v in options.items()},
        )

    call(lambda _key, value: np.int64(value) if type(value) is int else value)
    for place in (*range(len(arguments)), *options):
        for bad in ("words", -1, np.nan, 2.5, [[1], [1, 2]], {}):
            with contextlib.suppress(SinewrightError):
                call(lambda key, value, place=place, bad=bad: bad if key == place else value)
