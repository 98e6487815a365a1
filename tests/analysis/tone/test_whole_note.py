"""The whole note, and only the note; and whether it holds."""

import numpy as np
import pytest
from scipy.signal import butter, sosfiltfilt

from analysis.arrays import from_db, to_db
from analysis.tone import analyse_note, find_notes
from tests.analysis.tone import families
from tests.analysis.tone.families import curve, voice, wavering
from tests.analysis.tone.notes import HARMONICS, RATE, cents, noise, note, silence, with_hum


def late_db(tone):
    """The level of partials and noise in the last quarter, against that at the start."""
    power = (tone.a**2 + tone.b**2).sum(axis=1) / 2 + (tone.noise**2).sum(axis=1)
    late = (tone.times_s > 0.75 * tone.times_s[-1]) & (tone.times_s < tone.times_s[-1] - 0.05)
    return 10 * np.log10(power[late].mean() / power[tone.times_s < 0.05].mean())


@pytest.mark.parametrize(
    "points",
    [[(0, 180), (0.4, 180), (1, 360), (1.4, 360)], [(0, 400), (0.8, 400), (1.2, 200), (1.4, 200)]],
    ids=["up", "down"],
)
def test_a_glide_of_an_octave_is_one_note_and_is_followed(points):
    hz = curve(*points)
    tone = analyse_note(voice(hz), RATE)
    true_hz = hz[np.rint(tone.times_s[2:-2] * RATE).astype(int)]
    assert np.abs(cents(tone.f0_hz * tone.pitch[2:-2], true_hz)).max() < 20
    assert tone.fit_db > 30


def test_a_scoop_belongs_to_its_note():
    sound = voice(curve((0, 126), (0.35, 126), (0.45, 150), (1.5, 150)))
    assert np.array(find_notes(sound, RATE)) == pytest.approx(np.array([(0, 1.5)]), abs=0.02)
    tone = analyse_note(sound, RATE)
    assert (tone.start_s, tone.f0_hz) == pytest.approx((0, 150), abs=0.05)
    assert tone.fit_db > 30


def test_a_chosen_region_is_never_cut_or_split():
    soft = 0.12 * note(196.0, seconds=0.4, fade_s=0.001)
    take = np.concatenate([soft, note(220.0, seconds=0.5), silence(0.2), note(247.0, seconds=0.5)])
    tone = analyse_note(take, RATE, region_s=(0, 1.6))
    assert (tone.start_s, tone.times_s[-1]) == pytest.approx((0, 1.6), abs=0.01)


def test_the_faint_beginning_of_a_blown_note_is_kept():
    sound = note(440.0, seconds=0.6) * curve((0, 0.04), (0.08, 0.06), (0.12, 1), (0.6, 1))
    assert analyse_note(sound, RATE).start_s < 0.005


def test_a_gong_whose_modes_swell_in_turn_is_one_note_that_dies_away():
    low = note(180.0, [1, 1.62, 2.3], [0.4, 0.2, 0.1], seconds=2, decay_s=0.5)
    high = note(467.0, [1, 1.41, 1.93], [0.3, 0.2, 0.2], seconds=2, decay_s=0.9)
    gong = low + high * curve((0, 0), (0.5, 0), (0.8, 1), (2, 1))
    assert len(find_notes(gong, RATE)) == 1
    assert not analyse_note(gong, RATE).sustains


def test_the_long_hum_of_a_bell_is_not_taken_for_the_room():
    bell = note(300.0, [1, 2.4, 3.9], [0.05, 0.4, 0.3], seconds=3.5, decay_s=[30, 0.2, 0.15])
    bell *= curve((0, 2), (1, 1), (3.5, 1))
    assert find_notes(bell, RATE)[0][1] == pytest.approx(3.5, abs=0.05)


def test_rumble_neither_splits_a_pluck_nor_rings_on():
    pluck = note(494.0, HARMONICS[:5], seconds=2, decay_s=0.2, fade_s=0.001)
    rumble = sosfiltfilt(butter(4, [7, 17], "band", fs=RATE, output="sos"), noise(6 * RATE))
    sound = pluck + 0.03 * rumble[2 * RATE : 4 * RATE] / rumble[2 * RATE : 4 * RATE].std()
    assert len(find_notes(sound, RATE)) == 1
    assert late_db(analyse_note(sound, RATE)) < -45


