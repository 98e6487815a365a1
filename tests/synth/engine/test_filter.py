"""The live filter and the other live shaping, against closed forms."""

import numpy as np
import pytest
from scipy.signal import argrelmax, butter, freqs, welch

from analysis.noise_bands import NOISE_BANDS
from synth.engine.response import filter_gains
from synth.render import performance
from synth.score import note_score
from synth.sources.shapes import shape
from synth.voicing import FILTER_TYPES
from tests.measure import RATE_HZ, db, rms, spectrum, tone
from tests.sounds import harmonics, note, routed

SAW = shape("saw").voiced(level_db=-30)
NUMBERS = np.arange(1, 81)
HISS = harmonics(0, noise=np.full((1, NOISE_BANDS), 0.01))


def gains_db(hz=100, **settings):
    """Of the saw's first harmonics, against the plain saw's."""
    plain, shaped = (
        spectrum(note(s, hz, 0.3)[2400:14_400])[1] for s in (SAW, SAW.voiced(**settings))
    )
    bins = NUMBERS * hz // 4
    return db(shaped[bins] / plain[bins])


@pytest.mark.parametrize("kind", ["lowpass", "highpass"])
@pytest.mark.parametrize("steep", [False, True])
def test_without_resonance_it_is_butterworths(kind, steep):
    wanted = db(freqs(*butter(2, 1000, kind, analog=True), NUMBERS * 100)[1]) * (1 + steep)
    heard = gains_db(filter_hz=1000, filter_type=kind, filter_steep=steep)
    assert heard == pytest.approx(wanted, abs=0.05)


@pytest.mark.parametrize("kind", FILTER_TYPES)
@pytest.mark.parametrize(("resonance", "steep"), [(0, False), (0.7, True)])
def test_the_drawn_curve_is_what_is_heard(kind, resonance, steep):
    settings = {"filter_type": kind, "filter_resonance": resonance, "filter_steep": steep}
    settings |= {"filter_hz": 730, "filter_vowel": 1.4}
    wanted = db(filter_gains(vars(SAW.voiced(**settings).voicing), NUMBERS * 100.0))
    assert gains_db(**settings)[wanted > -70] == pytest.approx(wanted[wanted > -70], abs=0.1)


def test_each_kind_acts_where_it_says():
    assert gains_db(filter_hz=1000, filter_resonance=1)[9] == pytest.approx(db(25), abs=0.01)
    assert gains_db(filter_hz=1000, filter_type="bandpass").argmax() == 9
    assert gains_db(filter_hz=1000, filter_type="notch")[9] < -80
    comb = gains_db(filter_hz=400, filter_type="comb")
    assert comb[3::4] == pytest.approx(0, abs=0.01)
    assert comb[1::4] == pytest.approx(db(1 / 3), abs=0.01)
    for vowel, formants_hz in (0, [700, 1100, 2400]), (2, [300, 2300, 3000]):
        heard = gains_db(filter_type="vowel", filter_vowel=vowel, filter_resonance=1)
        assert (100 * NUMBERS[argrelmax(heard)]).tolist() == formants_hz


def test_key_tracking_moves_the_cutoff_from_middle_c():
    heard = gains_db(200, filter_hz=1000, filter_tracking=1)
    assert heard == pytest.approx(-10 * np.log10(1 + (NUMBERS * 261.6256 / 1000) ** 4), abs=0.02)


@pytest.mark.parametrize("setting", [{"filter_hz": 1000}, {"tilt_db": -12.04}])
def test_the_filter_and_the_tilt_take_the_noise_too(setting):
    plain, dark = (welch(note(s, 1000, 2), RATE_HZ) for s in (HISS, HISS.voiced(**setting)))
    gains = 10 * np.log10(dark[1] / plain[1])
    assert np.interp([4000, 8000], plain[0], gains) == pytest.approx([-24.1, -36.1], abs=0.7)


def test_noise_follows_pan_and_spread():
    def stereo(**settings):
        return performance(HISS.voiced(**settings), note_score(220, 2)).samples()[2400:96_000].T

    middle, (left, right) = stereo()[0], stereo(pan=0.6)
    assert db([rms(left), rms(right)]) - db(rms(middle)) == pytest.approx([-3.98, 2.04], abs=0.01)
    wide = stereo(unison=2, spread=1)
    assert abs(np.corrcoef(wide)[0, 1]) < 0.05
    assert db([rms(side) for side in wide]) == pytest.approx(db(rms(middle)), abs=0.2)


def test_tilt_balance_and_stiffness():
    assert gains_db(tilt_db=-4) == pytest.approx(-4 * np.log2(NUMBERS), abs=0.02)
    assert np.diff(gains_db(tilt_db=3)[[0, 1, 3, 7]]) == pytest.approx(3, abs=0.01)
    assert abs(db(rms(note(SAW.voiced(tilt_db=6))) / rms(note(SAW)))) < 0.3
    assert gains_db(odd_even=-0.5)[:10] == pytest.approx([0, db(0.5)] * 5, abs=0.01)
    assert gains_db(odd_even=0.5)[:10] == pytest.approx([0, 0] + [db(0.5), 0] * 4, abs=0.01)
    stiff = note(SAW.voiced(stretch=0.002), 100, 1)[2400:RATE_HZ]
    heard = [abs(tone(stiff, 100 * k * np.sqrt(1 + 0.002 * k * k))) * k for k in (1, 5, 30)]
    assert db(heard) == pytest.approx(db(heard[0]), abs=0.01)


def test_terms_and_lanczos_are_live():
    heard = gains_db(terms=5, lanczos=True)
    assert heard[:5] == pytest.approx(db(np.sinc(NUMBERS[:5] / 6)), abs=0.01)
    assert heard[5:].max() < -80


def spurs_db(sound, hz, clear_hz):
    """The strongest line further than `clear_hz` from every harmonic, against the strongest."""
    frequencies_hz, amplitudes = spectrum(note(sound, hz, 1.2)[4800:][:RATE_HZ])
    away = np.abs((frequencies_hz + hz / 2) % hz - hz / 2) > clear_hz
    return db(amplitudes[away].max() / amplitudes.max())


def test_spurs_of_a_steady_filtered_morph():
    sound = harmonics(*1 / NUMBERS, partner=shape("square"))
    assert spurs_db(sound.voiced(morph=0.4, filter_hz=2000, pan=0.3), 880, 8) < -120


@pytest.mark.parametrize(("resonance", "bound_db"), [(0, -80), (0.5, -55)])
def test_spurs_under_a_fast_sweep(resonance, bound_db):
    """Ten sweeps a second over six octaves. Control runs at 750 Hz, so its images lie there."""
    sound = routed(SAW, "lfo1:filter_hz=3", filter_hz=2000, lfo1_hz=5, filter_resonance=resonance)
    assert spurs_db(sound, 1760, 600) < bound_db
