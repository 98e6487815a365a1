"""Our files in programs that we did not write."""

import json
import re
import shutil
import subprocess

import numpy as np
import pytest
import soundfile
from scipy.io import wavfile

from presets.exchange.export import ExportOptions, export_sound
from presets.opening import open_sound
from tests.presets.exchange.peers import SFIZZ_LOADER, run_peer
from tests.presets.exchange.sounds import error_db, random_table, sum_of_partials, wavering_note

VITAL = """
import base64, soundfile, vita
waves = soundfile.read(path, dtype="float32")[0].reshape(-1, 2048)
places = np.linspace(0, 256, len(waves)).round().astype(int).tolist()
synth = vita.Synth()
synth.set_sample_rate(44100)
preset = json.loads(synth.to_json())
preset["settings"]["wavetables"][0]["groups"][0]["components"][0]["keyframes"] = [
    {"position": place, "wave_data": base64.b64encode(wave.tobytes()).decode()}
    for place, wave in zip(places, waves)
]
result = []
for place in places:
    preset["settings"]["osc_1_wave_frame"] = place
    assert synth.load_json(json.dumps(preset))
    result.append(synth.render(45, 0.7, 1.5, 1.5)[0])
"""
SFIZZ = f"""{SFIZZ_LOADER}
synth = sfizz_with(path, 44100)
result = [synth.render_note(key, 127, 3, 3)[0] for key in (45, 46)]
"""
LORIS_SYNTHESIS = """
import loristrck
result = loristrck.synthesize(loristrck.read_sdif(path)[0], 8000)
"""
LORIS_ANALYSIS = """
import importlib.util  # loristrck uses it without importing it
import loristrck
samples = np.load(path + ".npy")
partials = loristrck.analyze(samples, 8000, resolution=150, windowsize=220)
{}
result = len(partials)
"""


SDIF_WRITERS = {
    "pysdif3, 1TRC": "loristrck.write_sdif(partials, path, fmt='1TRC')",
    "pysdif3, RBEP": "loristrck.write_sdif(partials, path, fmt='RBEP')",
    "Loris, 1TRC": "loristrck._core._write_sdif(partials, path, rbep=False)",
    "Loris, RBEP": "loristrck._core._write_sdif(partials, path, [1] * len(partials), rbep=True)",
}


def run_tool(*words):
    if not shutil.which(words[0]):
        pytest.skip(f"{words[0]} is not installed")
    return subprocess.run(words, check=True, capture_output=True, timeout=60)


def harmonics(samples, frequency_hz, count):
    """Amplitudes over one second."""
    window = np.kaiser(44_100, 14)
    phases = np.outer(np.arange(1, count + 1) * frequency_hz, np.arange(44_100) / 44_100)
    return 2 * np.abs(np.exp(-2j * np.pi * phases) @ (samples[:44_100] * window)) / window.sum()


@pytest.fixture(params=["cycle", "wavetable", "sfz"])
def wavs(request, tmp_path):
    """The form in each sample format, with an odd length where it can have one."""
    for sample_format in ("pcm16", "pcm24", "float"):
        size = 601 if request.param == "cycle" else 2048
        options = ExportOptions(frame_size=size, sample_format=sample_format, keys=(60, 60))
        suffix = "sfz" if request.param == "sfz" else "wav"
        export_sound(
            random_table(1), tmp_path / f"{sample_format}.{suffix}", request.param, options
        )
    found = list(tmp_path.rglob("*.wav"))
    assert len(found) == 3
    return found


@pytest.mark.filterwarnings("ignore:Chunk .non-data. not understood")
def test_scipy_sox_and_ffprobe_read_every_wav(wavs):
    for path in wavs:
        samples = soundfile.read(path)[0]
        rate_hz, stored = wavfile.read(path)
        scale = 1 if stored.dtype.kind == "f" else -float(np.iinfo(stored.dtype).min)
        assert (rate_hz, np.array_equal(stored / scale, samples)) == (44_100, True)
        sox = run_tool("sox", path, "-t", "f64", "-")
        assert (sox.stderr, error_db(np.frombuffer(sox.stdout), samples) < -120) == (b"", True)
        probe = run_tool("ffprobe", "-v", "warning", "-show_streams", "-of", "json", path)
        assert json.loads(probe.stdout)["streams"][0]["duration_ts"] == len(samples)


def test_libsndfile_sees_the_root_and_loop(tmp_path):
    export_sound(random_table(1), tmp_path / "c.wav", "cycle", ExportOptions(frame_size=600))
    log = soundfile.info(tmp_path / "c.wav").extra_info
    assert re.search(r"Midi Note\s*: 38\b", log)  # 73.5 Hz is 2 cents above D2
    assert re.search(r"Start\s*:\s*0\s+End\s*:\s*599\b", log)


def test_vital_plays_each_frames_harmonics(tmp_path):
    table = random_table(3, 40)
    export_sound(table, tmp_path / "t.wav", "wavetable")
    notes = run_peer("vita", VITAL, tmp_path / "t.wav")
    for note, ours in zip(notes, np.abs(table.coefficients), strict=True):
        theirs = harmonics(note[11_025:], 110, 40)
        assert error_db(theirs * (ours @ theirs) / (theirs @ theirs), ours) < -100


def test_sfizz_plays_in_tune_and_through_the_loop(tmp_path):
    timbre = random_table(1)
    export_sound(timbre, tmp_path / "é 1.sfz", "sfz", ExportOptions(keys=(44, 46)))
    ours = np.abs(timbre.coefficients[0])
    for semitones, note in enumerate(run_peer("pysfizz", SFIZZ, tmp_path / "é 1.sfz")):
        frequency_hz = 110 * 2 ** (semitones / 12)
        held = note[66_150:][:44_100].astype(float)  # two passes of the loop
        theirs = harmonics(held, frequency_hz, 20)
        assert error_db(theirs * (ours @ theirs) / (theirs @ theirs), ours) < -100
        power = np.abs(np.fft.rfft(held * np.kaiser(44_100, 14))) ** 2
        numbers = np.arange(len(power)) / frequency_hz
        between = np.abs(numbers - np.rint(numbers)) > 0.1
        assert 10 * np.log10(power[between].sum() / power.sum()) < -70


def test_loris_synthesises_our_sdif(tmp_path):
    note = wavering_note()
    export_sound(note, tmp_path / "t.sdif", "sdif")
    theirs = run_peer("loristrck", LORIS_SYNTHESIS, tmp_path / "t.sdif")
    ours = sum_of_partials(note, np.arange(8000) / 8000)
    assert error_db(theirs[800:8000], ours[800:]) < -80


@pytest.mark.parametrize("writer", SDIF_WRITERS)
def test_we_open_what_loris_analysed(writer, tmp_path):
    times_s = np.arange(12_000) / 8000
    samples = sum_of_partials(wavering_note(), times_s)
    np.save(tmp_path / "t.sdif.npy", samples)
    run_peer("loristrck", LORIS_ANALYSIS.format(SDIF_WRITERS[writer]), tmp_path / "t.sdif")
    opened = open_sound(tmp_path / "t.sdif")
    timbre = opened.timbre
    assert not any("truncated" in warning for warning in opened.warnings)
    assert timbre.root_hz == pytest.approx(220, rel=2e-3)
    ours = sum_of_partials(timbre, times_s)
    ours = np.interp(times_s - timbre.recording.start_s, times_s, ours)
    assert error_db(ours[800:-800], samples[800:-800]) < -20