@pytest.mark.parametrize("mains_hz", [50.04, 59.93])
def test_hum_does_not_ring_on(mains_hz):
    pluck = note(277.0, HARMONICS[:5], seconds=1.4, decay_s=0.15, fade_s=0.001)
    tone = analyse_note(with_hum(pluck, mains_hz=mains_hz, level_db=-12), RATE)
    assert late_db(tone) < -50


def test_a_steady_note_beside_a_harmonic_of_the_mains_is_not_taken_for_hum():
    assert analyse_note(note(170.0, HARMONICS[:4], [0.5, 0.04, 0.04, 0.04]), RATE).fit_db > 40


def test_a_click_as_the_recording_stops_is_left_out():
    pluck = note(196.0, HARMONICS[:6], decay_s=0.25, fade_s=0.001)
    pluck[-600:-200] += noise(400, 0.3)
    assert analyse_note(pluck, RATE, region_s=(0, 1)).times_s[-1] == pytest.approx(0.985, abs=0.004)


@pytest.mark.parametrize("attack_s", [0.002, 0.1])
def test_a_fading_voice_holds(attack_s):
    gain = curve((0, 0), (attack_s, 1), (1.2, 1)) * from_db(curve((0, 0), (1.2, -14)))
    sound = voice(110 * wavering(np.random.default_rng(0), 1.2, 20), gain)
    assert analyse_note(sound, RATE).sustains


@pytest.mark.parametrize(
    "sound",
    [
        note(442.0, [1], seconds=1.5, decay_s=6, fade_s=0.001),
        note(520.0, [0.5, 1, 1.19, 1.5, 2, 3], [0.1] * 6, decay_s=20, fade_s=0.001),
        note(65.0, seconds=1.6, fade_s=0.001) * from_db(curve((0, 0), (1.1, 0), (1.6, -12))),
    ],
    ids=["tuning fork", "bell", "string that falls late"],
)
def test_what_dies_slowly_does_not_loop(sound):
    tone = analyse_note(sound, RATE)
    assert (tone.sustains, tone.loop_s) == (False, None)
    assert tone.fit_db > 30


@pytest.mark.parametrize(("end_db", "holds"), [(-30, False), (-13, True)], ids=["pluck", "accent"])
def test_a_slow_pluck_dies_away_and_an_accent_that_levels_off_holds(end_db, holds):
    gain = from_db(curve((0, -20), (0.12, 0), (0.4, -10), (1, -13), (2, end_db)))
    assert analyse_note(note(55.0, seconds=2) * gain, RATE).sustains == holds


def test_the_user_can_overrule_whether_it_holds():
    bell = analyse_note(families.bell(np.random.default_rng(0), 440), RATE, sustains=True)
    sung = analyse_note(note(220.0, seconds=0.6, vibrato_cents=40), RATE, sustains=False)
    assert (bell.sustains, sung.sustains, sung.loop_s) == (True, False, None)
    assert bell.loop_s[0] < bell.loop_s[1]
    assert to_db(sung.pitch.max() / sung.pitch.min()) == pytest.approx(80 / 1200 * 6.02, rel=0.2)


def test_a_drone_below_a_struck_note_is_neither_a_partial_nor_its_noise():
    pluck = note(880.0, HARMONICS[:3], seconds=1.2, decay_s=0.4, fade_s=0.001)
    drone = sosfiltfilt(butter(4, [50, 140], "band", fs=RATE, output="sos"), noise(3 * RATE))
    drone = drone[RATE : RATE + len(pluck)]
    tone = analyse_note(pluck + 0.003 * drone / drone.std(), RATE)
    late = tone.times_s > 0.7
    assert np.hypot(tone.a, tone.b)[late][:, tone.ratios < 0.5].max(initial=0) < 1e-4
    assert to_db(np.median(np.linalg.norm(tone.noise[late], axis=1)) / 0.003) < -12
