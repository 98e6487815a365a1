import shutil

import numpy as np
import pytest
import soundfile

from analysis.errors import Cancelled, SinewrightError
from presets.library import list_presets
from presets.opening import identify, open_sound
from presets.timbre_file import save_timbre
from synth.loudness import STANDARD_RMS, loudest_rms
from tests.presets.exchange.sounds import random_table
from tests.shared_data import shared_file, shared_files


@pytest.mark.parametrize("path", shared_files("cycles/*"))
def test_a_shared_cycle_is_a_period(path):
    opened = open_sound(path)
    assert (opened.kind, opened.timbre.frames, opened.timbre.name) == ("period", 1, path.stem)
    assert opened.frame_size == (600 if path.suffix == ".wav" else 12)


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("wavetables/Sine.wt", "wavetable"),
        ("wavetables/DRONE_.WAV", "wavetable"),
        ("cycles/tseng_triangle.csv", "period"),
        ("tones/oboe_A4.flac", "recording"),
        ("formats/cpython_pluck-pcm16.aiff", "recording"),
    ],
)
def test_content_decides_and_not_the_name(name, kind, tmp_path):
    for disguise in ("☃音 é.TIMBRE", "x.wt", "x"):
        assert identify(shutil.copyfile(shared_file(name), tmp_path / disguise)).kind == kind


def test_a_recording_is_analysed_and_brought_to_the_standard_loudness(tmp_path):
    tone = 0.01 * np.sin(2 * np.pi * 330 * np.arange(4000) / 8000)
    soundfile.write(tmp_path / "hum.wav", tone, 8000)
    timbre = open_sound(tmp_path / "hum.wav").timbre
    assert (timbre.name, timbre.root_hz) == ("hum", pytest.approx(330, rel=1e-3))
    level = loudest_rms(timbre) * 10 ** (timbre.voicing.level_db / 20)
    assert level == pytest.approx(STANDARD_RMS, rel=0.02)


def test_the_user_can_change_what_a_file_is_taken_for():
    path = shared_file("wavetables/DRONE_.WAV")
    assert identify(path).alternatives == ("period", "recording")
    assert open_sound(path, frame_size=2048).timbre.frames == 8
    period = open_sound(path, kind="period")
    assert (period.frame_size, period.alternatives) == (16_384, ("wavetable", "recording"))
    assert "1,024" in period.warnings[0]
    with pytest.raises(SinewrightError, match="cannot be opened as partials"):
        open_sound(path, kind="partials")


def test_a_file_wins_over_a_preset_and_a_folder_does_not(tmp_path, monkeypatch):
    name = list_presets()[0][0].name
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).mkdir()
    assert (open_sound(name).kind, identify(name).kind) == ("preset", "preset")
    (tmp_path / name).rmdir()
    save_timbre(random_table(), name)
    assert (open_sound(name).kind, open_sound(name).timbre.name) == ("timbre", "Table")


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("nothing such", "no file or preset"),
        ("", "no file or preset"),
        ("gone.wav", "does not exist"),
        ("a\0.wav", "does not exist"),
        ("x" * 5000 + ".wav", "cannot read|does not exist"),
        (".", "folder"),
        ("empty.timbre", "empty"),
    ],
    ids=lambda text: repr(text[:12]),
)
def test_what_cannot_be_opened_is_named(source, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "empty.timbre").touch()
    with pytest.raises(SinewrightError, match=cause):
        open_sound(source)


def test_opening_can_be_cancelled():
    def cancel(_share):
        raise Cancelled

    with pytest.raises(Cancelled):
        open_sound(shared_file("tones/oboe_A4.flac"), progress=cancel)
