import re

import numpy as np
import pytest

from presets.timbre_file import load_timbre
from tests.analysis.sbf.reference import IMPULSE, OSCILLATOR, TIMES
from tests.analysis.sbf.reference import ring as decay
from tests.shared_data import shared_file


def table(path):
    return np.genfromtxt(path, delimiter=",", names=True)


@pytest.fixture
def ring(tmp_path):
    path = tmp_path / "ring.csv"
    rows = np.c_[1000 * TIMES - 20, IMPULSE, OSCILLATOR.step(TIMES)]
    np.savetxt(path, rows, delimiter=",", header="Time (ms),impulse,step", comments="")
    return path


def test_the_papers_first_experiment(cli, ring):
    outcome = cli("sbf", ring, "--tolerance", 1, "--fmin", 0.1, "--fmax", 100, "--json")
    facts = outcome.json
    assert (facts["nodes"], facts["t_first"], facts["t_last"]) == pytest.approx((23, -0.02, 0.54))
    assert facts["frequency_hz"] == pytest.approx(np.geomspace(0.1, 100, 301))
    error = np.abs(facts["sine"] - OSCILLATOR.spectrum(facts["frequency_hz"]).sine).max()
    assert error == pytest.approx(0.163, abs=0.001)
    assert "assumed: time is 'Time (ms)', in ms" in outcome.err


def test_columns_unit_and_rate_can_be_chosen(cli, ring):
    step = cli("sbf", ring, "--value-column", "step", "--time-unit", "us", "--modes", "--json").json
    assert step["modes"][0]["natural_hz"] == pytest.approx(10_000)
    assert (step["offset"], step["explained"]) == pytest.approx((1, 1))
    assert cli("sbf", ring, "--rate", 100, "--json").json["t_last"] == pytest.approx(5.6)


def test_zero_hertz_is_the_area_unless_it_is_infinite(cli, ring):
    facts = cli("sbf", ring, "--fmin", 0, "--json").json
    assert (facts["frequency_hz"][0], facts["sine"][0]) == (0, 0)
    assert facts["cosine"][0] == pytest.approx(np.trapezoid(IMPULSE, TIMES))
    held = cli("sbf", ring, "--fmin", 0, "--tail", "hold", "--json")
    assert held.json["frequency_hz"][0] > 0
    assert "0 Hz is left out" in held.err


def test_the_files_hold_every_digit(cli, ring, tmp_path):
    spectrum, nodes, modes = (tmp_path / f"{name}.csv" for name in ("spectrum", "nodes", "modes"))
    options = ("-o", spectrum, "--nodes-csv", nodes, "--modes-csv", modes, "--tolerance", 4)
    facts = cli("sbf", ring, *options, "--json").json
    assert all(table(spectrum)[key].tolist() == facts[key] for key in table(spectrum).dtype.names)
    assert len(table(nodes)) == 12
    assert np.isin(table(nodes)["value"], IMPULSE).all()
    assert table(modes)[["natural_hz", "damping", "start_s"]].item() == pytest.approx(
        (10, 0.2, -0.02)
    )


def test_modes_are_saved_as_a_timbre(cli, ring, tmp_path):
    outcome = cli("sbf", ring, "--modes", 1, "-o", tmp_path / "ring.timbre")
    assert "explaining 100.00%" in outcome.out
    assert "moved to 313.5 Hz" in outcome.err
    assert load_timbre(tmp_path / "ring.timbre").root_hz == pytest.approx(32 * 10 * np.sqrt(0.96))


@pytest.mark.parametrize(
    ("name", "rows", "first", "last"),
    [
        ("rigol_DS1054Z-A.csv", 1200, -3e-07, 2.995e-07),
        ("rigol_DS1052E.csv", 8192, 0, 1.6382e-05),
        ("rohde_rtp_04.csv", 4000, -5.24e-08, 4.7575e-08),
        ("ltspice_Draft2.txt", 1047, 0, 2e-07),
        ("ppg_heartpy_data2.csv", 15000, 0, 128210),
        ("drum_snare_hard.flac", 19621, 0, 0.44489796),
        ("drum_heavy_kick.flac", 11913, 0, 0.27011338),
        ("impulse-response.wav", 4096, 0, 0.092857143),
    ],
)
def test_real_measurements_open(cli, name, rows, first, last):
    facts = cli("sbf", shared_file(f"transients/{name}"), "--json").json
    assert facts["nodes"] == rows
    assert (facts["t_first"], facts["t_last"]) == pytest.approx((first, last), rel=1e-6, abs=0)


@pytest.mark.parametrize(
    "options", [("--fmin", 9, "--fmax", 1), ("--tolerance", -1), ("--modes", 0), ("--tail", "x")]
)
def test_wrong_usage(cli, ring, options):
    assert cli("sbf", ring, *options).code == 2


