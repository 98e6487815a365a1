import struct
from dataclasses import replace

import numpy as np
import pytest
import soundfile

from analysis.errors import SinewrightError
from analysis.noise_bands import NOISE_BANDS
from analysis.reading.audio.riff import read_chunks
from presets.exchange.export import ExportOptions, export_sound
from presets.exchange.wav.tagged_wav import wav_bytes
from presets.opening import open_sound
from synth.timbre import Timbre
from tests.presets.exchange.sounds import error_db, random_table, wavering_note
from tests.shared_data import shared_file

SHAPES = {
    "ENV_E_Piano.wav": (8, 2048),
    "VT_Flobeld_4.wav": (2, 2048),
    "SUS_French_Horn_Loud.wav": (64, 256),
    "Sine.wt": (16, 64),
    "Pulse.wt": (3, 1024),
    "Vocal_9.wt": (33, 1024),
    "DRONE_.WAV": (64, 256),
    "ORGANIC_.WAV": (64, 256),
}


def exported(timbre, folder, form="wavetable", **options):
    warnings = export_sound(timbre, folder / "out", form, ExportOptions(**options))
    return soundfile.read(folder / "out")[0], " ".join(warnings)


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize("form", ["wavetable", "wt"])
def test_a_shared_table_opens_with_its_shape_and_survives_export(name, form, tmp_path):
    opened = open_sound(shared_file(f"wavetables/{name}"))
    assert (opened.kind, opened.timbre.frames, opened.frame_size) == ("wavetable", *SHAPES[name])
    assert bool(opened.warnings) == (name == "Pulse.wt")
    first = opened.timbre.coefficients
    for size in (opened.frame_size, 2048):
        warnings = export_sound(opened.timbre, tmp_path / "t", form, ExportOptions(frame_size=size))
        again = open_sound(tmp_path / "t").timbre.coefficients[:, : first.shape[1]]
        if size != opened.frame_size and "turned down" in "".join(warnings):
            again *= np.linalg.norm(first) / np.linalg.norm(again)
        assert error_db(again, first) < -130


@pytest.mark.parametrize(
    ("flags", "stored", "scale"), [(0, "<f4", 1), (4, "<i2", 16384), (12, "<i2", 32768)]
)
def test_wt_sample_formats(flags, stored, scale, tmp_path):
    waves = np.array([[0, 0.5, 0, -0.5], [0.25, 0, -0.25, 0]]) * scale
    header = b"vawt" + struct.pack("<IHH", 4, 2, flags | 16)
    (tmp_path / "t").write_bytes(header + waves.astype(stored).tobytes() + b"<xml/>")
    timbre = open_sound(tmp_path / "t").timbre
    assert timbre.coefficients[:, 0] == pytest.approx([-0.5j, 0.25])


@pytest.mark.parametrize(
    ("tags", "size"),
    [
        ({b"clm ": b"<!>512 10000000 odd"}, 512),
        ({b"srge": struct.pack("<II", 1, 128)}, 128),
        ({b"srgo": struct.pack("<II", 1, 1024)}, 1024),
        ({b"uhWT": bytes(272)}, 2048),
    ],
)
def test_a_tag_gives_the_frame_size(tags, size, tmp_path):
    noise = np.random.default_rng(0).uniform(-1, 1, 6144 + 10)
    (tmp_path / "t").write_bytes(wav_bytes(noise, 44_100, "pcm16", tags))
    opened = open_sound(tmp_path / "t")
    assert (opened.frame_size, opened.timbre.frames) == (size, 6144 // size)
    assert "last 10 samples" in opened.warnings[0]


def test_the_table_has_the_layout_that_all_synthesisers_read(tmp_path):
    samples, warnings = exported(random_table(), tmp_path)
    chunks = read_chunks(tmp_path / "out", [b"fmt ", b"clm ", b"srge"])
    assert (len(samples), warnings) == (4 * 2048, "")
    assert struct.unpack_from("<HHIIHH", chunks[b"fmt "]) == (3, 1, 44_100, 176_400, 4, 32)
    assert chunks[b"clm "].startswith(b"<!>2048 10000000 wavetable")
    assert chunks[b"srge"] == struct.pack("<II", 1, 2048)
    assert all(len(content) % 2 == 0 for content in chunks.values())


def test_a_hardware_bank_is_bare(tmp_path):
    exported(random_table(), tmp_path, frame_size=256, frames=64, sample_format="pcm16")
    assert (tmp_path / "out").stat().st_size == 44 + 2 * 64 * 256
    assert open_sound(tmp_path / "out").frame_size == 256


@pytest.mark.parametrize("size", [2, 7, 600, 2048, 9001, 65_536])
def test_a_cycle_of_any_length_is_the_sum_with_its_root_and_loop(size, tmp_path):
    timbre = Timbre(a=np.array([[0.5]]), b=np.array([[0.0]]), a0=np.array([0.2]))
    samples, _ = exported(timbre, tmp_path, "cycle", frame_size=size)
    assert samples == pytest.approx(
        0.1 + 0.5 * np.cos(2 * np.pi * np.arange(size) / size), abs=1e-7
    )
    fields = struct.unpack("<15I", read_chunks(tmp_path / "out", [b"smpl"])[b"smpl"])
    root_hz = 440 * 2 ** ((fields[3] + fields[4] / 2**32 - 69) / 12)
    assert root_hz == pytest.approx(soundfile.info(tmp_path / "out").samplerate / size)
    assert (fields[3] < 128, fields[7], fields[11:13]) == (True, 1, (0, size - 1))
    opened = open_sound(tmp_path / "out")
    assert (opened.kind, opened.frame_size) == ("period", size)


def test_crossfading_the_waves_of_a_note_cancels_nothing(tmp_path):
    samples, _ = exported(wavering_note(), tmp_path, frames=4)
    spectra = np.fft.rfft(samples.reshape(4, 2048))[:, 1:5]
    assert error_db(abs(spectra[1:] + spectra[:-1]), abs(spectra[1:]) + abs(spectra[:-1])) < -100


def test_what_a_table_cannot_hold_is_said(tmp_path):
    bell = wavering_note((1, 2.76, 5.4, 40), noise=np.full((301, NOISE_BANDS), 0.001))
    _, warnings = exported(bell, tmp_path, frame_size=64)
    assert "inharmonic" in warnings
    assert "noise" in warnings
    assert "holds 31 harmonics" in warnings
    assert exported(wavering_note(), tmp_path)[1] == ""


def test_only_what_would_clip_is_turned_down(tmp_path):
    loud = Timbre(a=np.array([[2.0]]), b=np.array([[0.0]]))
    samples, warnings = exported(loud, tmp_path)
    assert samples == pytest.approx(np.cos(2 * np.pi * np.arange(2048) / 2048), abs=1e-7)
    assert "6.02 dB" in warnings
    quiet = replace(loud, a=loud.a / 100)
    assert exported(quiet, tmp_path)[0].max() == pytest.approx(0.02)
    assert exported(quiet, tmp_path, normalise=True)[0].max() == 1


def test_what_is_heard_is_exported(tmp_path):
    table = replace(random_table(), muted=frozenset({2})).voiced(frozen=True, frozen_at_s=2.0)
    spectrum = np.fft.rfft(exported(table, tmp_path)[0])[1:4] / 1024
    assert spectrum == pytest.approx(table.coefficients[-1, :3] * [1, 0, 1], abs=1e-7)


def test_wt_refuses_a_size_that_surge_cannot_read(tmp_path):
    with pytest.raises(SinewrightError, match="power of two"):
        export_sound(random_table(), tmp_path / "t.wt", "wt", ExportOptions(frame_size=600))
