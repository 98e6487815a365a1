"""Sounds past the limits are refused by a process that may take 300 MB beyond its imports."""

import shutil
import struct
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
import soundfile

from analysis import limits

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the memory cap needs Linux")

CAPPED = """
import sys
import analysis.tone, presets.opening
from ui.cli.dispatch import main
from tests.memory_cap import cap_memory
cap_memory()
sys.exit(main(sys.argv[1:]))
"""
PLAY_MIDI = ("render", "Saw", "-o", "out.wav", "--midi")


def long_note(path):
    samples = 0.5 * np.sin(np.arange(round(8000 * (limits.MAX_ANALYSED_S + 1))) / 5)
    soundfile.write(path, samples, 8000, format="WAV")


def many_frames(path):
    rows = (f"1,0,1,{frame}\n" for frame in range(limits.MAX_FRAMES + 1))
    path.write_text("partial,a,b,time_s\n" + "".join(rows))


def many_coefficients(path):
    rows = (f"{limits.MAX_PARTIALS},0,1,{frame}\n" for frame in range(limits.MAX_FRAMES))
    path.write_text("partial,a,b,time_s\n" + "".join(rows))


def zip_bomb(path):
    shutil.copy(Path(__file__).parents[2] / "presets" / "version-1.timbre", path)
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("extra", "w") as member,
    ):
        for _ in range(41):
            member.write(bytes(limits.MAX_UNPACKED_TIMBRE_BYTES // 40))


def long_midi(path):
    track = bytes.fromhex("00 90 45 64 ff ff ff 7f 80 45 00")
    path.write_bytes(b"MThd\0\0\0\6\0\0\0\1\0\x60MTrk" + struct.pack(">I", len(track)) + track)


def large_midi(path):
    long_midi(path)
    with path.open("r+b") as file:
        file.truncate(1_000_000_000)


@pytest.mark.parametrize(
    ("make", "words", "cause"),
    [
        (long_note, ["analyse"], "limit of 60 s"),
        (many_frames, ["info"], "32,768 frames"),
        (many_coefficients, ["info"], "8,388,608 coefficients"),
        (zip_bomb, ["info"], "400 MB"),
        (long_midi, PLAY_MIDI, "4 hours"),
        (large_midi, PLAY_MIDI, "8 MB"),
    ],
)
def test_the_refusal_names_the_limit(make, words, cause, tmp_path, monkeypatch):
    make(tmp_path / "input")
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[3]))
    command = [sys.executable, "-c", CAPPED, *words, "input"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1), done.stderr
    assert cause in done.stderr
