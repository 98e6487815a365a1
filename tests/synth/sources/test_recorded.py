import numpy as np
import pytest
import soundfile

from analysis.arrays import to_db
from analysis.notes import midi_to_hz
from analysis.tone import analyse_note
from synth.render import performance, render_as_recorded
from synth.score import note_score
from synth.sources.recorded import timbre_from_tone
from tests.analysis.tone.notes import RATE, cents, noise, note, silence
from tests.shared_data import shared_file


def held(timbre, midi_note, seconds):
    played = performance(
        timbre, note_score(midi_to_hz(midi_note), seconds), rate_hz=RATE, volume=0.25
    )
    return played.samples()[: round(seconds * RATE)].mean(axis=1)


def levels_db(sound, span_s=0.2):
    size = round(span_s * RATE)
    return to_db(sound[: len(sound) // size * size].reshape(-1, size).std(axis=1))


def test_the_engine_plays_what_was_fitted():
    sound = np.concatenate([silence(0.3), note(311.0, vibrato_cents=30), silence(0.2)])
    tone = analyse_note(sound, RATE)
    copy = render_as_recorded(timbre_from_tone(tone), noise=False)
    assert to_db(sound.std() / (sound - copy).std()) == pytest.approx(tone.fit_db, abs=0.5)
    assert tone.fit_db > 40


def test_the_noise_is_played_as_loud_as_it_was():
    sound = note(3000.0, [1], [0.5])
    timbre = timbre_from_tone(analyse_note(sound + noise(RATE, 0.003), RATE))
    assert abs(to_db((render_as_recorded(timbre) - sound).std() / 0.003)) < 1


def test_an_out_of_tune_recording_plays_any_key_in_tune():
    timbre = timbre_from_tone(analyse_note(note(452.0), RATE))
    spectrum = np.abs(np.fft.rfft(held(timbre, 57, 4) * np.hanning(4 * RATE), 20 * RATE))
    assert abs(cents(spectrum.argmax() / 20, 220.0)) < 1


def test_a_held_note_loops_past_its_dip_and_release():
    gain = np.interp(np.arange(3 * RATE) / RATE, [0, 0.5, 0.7, 0.9, 2.5, 3], [1, 1, 0.4, 1, 1, 0])
    timbre = timbre_from_tone(analyse_note(note(440.0, seconds=3, vibrato_cents=30) * gain, RATE))
    start_s, end_s = timbre.loop_s
    assert end_s - start_s > 1
    vibratos = (end_s - start_s) * 5.5
    assert vibratos == pytest.approx(round(vibratos), abs=0.05)
    assert np.ptp(levels_db(held(timbre, 69, 8)[RATE:], 0.05)) < 1.5


def test_a_struck_note_dies_away_under_a_held_key():
    timbre = timbre_from_tone(analyse_note(note(440.0, decay_s=0.4), RATE), name="Pluck")
    levels = levels_db(held(timbre, 69, 4))
    assert (timbre.holds, timbre.loop_s, timbre.name) == (False, None, "Pluck")
    assert levels[-1] < levels[0] - 60


@pytest.mark.parametrize("with_noise", [False, True])
def test_muting_a_harmonic_of_the_oboe_leaves_its_neighbours(with_noise):
    timbre = timbre_from_tone(analyse_note(*soundfile.read(shared_file("tones/oboe_A4.flac"))))
    muted = timbre.with_coefficients(timbre.coefficients * (np.arange(timbre.partials) != 2))

    def harmonics_db(sound):
        power = np.abs(np.fft.rfft(sound * np.hanning(len(sound)))) ** 2
        place = np.fft.rfftfreq(len(sound), 1 / RATE) / timbre.root_hz
        return 10 * np.log10([power[np.abs(place - k) < 0.25].sum() for k in (2, 3, 4)])

    before, after = (harmonics_db(render_as_recorded(t, noise=with_noise)) for t in (timbre, muted))
    assert (before - after)[1] > 40
    assert np.abs(before - after)[[0, 2]].max() < 0.1