def test_failures_are_one_line_and_lose_nothing(cli, ring):
    before = ring.read_bytes()
    for options in (
        ("-o", ring),
        ("--per-decade", 100_000),
        ("--fmax", 1e300),
        ("--value-column", "absent"),
    ):
        outcome = cli("sbf", ring, *options)
        assert (outcome.code, len(outcome.err.splitlines())) == (1, 1)
    assert ring.read_bytes() == before


@pytest.mark.parametrize("part", ["real", "imag"])
def test_restore_reads_what_sbf_writes(cli, ring, tmp_path, part):
    spectrum, step = tmp_path / "spectrum.csv", tmp_path / "step.csv"
    assert cli("sbf", ring, "-o", spectrum).code == 0
    assert cli("restore", spectrum, "--from", part, "--response", "step", "-o", step).code == 0
    assert table(step)["value"] == pytest.approx(OSCILLATOR.step(table(step)["time_s"]), abs=0.003)


def test_restore_takes_a_bode_table(cli, tmp_path):
    known = OSCILLATOR.spectrum(np.geomspace(0.1, 1000, 401))
    rows = np.c_[known.frequency_hz, 20 * np.log10(known.magnitude), np.degrees(known.phase_rad)]
    path = tmp_path / "bode.csv"
    np.savetxt(
        path, rows, delimiter=",", header="Frequency (Hz),Gain (dB),Phase (deg)", comments=""
    )
    options = ("--from", "imag", "--response", "impulse", "--duration", 0.56, "--points", 561)
    facts = cli("restore", path, *options, "--json").json
    assert facts["time_s"] == pytest.approx(TIMES)
    assert facts["value"] == pytest.approx(IMPULSE, abs=0.05)


def test_restore_refuses_a_signal_over_time(cli, ring):
    outcome = cli("restore", ring, "--from", "real", "--response", "step")
    assert outcome.code == 1
    assert "not a frequency response" in outcome.err


def test_range_baseline_and_errors_reach_the_json_the_csv_and_the_table(cli, tmp_path):
    times, path, modes = np.arange(-200, 800) * 1e-9, tmp_path / "a.csv", tmp_path / "modes.csv"
    noise = 0.01 * np.random.default_rng(0).normal(size=1000)
    np.savetxt(path, np.c_[times, 3 + 1e6 * times + decay(times, 5e7) + noise], delimiter=",")
    options = ("--start", "-1e-7", "--end", 7e-7, "--remove", "drift", "--modes-csv", modes)
    facts = cli("sbf", path, *options, "--json").json
    assert (facts["t_first"], facts["t_last"], facts["nodes"]) == pytest.approx((-1e-7, 7e-7, 801))
    assert (facts["removed_offset"], facts["removed_drift_per_s"]) == pytest.approx(
        (2.9, 1e6), rel=0.01
    )
    (mode,) = facts["modes"]
    assert 0 < abs(mode["natural_hz"] - 5e7) < 4 * mode["natural_hz_error"] < 1e5
    assert (mode["q"], mode["decay_time_s"]) == pytest.approx((25, 1.59e-7), rel=0.02)
    assert all(table(modes)[name] == value for name, value in mode.items())
    assert re.search(r"\(\d\.\d{4,5} ± 0\.000\d\d?\)e7", cli("sbf", path, *options).out)
    assert cli("sbf", path, "--start", 1, "--end", 0).code == 2


def test_only_the_default_grid_is_refined(cli, tmp_path):
    times, path = np.arange(8000) / 4000, tmp_path / "fork.npy"
    np.save(path, np.c_[times, np.sin(2 * np.pi * 442 * times)])

    def peak(*options):
        outcome = cli("sbf", path, *options, "--json")
        return np.hypot(outcome.json["cosine"], outcome.json["sine"]).max(), outcome.err

    for options in ((), ("--fmax", 1000, "--refine")):
        assert peak(*options)[0] == pytest.approx(np.sinc(442 / 4000) ** 2, rel=0.01)
    for options in (("--per-decade", 100), ("--fmin", 10), ("--no-refine",)):
        assert peak(*options)[0] < 0.1
        assert "steps over a peak at 442 Hz" in peak(*options)[1]


def test_the_transfer_function_from_the_step_to_its_slope_is_i_omega(cli, ring):
    options = ("--input-column", "step", "--tail", "hold", "--interpolation", "cubic", "--fmax", 20)
    outcome = cli("sbf", ring, *options, "--fmin", 2, "--json")
    assert outcome.json["sine"] == pytest.approx(
        -2 * np.pi * np.array(outcome.json["frequency_hz"]), rel=0.005
    )
    assert "the output is 'impulse'" in outcome.err
    assert "both the input and the output" in cli("sbf", ring, *options, "--value-column", 3).err
