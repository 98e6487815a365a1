import numpy as np
import pytest
import soundfile

from presets.exchange.wavetables.framing import find_frame_size
from tests.shared_data import shared_file, shared_files

FAMILIES = {
    "pulse width": lambda x, t: np.where(x < 0.5 - 0.45 * t, 1.0, -1.0),
    "sine to saw": lambda x, t: t * (2 * x - 1) + (1 - t) * np.sin(2 * np.pi * x),
    "fm": lambda x, t: np.sin(2 * np.pi * x + 6 * t * np.sin(6 * np.pi * x)),
    "sync": lambda x, t: 2 * (x * (1 + 5 * t) % 1) - 1,
    "fold": lambda x, t: np.sin((1 + 9 * t) * np.sin(2 * np.pi * x)),
    "unrelated": lambda x, t: sum(
        np.sin(2 * np.pi * k * (x + np.random.default_rng(k).random(t.shape))) / k
        for k in range(1, 20)
    ),
}


def as_16_bits(samples):
    return np.rint(samples / np.abs(samples).max() * 32767) / 32768


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(
    "shape", [(64, 256), (8, 2048), (32, 512), (33, 128), (12, 600), (256, 2048)]
)
def test_an_untagged_bank_shows_its_frame_size(family, shape):
    waves = FAMILIES[family](np.arange(shape[1]) / shape[1], np.linspace(0, 1, shape[0])[:, None])
    assert find_frame_size(as_16_bits(waves.ravel()), 44_100) == shape[1]


@pytest.mark.parametrize(
    ("name", "size"), [("ENV_E_Piano", 2048), ("VT_Flobeld_4", 2048), ("SUS_French_Horn_Loud", 256)]
)
def test_a_real_table_without_its_tag(name, size):
    assert find_frame_size(*soundfile.read(shared_file(f"wavetables/{name}.wav"))) == size


@pytest.mark.parametrize("path", shared_files("tones/*.flac"))
def test_a_note_cut_to_a_tables_length_is_still_a_recording(path):
    samples, rate_hz = soundfile.read(path)
    start = max(0, np.argmax(np.abs(samples) > np.abs(samples).max() / 2) - 1000)
    for count in (16_384, 32_768):
        assert find_frame_size(samples[start : start + count], rate_hz) is None


@pytest.mark.parametrize("frequency_hz", [100, 375, 440, 441, 3000])
@pytest.mark.parametrize("rate_hz", [44_100, 48_000])
def test_a_generated_tone_is_a_recording(frequency_hz, rate_hz):
    for count in (rate_hz // 10, rate_hz, 2 * rate_hz, 4096, 65_536):
        turns = frequency_hz * np.arange(count) / rate_hz
        for tone in (np.sin(2 * np.pi * turns), turns % 1 - 0.5):
            assert find_frame_size(as_16_bits(tone), rate_hz) is None


@pytest.mark.parametrize("cycles", [5, 9.3, 40])
def test_a_resonant_period_is_no_short_note(cycles):
    x = np.arange(4096) / 4096
    for window in (1 - x, np.sin(np.pi * x)):
        assert find_frame_size(window * np.sin(2 * np.pi * cycles * x), 44_100) == 4096


@pytest.mark.parametrize("shape", [(64, 256), (8, 2048)])
def test_a_usual_bank_may_hold_one_wave_many_times(shape):
    wave = np.arange(shape[1]) / shape[1] - 0.5
    assert find_frame_size(np.tile(wave, shape[0]), 44_100) == shape[1]


@pytest.mark.parametrize("path", shared_files("cycles/*.wav"))
def test_a_period_is_one_at_any_length(path):
    spectrum = np.fft.rfft(soundfile.read(path, always_2d=True)[0][:, 0])
    for count in (600, 2048, 4096, 5000, 16_384, 44_100):
        assert find_frame_size(as_16_bits(np.fft.irfft(spectrum, count)), 44_100) == count
