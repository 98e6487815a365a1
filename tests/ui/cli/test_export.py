import subprocess
import sys

import pytest
import soundfile

from presets.exchange.export import export_sound
from tests.presets.exchange.sounds import random_table


@pytest.fixture
def table(tmp_path):
    export_sound(random_table(), tmp_path / "table.wav", "wavetable")
    return tmp_path / "table.wav"


def test_info_describes_a_table(cli, table):
    facts = cli("info", table, "--json").json
    assert [facts[key] for key in ("kind", "frames", "frame_size")] == ["wavetable", 4, 2048]
    assert facts["partials"] == 1024
    assert "frame size    2048 samples" in cli("info", table).out
    assert cli("info", table, "--frame-size", 512, "--json").json["frames"] == 16


def test_a_table_needs_no_slow_import(table):
    script = (
        "import sys; from ui.cli.dispatch import main; main(sys.argv[1:]);"
        "sys.exit(bool({'numba', 'scipy', 'PySide6'} & sys.modules.keys()))"
    )
    words = ["export", table, "--as", "wt", "-o", table.with_suffix(".wt")]
    assert subprocess.run([sys.executable, "-c", script, *words], timeout=60).returncode == 0
    assert table.with_suffix(".wt").exists()


@pytest.mark.parametrize(
    ("form", "kind", "frames"),
    [
        ("cycle", "period", 1),
        ("wavetable", "wavetable", 64),
        ("wt", "wavetable", 64),
        ("csv", "coefficients", 4),
    ],
)
def test_export_takes_the_frame_size_and_count(form, kind, frames, cli, table):
    out = table.with_name("out")
    done = cli("export", table, "--as", form, "-o", out, "--frame-size", 256, "--frames", 64)
    facts = cli("info", out, "--json").json
    assert (done.code, done.err, facts["kind"], facts["frames"]) == (0, "", kind, frames)
    assert facts.get("frame_size", 256) == 256


def test_the_source_is_overwritten_only_by_force(cli, table):
    before = table.read_bytes()
    for output in (table, table.parent):
        refused = cli("export", table, "--as", "cycle", "-o", output)
        assert (refused.code, "--force" in refused.err, table.read_bytes()) == (1, True, before)
    assert cli("export", table, "--as", "cycle", "-o", table, "--force").code == 0
    assert soundfile.info(table).frames == 2048


def test_faults_get_one_line_and_their_exit_code(cli, table):
    lost = cli("export", table, "--as", "wt", "-o", table.parent / "no" / "t.wt")
    assert (lost.code, lost.err.count("\n"), "folder does not exist" in lost.err) == (1, 1, True)
    assert cli("export", table, "--as", "sfz", "-o", "t.sfz", "--keys", "C5", "C4").code == 2
    assert cli("export", table, "--as", "cycle", "-o", "t.wav", "--at", "nan").code == 2
