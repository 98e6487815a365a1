import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest

from synth.instrument import Instrument, Note
from synth.voicing import SETTINGS
from tests.sounds import harmonics
from tests.ui.panels.modulation.hands import choose, field, page, pick, slide, walk


def voicing(user):
    return user.document.instrument.voicing


def test_every_setting_has_a_control(user):
    for title in ("Tone", "Voice", "Sources"):
        page(user, title)
    named = {each.property("setting") for each in user.design.findChildren(object)}
    assert set(SETTINGS) - named == {"frozen_at_s"}  # which is the cursor


def test_the_filter_is_chosen_dragged_and_reset(user):
    curve = page(user, "Tone").curve
    choose(user, "Filter", "High-pass")
    assert (voicing(user).filter_type, voicing(user).filter_hz) == ("highpass", 800)
    assert curve.set_db[0] < -40 < -1 < curve.set_db[-1]
    user.drag(curve, (2, -10), (2.5, 0), (3.3, 10))
    assert voicing(user).filter_hz == pytest.approx(2000, rel=0.03)
    assert voicing(user).filter_resonance == pytest.approx(0.5, abs=0.03)
    assert curve.set_db.argmax() / len(curve.set_db) == pytest.approx(2 / 3, abs=0.01)
    pick(user, field(user, "filter_resonance").slider, "Reset")
    assert not field(user, "filter_vowel").isVisible()
    choose(user, "Filter", "Vowel")
    user.drag(curve, (2.8, 0))
    assert field(user, "filter_vowel").isVisible()
    assert voicing(user).filter_hz == pytest.approx(2000, rel=0.03)
    assert voicing(user).filter_vowel == pytest.approx(2, abs=0.03)
    assert voicing(user).filter_resonance == 0
    kind = user.named("Filter")
    QTest.wheelEvent(
        user.window.windowHandle(), kind.mapTo(user.window, QPointF(9, 9)), QPoint(0, 120)
    )
    user.settle()
    assert voicing(user).filter_type == "vowel"
    pick(user, kind, "Reset")
    assert voicing(user).filter_type == "lowpass"


def test_the_envelope_is_dragged_typed_and_reset(user):
    envelope = page(user, "Voice").envelope.view
    corner = envelope.corners[1]
    user.drag(envelope, corner, (corner[0] + 0.2, 0.4))
    assert voicing(user).sustain == pytest.approx(0.4, abs=0.02)
    assert voicing(user).decay_s > 1
    assert user.named("Sustain value").text() == f"{voicing(user).sustain:g}"
    user.type_into(user.named("Attack value"), "250 ms")
    user.type_into(user.named("Release value"), "1,5")
    user.double_click(user.named("Sustain"), QPoint(20, 5))
    after = voicing(user)
    assert (after.attack_s, after.release_s, after.sustain) == (0.25, 1.5, 1)


def test_lfos_envelopes_and_macros_are_set(user):
    sources, play = page(user, "Sources"), user.design.play
    choose(user, "LFO 2 shape", "Square")
    choose(user, "LFO 2 timing", "In tempo")
    choose(user, "LFO 2 beats", "1/8 dotted")
    assert not field(user, "lfo2_hz").isVisible()
    user.type_into(field(user, "tempo_bpm").entry, "93")
    user.type_into(sources.names[2], "Grit & <b>air")
    slide(field(user, "macro3").slider, 0.5)
    slide(sources.wheel.slider, 1)
    user.click(play.sources.chips["env2"])
    envelope = sources.envelopes["Envelope 2"].view
    user.drag(envelope, envelope.corners[1], (envelope.corners[1][0], 0.5))
    after = voicing(user)
    assert (after.lfo2_shape, after.lfo2_mode, after.lfo2_beats) == ("square", "tempo", 0.75)
    assert (after.tempo_bpm, after.macro_names[2]) == (93, "Grit & <b>air")
    assert (after.macro3, after.env2_sustain) == pytest.approx((0.5, 0.5), abs=0.03)
    assert play.sources.chips["macro3"].text == "Grit & <b>air"
    assert user.window.studio.player.wheel == 1
    user.document.load(harmonics(1).voiced(lfo2_mode="tempo", lfo2_beats=5))
    assert (user.named("LFO 2 beats").currentText(), sources.names[2].text()) == ("5", "")


def test_morphing_to_a_preset_and_keeping_the_blend_on_every_note(user):
    user.document.load(Instrument(notes=[Note(harmonics(1, 0.5), key) for key in (48, 72)]))
    partner = page(user, "Tone").partner
    partner.choose.menu().popup(QPoint(100, 100))
    walk(user, partner.choose.menu(), "Bells", "Glockenspiel")
    morph = field(user, "morph")
    assert (partner.name.text(), morph.value, morph.isEnabled()) == ("Glockenspiel", 0.5, True)
    assert morph.lines.routes == [("wheel", "morph", 0.5)]
    user.click(partner.keep)
    assert user.document.instrument.partner is None
    for note in user.document.instrument.notes:
        assert note.timbre.ratios[1] == pytest.approx(np.sqrt(2 * 2.76))
    user.key(Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    user.click(partner.remove)
    assert (user.document.instrument.partner, morph.value) == (None, 0)
