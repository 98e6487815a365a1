"""An analysed note as it is played: on other keys, at other rates and speeds, edited, held long."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import soundfile
import soxr
from numpy.lib.stride_tricks import sliding_window_view

from analysis.arrays import to_db
from analysis.tone import analyse_note
from analysis.tone.fitting import passes
from synth.render import as_recorded, performance, render_as_recorded
from synth.score import note_score
from synth.sources.recorded import timbre_from_tone
from tests.analysis.tone import families
from tests.analysis.tone.families import curve, voice, wavering
from tests.analysis.tone.notes import HARMONICS, RATE, cents, noise, note, silence
from tests.analysis.tone.realness import worst_excess_db
from tests.shared_data import shared_file

STRUCK = ["piano over a soundboard", "kettledrum", "everyday/piano_B5_3", "tones/marimba_G5"]


@cache
def analysed(name):
    random = np.random.default_rng(0)
    if "/" in name:
        sound, rate = soundfile.read(shared_file(f"{name}.flac"), 2 * RATE, always_2d=True)
        sound = soxr.resample(sound.mean(axis=1), rate, RATE)
    elif name == "kettledrum":
        sound = families.kettledrum(random, 110.0)
    else:
        ratios = [1, 2.01, *np.array([62, 75, 88, 101, 117, 140]) / 700]
        levels_db, decays_s = [0, -12, *[-22] * 6], [0.12, 0.1, *[0.4] * 6]
        sound = families.struck(random, 700.0, ratios, levels_db, decays_s, seconds=1.2)
    tone = analyse_note(sound, RATE)
    return sound, tone, timbre_from_tone(tone)


def played(timbre, hz, seconds, **options):
    rendering = performance(timbre, note_score(hz, seconds), rate_hz=RATE, volume=0.25, **options)
    return rendering.samples()[: round(seconds * RATE)].mean(axis=1).astype(float)


def powers(sound):
    windows = sliding_window_view(sound, RATE // 10)[:: RATE // 40] * np.hanning(RATE // 10)
    return (windows**2).sum(axis=1)


def burst_db(sound, reference):
    floor = powers(reference).max() * 1e-5
    return 10 * np.log10((powers(sound) + floor) / (powers(reference) + floor)).max()


def level_db(sound, start_s, end_s, hz=None):
    piece = sound[round(start_s * RATE) : round(end_s * RATE)]
    if hz is None:
        return to_db(piece.std())
    wave = np.exp(2j * np.pi * hz * np.arange(len(piece)) / RATE) * np.hanning(len(piece))
    return to_db(abs(piece @ wave))


@pytest.mark.parametrize("name", STRUCK)
def test_no_partial_is_much_louder_than_the_recording_is_there(name):
    sound, tone, _ = analysed(name)
    assert worst_excess_db(tone, sound, floor_db=-60) < 6


@pytest.mark.parametrize("name", STRUCK)
def test_nothing_bursts_out_on_other_keys_or_at_other_speeds(name):
    _, tone, timbre = analysed(name)
    own = played(timbre, tone.f0_hz, 1.2, noise=False)
    for semitones in (-1, 1, 7):
        assert (
            burst_db(played(timbre, tone.f0_hz * 2 ** (semitones / 12), 1.2, noise=False), own) < 2
        )
    slow = played(replace(timbre, times_s=2 * timbre.times_s), tone.f0_hz, 2.4, noise=False)
    assert burst_db(slow[::2], own) < 2


@pytest.mark.parametrize("name", STRUCK)
def test_another_rate_plays_the_same_sound(name):
    timbre = analysed(name)[2]
    own = render_as_recorded(timbre, noise=False)
    other = as_recorded(timbre, rate_hz=48_000, noise=False, limited=False).samples()[:, 0]
    other = np.resize(soxr.resample(other, 48_000, RATE), len(own))
    assert burst_db(other, own) < 0.5


@pytest.mark.parametrize("name", STRUCK)
def test_muting_one_partial_never_makes_the_sound_louder(name):
    timbre = analysed(name)[2]
    whole = render_as_recorded(timbre, noise=False)
    for column in np.argsort(-np.abs(timbre.coefficients).sum(axis=0))[:6]:
        muted = replace(timbre, muted=frozenset([int(column) + 1]))
        assert burst_db(render_as_recorded(muted, noise=False), whole) < 1.5


@pytest.mark.parametrize("name", ["kettledrum", "tones/piano_Fs7", "tones/marimba_C3"])
def test_the_first_50_ms_of_a_strike_are_fitted(name):
    sound, _, timbre = analysed(name)
    attack = np.argmax(np.abs(sound) > 0.05 * np.abs(sound).max()) + np.arange(RATE // 20)
    left = sound - render_as_recorded(timbre, noise=False)
    assert to_db(sound[attack].std() / left[attack].std()) > 22


def test_low_modes_take_little_more_than_the_noise_around_them(monkeypatch):
    """Each would take it twice, once as its mirror image, and the next would take it back."""
    monkeypatch.setattr(passes, "gains_to_ceiling", lambda *given: np.ones(given[-1].shape))
    ratios, amplitudes = [1, 0.06, 0.09, 0.12], [0.4, 0.05, 0.05, 0.05]
    sound = note(1000.0, ratios, amplitudes, seconds=1.2, decay_s=[0.5, 0.1, 0.1, 0.1], fade_s=1e-3)
    tone = analyse_note(sound + noise(len(sound), 0.002), RATE)
    low = np.hypot(tone.a, tone.b)[tone.times_s > 0.8][:, tone.ratios < 0.15]
    around = 0.002 * np.sqrt(2 * 300 / (RATE / 2))  # as an amplitude, from 0 to 300 Hz
    assert to_db(np.sqrt((low**2).sum(axis=1).mean()) / around) < 4


def test_there_is_no_echo_before_a_strike():
    strike = note(131.0, [1, 4, 10], seconds=0.6, decay_s=0.2, fade_s=1e-5)
    sound = np.concatenate([silence(0.2), noise(RATE * 3 // 100, 0.01), silence(0.02), strike])
    copy = render_as_recorded(timbre_from_tone(analyse_note(sound, RATE)))
    assert level_db(copy, 0.24, 0.249) < level_db(copy, 0.25, 0.26) - 35


def sagging_voice():
    hz = curve((0, 138), (0.25, 150), (0.6, 150), (0.8, 146), (1.4, 146))
    return voice(hz * wavering(np.random.default_rng(0), 1.4, 15), curve((0, 1), (1.4, 0.5)))


def two_reeds():
    return note(523.0, HARMONICS[:4], seconds=1.5) + 0.6 * note(528.0, HARMONICS[:4], seconds=1.5)


@pytest.mark.parametrize("sound", [sagging_voice, two_reeds])
def test_a_held_note_settles_in_tune(sound):
    held = played(timbre_from_tone(analyse_note(sound(), RATE)), 220.0, 6)[2 * RATE :]
    power = np.abs(np.fft.rfft(held * np.hanning(len(held))))[1:] ** 2
    off = cents(np.fft.rfftfreq(len(held), 1 / RATE)[1:], 220.0)
    assert abs(np.average(off, weights=power * (np.abs(off) < 250))) < 3


def test_hiss_under_a_cut_decay_does_not_ring_on():
    pluck = note(300.0, HARMONICS[:8], decay_s=0.4 / HARMONICS[:8], seconds=1.2, fade_s=1e-3)[:RATE]
    held = played(timbre_from_tone(analyse_note(pluck + noise(RATE, 0.003), RATE)), 300.0, 2.5)
    assert level_db(held, 2.3, 2.5) < level_db(held, 0.8, 1.0) - 28


def test_a_decay_that_was_cut_short_goes_on_at_each_partials_own_rate():
    decays_s = np.array([3.0, 0.5])
    sound = note(300.0, [1, 2.76], [0.2, 0.4], seconds=1.2, decay_s=decays_s, fade_s=1e-3)[:RATE]
    held = played(timbre_from_tone(analyse_note(sound, RATE)), 300.0, 3)
    for hz, decay_s in zip([300, 828], decays_s, strict=True):
        fall_db = level_db(held, 0.5, 0.7, hz) - level_db(held, 2.5, 2.7, hz)
        assert fall_db == pytest.approx(2 * 8.686 / decay_s, abs=1)
