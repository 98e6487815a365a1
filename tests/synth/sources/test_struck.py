import numpy as np
import pytest

from analysis.arrays import to_db
from analysis.errors import SinewrightError
from analysis.reading import read_audio
from analysis.sbf import Mode, ModeFit, fit_modes
from synth.frames import interpolate
from synth.render import performance
from synth.score import note_score
from synth.sources.struck import placement, timbre_from_modes
from tests.shared_data import shared_file

RATE = 48_000


def fit_of(*modes, span_s=1.0):
    return ModeFit(modes, 0.0, span_s, 0.0, 1.0)


def played(timbre, frequency_hz, held_s=1.0):
    return performance(timbre, note_score(frequency_hz, held_s)).samples()[:, 0].astype(float)


def loudest_hz(samples):
    return np.argmax(np.abs(np.fft.rfft(samples, 10 * RATE))) / 10


def test_the_frames_rebuild_the_modes_to_within_60_db():
    fit = fit_of(Mode(200, 0.004, 0.5, 1.0), Mode(790, 0.01, 0.3, -2.0), Mode(90, 0.3, 0.2, 0.5))
    timbre = timbre_from_modes(fit, name="Bar")
    times = np.arange(RATE) / RATE
    turns = np.exp(2j * np.pi * np.outer(times, timbre.ratios * timbre.root_hz))
    rebuilt = (interpolate(timbre.times_s, timbre.coefficients, times) * turns).real.sum(axis=1)
    assert to_db(np.abs(rebuilt - fit.values(times)).max()) < -60
    assert (timbre.ratios[0], timbre.holds, timbre.name) == (1, False, "Bar")
    assert not timbre.coefficients[-1].any()
    assert placement(fit).notes == ()


@pytest.mark.parametrize(
    ("natural_hz", "damping", "amplitude"), [(10, 0.2, 64), (1e7, 0.02, 1e-9), (1e8, 0, 1e20)]
)
def test_a_ring_outside_hearing_becomes_a_note(natural_hz, damping, amplitude):
    fit = fit_of(Mode(natural_hz, damping, amplitude, 0), span_s=20 / natural_hz)
    timbre = timbre_from_modes(fit)
    assert 219 < timbre.root_hz < 441
    assert "moved" in placement(fit).notes[0]
    sound = played(timbre, 440)
    assert loudest_hz(sound) == pytest.approx(440, abs=1)
    assert -20 < to_db(np.abs(sound).max()) < 0
    assert to_db(np.abs(sound[RATE // 5 :]).max() / np.abs(sound).max()) > -30


def test_a_marimba_plays_in_tune_across_the_keyboard_and_decays_as_recorded():
    audio = read_audio(shared_file("tones/marimba_G5.flac"))
    times = np.arange(len(audio.samples)) / audio.rate_hz
    timbre = timbre_from_modes(fit_modes(times, audio.samples, 8))

    def fall_db(samples, rate):
        tenths = samples[: rate // 10 * 4].reshape(4, -1).std(axis=1)
        return to_db(tenths[3] / tenths[0])

    for frequency_hz in (196, 784, 2093):
        sound = played(timbre, frequency_hz)
        assert loudest_hz(sound) == pytest.approx(frequency_hz, rel=0.002)
        assert fall_db(sound, RATE) == pytest.approx(fall_db(audio.samples, audio.rate_hz), abs=2)


def test_a_plain_decay_is_refused():
    with pytest.raises(SinewrightError, match="nothing in this transient rings"):
        timbre_from_modes(fit_of(Mode(5, 1, 1, 0)))


def test_a_mode_that_grows_is_played_as_a_steady_one():
    timbre = timbre_from_modes(fit_of(Mode(200, -0.005, 0.1, 0), Mode(500, 0.001, 0.1, 0)))
    levels = np.hypot(timbre.a, timbre.b)[timbre.times_s < 0.7, 0]
    assert to_db(levels / levels[0]) == pytest.approx(0, abs=0.01)
