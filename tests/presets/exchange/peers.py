"""Runs programs that we did not write, each in a process of its own."""

import importlib.util
import subprocess
import sys

import numpy as np
import pytest

from analysis.notes import midi_to_hz
from synth.render import performance
from synth.score import note_score

# Rendering offline, sfizz can outrun the thread that streams its samples, and then falls silent.
SFIZZ_LOADER = """
import pathlib, pysfizz
def sfizz_with(file, rate_hz):
    in_memory = pathlib.Path(file + ".sfz")
    in_memory.write_bytes(b"<control> hint_ram_based=1\\n" + pathlib.Path(file).read_bytes())
    synth = pysfizz.Synth(sample_rate=rate_hz)
    assert synth.load_sfz_file(in_memory)
    return synth
"""


def run_peer(module, script, path):
    if not importlib.util.find_spec(module):
        pytest.skip(f"{module} is not installed")
    frame = "import json, sys, numpy as np\npath = sys.argv[1]\n{}\nnp.save(sys.argv[2], result)"
    answer = path.with_name("answer.npy")
    subprocess.run(
        [sys.executable, "-c", frame.format(script), path, answer], check=True, timeout=120
    )
    return np.load(answer)


def course_db(samples, frequency_hz, numbers=(1,)):
    """(steps, harmonics) levels, every 50 ms at 48 kHz."""
    window = np.hanning(2400)
    waves = np.exp(-2j * np.pi * np.outer(np.arange(2400), numbers) * frequency_hz / 48_000)
    steps = samples[: len(samples) // 2400 * 2400].reshape(-1, 2400)
    return 20 * np.log10(2 * np.abs((steps * window) @ waves) / window.sum() + 1e-12)


def played_here(sound, key, velocity, held_s, length_s):
    """(2, N), as the peers give it."""
    score = note_score(midi_to_hz(key), held_s, velocity=velocity / 127)
    samples = performance(sound, score).samples()[: round(48_000 * length_s)]
    return np.pad(samples, ((0, round(48_000 * length_s) - len(samples)), (0, 0))).T


def worst_db(theirs_db, ours_db, depth_db=40):
    """Wherever ours is within `depth_db` of its peak, after the first step."""
    heard = ours_db[1:] > ours_db.max() - depth_db
    return np.abs(theirs_db - ours_db)[1:][heard].max()
