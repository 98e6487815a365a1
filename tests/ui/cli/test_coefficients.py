import subprocess
import sys

import numpy as np
import pytest
import soundfile

from presets.timbre_file import load_timbre
from tests.shared_data import shared_file


@pytest.fixture
def table(tmp_path):
    def save(text):
        (tmp_path / "wave.csv").write_text(text)
        return tmp_path / "wave.csv"

    return save


@pytest.mark.parametrize(
    ("options", "a1"), [((), 0.82929502277), (("--method", "linear"), 0.81052099)]
)
def test_the_articles_triangle(cli, options, a1):
    result = cli("coefficients", shared_file("cycles/tseng_triangle.csv"), "--json", *options).json
    assert len(result["a"]) == len(result["b"]) == 7
    assert result["a"][1] == pytest.approx(a1, abs=1e-8)


def test_the_table_for_reading_gives_amplitude_and_cosine_phase(cli, table):
    lines = cli("coefficients", table("1\n3\n1\n-1\n")).out.splitlines()
    assert [line.split() for line in lines[3:5]] == [
        ["0", "2", "0"],
        ["1", "0", "2", "2", "-90.00"],
    ]


def test_a_closing_row_is_pointed_out_and_period_settles_it(cli, table):
    path = table("0;0\n90;1\n180;0\n270;-1\n360;0\n")
    assert "--period 360" in cli("coefficients", path).err
    outcome = cli("coefficients", path, "--period", 360, "--harmonics", 1, "--json")
    assert (outcome.json["b"], outcome.err) == ([0, 1], "")
    assert "2 of the 5 points" in cli("coefficients", path, "--period", 180).err


def test_an_ambiguous_table_is_settled_by_an_option(cli, table):
    path = table("0,5\n0,7\n0,3\n")
    assert cli("coefficients", path).code == 1
    assert cli("coefficients", path, "--decimal", "comma", "--json").json["a"][0] == pytest.approx(
        1
    )


def test_the_timbre_holds_the_printed_coefficients(cli, table, tmp_path):
    path = table("x,y\n0,0\n0.1,1\n1,0\n")
    printed = cli(
        "coefficients", path, "--harmonics", 8, "-o", tmp_path / "a.timbre", "--json"
    ).json
    timbre = load_timbre(tmp_path / "a.timbre")
    np.testing.assert_allclose(
        [timbre.a[0], timbre.b[0]], [printed["a"][1:], printed["b"][1:]], atol=1e-12
    )
    assert timbre.name == "wave"
    assert cli("coefficients", path, "-o", path).code == 1


def test_a_recording_gets_a_warning(cli, tmp_path):
    soundfile.write(tmp_path / "note.wav", np.sin(np.arange(20_000)) / 2, 44_100)
    outcome = cli("coefficients", tmp_path / "note.wav", "--harmonics", 2)
    assert outcome.code == 0
    assert "looks like a recording" in outcome.err
    assert "sinewright analyse" in outcome.err


def test_a_wavetable_is_named_as_one(cli):
    wt, tagged = (shared_file("wavetables").glob(pattern) for pattern in ("*.wt", "*.wav"))
    assert "is a wavetable" in cli("coefficients", min(wt)).err
    longest = max(tagged, key=lambda path: path.stat().st_size)
    assert "wavetable" in cli("coefficients", longest, "--harmonics", 1).err


def test_bad_input_is_one_line_and_bad_usage_exits_2(cli, table):
    outcome = cli("coefficients", table("x,y\n0,1\n1,oops\n2,3\n"))
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (1, "", 1)
    assert "row 3" in outcome.err
    assert cli("coefficients", table("0\n1\n"), "--harmonics", 10**9).code == 2


def test_no_slow_library_is_loaded(table):
    script = (
        "import sys; from ui.cli.dispatch import main; assert main(sys.argv[1:]) == 0; "
        "assert not {'scipy', 'numba', 'finufft', 'PySide6'} & sys.modules.keys()"
    )
    path = table("x,y\n0,0\n0.1,1\n1,0\n")
    subprocess.run([sys.executable, "-c", script, "coefficients", path], check=True)


def test_exported_phases_are_the_printed_ones_and_open_again(cli, table, tmp_path):
    path, listing = table("1\n3\n2\n-1\n0\n"), tmp_path / "series.csv"
    printed = [line.split()[3:] for line in cli("coefficients", path).out.splitlines()[4:]]
    cli("export", path, "--as", "csv", "-o", listing)
    rows = np.loadtxt(listing, delimiter=",", skiprows=1)
    np.testing.assert_allclose(rows[1:, 3:5], np.array(printed, float), atol=0.005)
    np.savetxt(listing, rows[:, [0, 3, 4]], header="n amplitude phase")
    cli("export", listing, "--as", "cycle", "--frame-size", 5, "-o", tmp_path / "again.wav")
    again = soundfile.read(tmp_path / "again.wav")[0]
    np.testing.assert_allclose(again / again[0], [1, 3, 2, -1, 0], atol=1e-5)


def test_a_timbre_is_named_as_one(cli, table, tmp_path):
    cli("coefficients", table("1\n3\n1\n-1\n"), "-o", tmp_path / "a.timbre")
    assert "is a timbre" in cli("coefficients", tmp_path / "a.timbre").err


def test_positions_rounded_to_significant_digits_are_still_even(cli, table):
    path = table("".join(f"{x:.4g},{np.sin(x)}\n" for x in np.arange(1000) * 2 * np.pi / 1000))
    result = cli("coefficients", path, "--harmonics", 1, "--json").json
    assert result["method"] == "discrete"
    assert (result["a"][1], result["b"][1]) == pytest.approx((0, 1), abs=1e-12)


@pytest.mark.parametrize(
    ("text", "b1"),
    [
        ("n,angle,y\n1,0,1\n2,1,1\n3,1,-1\n4,2,-1\n", 4 / np.pi),
        ("n,x,y\n1,2,0\n2,1,1\n3,0,0\n4,3,-1\n", 1),
    ],
)
def test_numbered_rows_may_jump_or_be_out_of_order(cli, table, text, b1):
    assert cli("coefficients", table(text), "--json").json["b"][1] == pytest.approx(b1)


def test_a_period_in_the_wrong_unit_is_pointed_out(cli, table):
    path = table("t,y\n0 ms,0\n1 ms,1\n2 ms,0\n3 ms,-1\n")
    assert "span only 0.003 of the period of 4" in cli("coefficients", path, "--period", 4).err
