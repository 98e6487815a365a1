"""Each playing setting does, in dB and cents, what its label says."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import hilbert

from synth.edits.motion import decay
from synth.engine import event
from synth.render import performance
from synth.score import note_score
from synth.sources.shapes import SHAPES, shape
from synth.timbre import Timbre
from tests.measure import RATE_HZ, cents_off, db, levels_db, rms, tone
from tests.sounds import engine_for, harmonics, note

SINE, SAW = harmonics(1), shape("saw")
RISING = Timbre(a=np.zeros((2, 1)), b=np.array([[0.0], [1.0]]), times_s=np.array([0.0, 1.0]))


def at(played, time_s, length_s=0.01):
    return played[round((time_s - length_s / 2) * RATE_HZ) :][: round(length_s * RATE_HZ)]


def test_the_envelope_keeps_its_times_and_levels():
    played = note(SINE.voiced(attack_s=0.2, decay_s=0.3, sustain=0.25, release_s=0.4), 1000, 1)
    full = rms(at(note(SINE, 1000), 0.5))
    assert db(rms(at(played, 0.1)) / full) == pytest.approx(-6.02, abs=0.05)
    assert db(rms(at(played, 0.2, 0.002)) / full) == pytest.approx(0, abs=0.1)
    assert db(rms(at(played, 0.51)) / full) == pytest.approx(-12.04, abs=0.01)
    assert rms(at(played, 1.38)) > 0
    assert not played[round(1.402 * RATE_HZ) :].any()


def test_half_velocity_is_12_db_softer_and_touch_makes_it_darker():
    loud, soft = (note(SAW, velocity=v)[4800:40_000] for v in (1.0, 0.5))
    assert db(rms(soft) / rms(loud)) == pytest.approx(-12.04, abs=0.01)
    dark = note(SAW.voiced(velocity_brightness=1), velocity=0.5)[4800:40_000]
    assert db(tone(dark, 220) / tone(soft, 220)) == pytest.approx(0, abs=0.01)
    assert db(tone(dark, 30 * 220) / tone(soft, 30 * 220)) < -20


@pytest.mark.parametrize(("octaves", "sign"), [(6, -1), (-6, 1)])
def test_the_brightness_envelope_closes_or_opens(octaves, sign):
    played = note(SAW.voiced(sweep_octaves=octaves, sweep_s=2), 440, 2.2)
    early, late = (tone(at(played, time_s, 0.04), 4400) for time_s in (0.03, 2.1))
    assert sign * db(late / early) > 18


def test_vibrato_has_its_depth_and_rate():
    played = note(SINE.voiced(vibrato_cents=40, vibrato_hz=6), 1000, 2)
    cents = 1200 * np.log2(
        np.diff(np.unwrap(np.angle(hilbert(played))))[24_000:72_000] * RATE_HZ / 2000 / np.pi
    )
    assert abs(tone(cents, 6)) == pytest.approx(40, abs=0.2)


def test_unison_detunes_and_spreads_the_copies():
    timbre = SINE.voiced(unison=3, detune_cents=50, spread=1)
    left, right = performance(timbre, note_score(1000, 2)).samples()[4800:90_000].T
    low, middle, high = (1000 * 2 ** (cents / 1200) for cents in (-50, 0, 50))
    assert db(tone(right, low) / tone(left, low)) < -80
    assert db(tone(left, high) / tone(right, high)) < -80
    assert db(tone(left, middle) / tone(right, middle)) == pytest.approx(0, abs=0.01)
    assert db(rms(left) / rms(note(SINE, 1000, 2)[4800:90_000])) == pytest.approx(0, abs=0.1)


def test_a_glide_passes_between_the_notes_and_arrives():
    engine = engine_for(SINE.voiced(glide_s=0.4, mono=True))
    engine.send(event.note_on(1, 69, 1.0))
    engine.process(4800)
    engine.send(event.note_on(2, 81, 1.0))
    played = engine.process(2 * RATE_HZ)[:, 0]
    assert 500 < np.count_nonzero(np.diff(np.signbit(at(played, 0.07, 0.04)))) / 0.08 < 800
    assert abs(cents_off(played[RATE_HZ:], 880)) < 0.01


def test_the_reverb_is_off_by_default_and_decays_at_its_time():
    assert len(note(SAW, seconds=0.2)) < 0.4 * RATE_HZ
    stereo = performance(SAW.voiced(reverb=0.5, reverb_s=2), note_score(110, 0.2)).samples()
    levels = levels_db(stereo[:, 0], 4800)
    assert np.polyfit(np.arange(8, 24) / 10, levels[8:24], 1)[0] == pytest.approx(-30, abs=4)
    assert abs(np.corrcoef(stereo[24_000:].T)[0, 1]) < 0.6
    assert levels[-1] < levels.max() - 80


def test_speed_and_freeze():
    full = rms(at(note(RISING, 1000, 2), 1.5))
    assert db(rms(at(note(RISING.voiced(speed=0.5), 1000, 2), 1)) / full) == pytest.approx(
        -6.02, abs=0.02
    )
    frozen = note(RISING.voiced(frozen=True, frozen_at_s=0.25), 1000, 2)
    assert db(rms(at(frozen, 1.7)) / full) == pytest.approx(-12.04, abs=0.01)


def test_a_decaying_note_goes_on_falling_past_its_last_frame_and_frees_its_voice():
    whole = decay(SINE, 2.0)
    cut = replace(
        whole,
        **{n: getattr(whole, n)[whole.times_s < 0.7] for n in ("a", "b", "a0", "pitch", "times_s")},
    )
    levels = levels_db(note(cut, 1000, 3), 4800)
    assert np.polyfit(np.arange(1, 22) / 10, levels[1:22], 1)[0] == pytest.approx(-30, abs=1)
    engine = engine_for(cut)
    engine.send(event.note_on(1, 69, 1.0))
    engine.process(3 * RATE_HZ)
    assert engine.is_silent


def test_formants_stay_in_place_when_asked():
    numbers = np.arange(1, 61)
    voice = harmonics(*(0.01 + 0.3 * np.exp(-(((numbers - 12) / 4) ** 2))), root_hz=100.0)

    def strongest_hz(timbre):
        played = note(timbre, 200)[4800:40_000]
        return 200 * numbers[np.argmax([abs(tone(played, 200 * n)) for n in numbers])]

    assert strongest_hz(voice) == 2400
    assert strongest_hz(voice.voiced(keep_formants=True)) == 1200


@pytest.mark.parametrize("timbre", [*map(shape, SHAPES), harmonics(*[1.0] * 1024), harmonics(1e9)])
def test_one_note_at_default_settings_stays_clear_of_the_limiter(timbre):
    rendering = performance(timbre, note_score(20, 0.5))
    assert 0.05 < np.abs(rendering.samples()).max() < 0.95
    assert not rendering.warnings


def test_the_limiter_leaves_full_scale_alone_and_holds_anything_louder():
    peak = np.abs(note(SINE, 100)).max()
    just_under = note(SINE, 100, volume=0.999 / peak)
    assert db(np.abs(just_under - note(SINE, 100) * 0.999 / peak).max()) < -125
    rendering = performance(SINE, note_score(100, 1), volume=10 / peak)
    limited = rendering.samples()[:, 0]
    assert db(tone(limited[9600:40_000], 100)) == pytest.approx(db(0.98), abs=0.1)
    assert db(tone(limited[9600:40_000], 300) / tone(limited[9600:40_000], 100)) < -80
    assert "20.2 dB" in rendering.warnings[0]
