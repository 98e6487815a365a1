import subprocess
import sys

import numpy as np
import pytest
import soundfile

from presets.timbre_file import load_timbre, save_timbre
from synth.edits.catalogue import OPERATIONS
from synth.edits.partials import scaled
from tests.measure import cents_off, db, tone
from tests.shared_data import shared_file
from tests.sounds import recorded_like


def rendered(cli, tmp_path, *words):
    outcome = cli("render", *words, "-o", tmp_path / "out.wav")
    assert (outcome.code, outcome.err) == (0, "")
    samples, rate_hz = soundfile.read(tmp_path / "out.wav", always_2d=True)
    return samples.mean(axis=1), rate_hz


def test_a_loaded_period_is_edited_and_rendered(cli, tmp_path):
    cello, edited = shared_file("cycles/AKWF_cello_0001.wav"), tmp_path / "a.timbre"
    assert (
        cli("edit", cello, "-o", edited, "--gain", "2=-6", "--gain", "5=+9", "--mute", 3).code == 0
    )
    before, after = (
        rendered(cli, tmp_path, each, "--freq", 100)[0][4800:90_000] for each in (cello, edited)
    )
    changes_db = [db(tone(after, 100 * n) / tone(before, 100 * n)) for n in range(1, 6)]
    assert changes_db.pop(2) < -90
    assert changes_db == pytest.approx([0, -6, 0, 9], abs=0.001)
    source = np.abs(np.fft.rfft(soundfile.read(cello)[0]))
    assert db(tone(before, 700) / tone(before, 100)) == pytest.approx(
        db(source[7] / source[1]), abs=0.001
    )


@pytest.mark.parametrize(
    ("word", "subtype"), [("pcm16", "PCM_16"), ("pcm24", "PCM_24"), ("float", "FLOAT")]
)
def test_note_duration_rate_and_format(cli, tmp_path, word, subtype):
    words = ("--note", "c#3", "--duration", 0.5, "--rate", 22_050, "--format", word)
    samples, rate_hz = rendered(cli, tmp_path, "sine", *words)
    assert (rate_hz, soundfile.info(tmp_path / "out.wav").subtype) == (22_050, subtype)
    assert len(samples) / rate_hz == pytest.approx(0.5 + 0.15, abs=0.02)
    assert abs(cents_off(samples[500:11_000], 440 * 2 ** (-20 / 12), rate_hz)) < 0.01


def test_as_recorded_keeps_the_sources_length_and_level(cli, tmp_path):
    save_timbre(
        recorded_like(pitch=np.ones(200)).voiced(level_db=12), path := tmp_path / "a.timbre"
    )
    samples, rate_hz = rendered(cli, tmp_path, path, "--as-recorded", "--no-noise")
    assert len(samples) == 2 * rate_hz
    assert abs(tone(samples[24_000:26_400], 220)) == pytest.approx(0.3, rel=0.001)


def test_edits_apply_in_order_with_settings_and_a_partner(cli, tmp_path):
    path = tmp_path / "a.timbre"
    words = ["--formula", "max(sin(x), 0)", "--keep", 4, "--tilt", -6, "--stretch", 0.01]
    words += ["--set", "attack-s=0.5", "--set", "mono=on", "--morph", "marimba", "--amount", 0.25]
    assert cli("edit", "saw", "-o", path, *words).code == 0
    timbre = load_timbre(path)
    assert timbre.ratios == pytest.approx([k * np.sqrt(1 + 0.01 * k * k) for k in (1, 2, 3, 4)])
    assert timbre.a[0, 1] == pytest.approx(-2 / (3 * np.pi) * 10 ** (-6 / 20))
    assert (timbre.voicing.attack_s, timbre.voicing.mono, timbre.voicing.morph) == (0.5, True, 0.25)
    assert timbre.partner.name == "Marimba"


@pytest.mark.parametrize("name", OPERATIONS)
def test_every_shaping_edit_is_offered(cli, tmp_path, name):
    values = [",".join(str(each.default) for each in OPERATIONS[name].parameters)]
    start = ("edit", "pulse", "--ratio", "9=9.1", "-o")
    assert cli(*start, tmp_path / "a", f"--{name}", *filter(None, values)).code == 0
    assert cli(*start, tmp_path / "b").code == 0
    assert (tmp_path / "a").read_bytes() != (tmp_path / "b").read_bytes()


@pytest.mark.parametrize(
    ("code", "words", "cause"),
    [
        (1, ["render", "absent.wav"], "absent.wav"),
        (1, ["render", "saw", "--as-recorded"], "not analysed from a recording"),
        (1, ["render", "saw", "--midi", "absent.mid"], "absent.mid"),
        (1, ["render", "saw", "--duration", "1e9"], "held for up to"),
        (1, ["edit", "marimba", "--mute", "9"], "no partial 9"),
        (1, ["edit", "saw", "--formula", "sin(y)"], "character 5"),
        (2, ["render", "saw", "--note", "H4"], "not a note"),
        (2, ["render", "saw", "--freq", "nan"], "not a number"),
        (2, ["render", "saw", "--note", "A4", "--freq", "9"], "not allowed"),
        (2, ["edit", "saw", "--gain", "3"], "K=DB"),
        (2, ["edit", "saw", "--gain", "3=nan"], "not a number"),
        (2, ["edit", "saw", "--set", "unison=99"], "1 to 7"),
        (2, ["rendre", "saw"], "no command"),
    ],
)
def test_bad_input_names_its_cause_and_leaves_the_output_alone(cli, tmp_path, code, words, cause):
    (output := tmp_path / "out").write_text("old")
    outcome = cli(*words, "-o", output)
    assert (outcome.code, outcome.out, output.read_text()) == (code, "", "old")
    assert cause in outcome.err.splitlines()[-1]
    assert code == 2 or outcome.err.count("\n") == 1


def test_the_source_file_is_never_overwritten(cli, tmp_path):
    soundfile.write(path := tmp_path / "a.wav", np.sin(np.arange(64) / 10), 48_000)
    before = path.read_bytes()
    assert [cli(command, path, "-o", path).code for command in ("render", "edit")] == [1, 1]
    assert path.read_bytes() == before


def test_help_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "main.py", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "coefficients" in done.stdout
    assert "numpy" not in done.stderr


def test_as_recorded_floats_keep_a_level_that_integers_cannot(cli, tmp_path):
    loud = scaled(recorded_like(partials=1, noise=None), np.array([5.0]))
    save_timbre(loud, tmp_path / "loud.timbre")
    for sample_format, peak, warning in (("float", 1.5, "full scale"), ("pcm24", 0.98, "limiter")):
        words = ("-o", tmp_path / "a.wav", "--as-recorded", "--format", sample_format)
        assert warning in cli("render", tmp_path / "loud.timbre", *words).err
        assert np.abs(soundfile.read(tmp_path / "a.wav")[0]).max() == pytest.approx(peak, abs=0.021)
