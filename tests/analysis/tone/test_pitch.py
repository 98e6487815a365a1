import csv

import numpy as np
import pytest
import soundfile
import soxr
from scipy.signal import lfilter

from analysis.notes import midi_to_hz
from analysis.tone import analyse_note, estimate_pitch
from tests.analysis.tone import notes
from tests.analysis.tone.notes import HARMONICS, RATE, cents, noise, note
from tests.shared_data import shared_file

SPECTRA = {
    "sine": ([1], [0.5]),
    "saw": (HARMONICS, None),
    "odd only": (HARMONICS[::2], None),
    "missing fundamental": (HARMONICS[1:8], None),
    "dominant second": (HARMONICS[:6], [0.05, 0.5, 0.04, 0.15, 0.02, 0.05]),
}


def recording(name):
    with shared_file("tones/labels.csv").open() as file:
        labels = {row["file"]: int(row["midi_note"]) for row in csv.DictReader(file)}
    return *soundfile.read(shared_file(f"tones/{name}")), midi_to_hz(labels[name])


@pytest.mark.parametrize("spectrum", SPECTRA)
@pytest.mark.parametrize("f0_hz", [27.5, 82.4, 440.0, 1567.0, 4186.0])
def test_a_fifth_of_a_second_tunes_to_two_cents(f0_hz, spectrum):
    sound = note(f0_hz, *SPECTRA[spectrum], seconds=0.2)
    assert abs(cents(estimate_pitch(sound + noise(len(sound), 1e-3), RATE), f0_hz)) < 2


@pytest.mark.parametrize("spectrum", SPECTRA)
@pytest.mark.parametrize("f0_hz", [147.0, 880.0])
def test_a_singers_wide_vibrato_keeps_its_centre(f0_hz, spectrum):
    tone = analyse_note(note(f0_hz, *SPECTRA[spectrum], vibrato_cents=90), RATE)
    assert abs(cents(tone.f0_hz, f0_hz)) < 10


@pytest.mark.parametrize(
    ("ratios", "amplitudes"),
    [
        ([1, 2.76, 5.4, 8.93], [0.3, 0.5, 0.2, 0.1]),
        ([1, 3.98, 9.9], [0.25, 0.5, 0.3]),
        ([0.5, 1, 1.19, 1.5, 2, 2.5, 3, 4], [0.2, 0.3, 0.4, 0.1, 0.4, 0.1, 0.2, 0.1]),
    ],
    ids=["glockenspiel", "marimba", "church bell"],
)
def test_bars_and_bells_are_named_as_players_name_them(ratios, amplitudes):
    sound = note(523.0, ratios, amplitudes, decay_s=0.6 / np.sqrt(ratios))
    assert abs(cents(estimate_pitch(sound, RATE), 523.0)) < 5


@pytest.mark.parametrize("pole", [0.0, 0.9, 0.998], ids=["hiss", "rush", "rumble"])
def test_noise_has_no_pitch(pole):
    pieces = lfilter([1], [1, -pole], noise(4 * RATE)).reshape(20, -1)
    assert [estimate_pitch(piece, RATE) for piece in pieces] == [None] * 20


@pytest.mark.parametrize("samples", [[], [0.5], np.zeros(9000), np.full(9000, np.nan)])
def test_nothing_has_no_pitch(samples):
    assert estimate_pitch(samples, RATE) is None


@pytest.mark.parametrize(
    "fault", [notes.with_hum, notes.with_noise, notes.with_reverb, notes.after_silence]
)
@pytest.mark.parametrize("name", ["horn_A1", "guitar-nylon_E5", "marimba_G5", "violin-vib_C7"])
def test_a_recording_made_at_home_keeps_its_pitch(name, fault):
    sound, rate, label_hz = recording(f"{name}.flac")
    tone = analyse_note(fault(sound[: 2 * rate], rate), rate)
    assert abs(cents(tone.f0_hz, label_hz)) < 50


@pytest.mark.parametrize("new_rate", [8_000, 22_050, 192_000])
@pytest.mark.parametrize("name", ["cello_C2", "piano_C7"])
def test_the_sample_rate_does_not_change_the_pitch(name, new_rate):
    sound, rate, label_hz = recording(f"{name}.flac")
    tone = analyse_note(soxr.resample(sound[:rate], rate, new_rate), new_rate)
    assert abs(cents(tone.f0_hz, label_hz)) < 50
