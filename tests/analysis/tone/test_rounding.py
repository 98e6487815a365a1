from dataclasses import replace

import numpy as np
import pytest
import soundfile

from analysis.tone import analyse_note
from presets.timbre_file import load_timbre, save_timbre
from synth.render import as_recorded
from synth.sources.recorded import timbre_from_tone
from tests.measure import db, rms
from tests.shared_data import shared_file


def fit_db(tone, samples):
    copy = as_recorded(timbre_from_tone(tone), noise=False, limited=False).samples().ravel()
    return db(rms(samples) / rms(samples - np.resize(copy, len(samples))))


@pytest.mark.parametrize("name", ["piano_C3", "oboe_A4"])
def test_a_note_takes_half_its_wav_and_loses_nothing_that_it_held(name, tmp_path, monkeypatch):
    samples, rate = soundfile.read(shared_file(f"tones/{name}.flac"))
    tone = analyse_note(samples, rate)
    monkeypatch.setattr("analysis.tone.note.rounded", replace)
    exact = analyse_note(samples, rate)

    save_timbre(timbre_from_tone(tone), path := tmp_path / "a.timbre")
    assert path.stat().st_size <= len(samples)
    assert load_timbre(path).a.tobytes() == tone.a.tobytes()
    assert fit_db(tone, samples) == pytest.approx(fit_db(exact, samples), abs=0.05)
    # However weak a partial or a band is, and in the tail too: another key or an edit may raise it.
    for frames in (slice(None), slice(-32, None)):
        errors = np.hypot(tone.a - exact.a, tone.b - exact.b)[frames]
        levels = np.hypot(exact.a, exact.b)[frames]
        assert (
            np.linalg.norm(errors, axis=0) <= 10 ** (-24 / 20) * np.linalg.norm(levels, axis=0)
        ).all()
        assert tone.noise[frames].sum(axis=0) == pytest.approx(
            exact.noise[frames].sum(axis=0), rel=0.03
        )
