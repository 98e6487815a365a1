import pytest

from synth.edits.notes import flattened
from synth.instrument import Instrument, Note
from tests.measure import db, tone
from tests.sounds import harmonics, note

LAYERS = (Note(harmonics(0.02), 57, 40, level_db=3), Note(harmonics(0.3), 57, 110, level_db=-4))
OCTAVE = harmonics(0, 0.3)


@pytest.mark.parametrize(
    "partner", [Instrument.of(OCTAVE), Instrument(notes=(Note(OCTAVE, 45), Note(OCTAVE, 69, 90)))]
)
@pytest.mark.parametrize("velocity", [40, 110])
def test_a_kept_blend_sounds_like_the_morph_in_every_layer(partner, velocity):
    morphing = Instrument(notes=LAYERS, partner=partner).voiced(morph=0.5)
    live, kept = (
        note(each, 220, velocity=velocity / 127)[4800:43_200]
        for each in (morphing, flattened(morphing))
    )
    for hz in (220, 440):
        assert db(tone(kept, hz)) == pytest.approx(db(tone(live, hz)), abs=0.1)
