from dataclasses import replace

import pytest

from synth.instrument import Instrument, Note
from synth.timbre import Recording
from tests.sounds import harmonics


@pytest.fixture
def recorded():
    """Makes a note that counts as a recording."""

    def make(key, velocity=100, amplitudes=(0.4, 0.2, 0.1), **fields):
        root_hz, recording = 440 * 2 ** ((key - 69) / 12), Recording(48_000, 0, 1)
        timbre = replace(harmonics(*amplitudes), root_hz=root_hz, recording=recording)
        return Note(timbre, key, velocity, **fields)

    return make


@pytest.fixture
def keys(user, recorded):
    """The map of five notes, of which one is doubtful and two are takes at one spot."""
    notes = [recorded(48), recorded(55, doubt="it may be <b>G4"), recorded(72, source="first")]
    notes += [recorded(72, source="second"), recorded(48, 40, (0.04, 0.01))]
    user.document.load(Instrument(notes=notes))
    user.settle()
    return user.design.top.built["Keys"]
