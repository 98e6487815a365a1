from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtGui import QColor

from synth.engine.snapshot import Snapshot
from synth.routes import SOURCES
from synth.voicing import SETTINGS, TARGETS
from tests.sounds import harmonics
from tests.ui.panels.modulation.hands import carry, field, page, pick, routes, slide, walk
from ui import theme
from ui.document import Document
from ui.panels.modulation.routing import add_route, moved_value


def test_a_source_is_dropped_on_a_control_of_any_page_and_its_line_sets_the_reach(user):
    page(user, "Tone")
    play = user.design.play
    user.type_into(field(user, "filter_hz").entry, "1k")
    carry(user, "lfo1", field(user, "tilt_db"), field(user, "filter_hz"))
    carry(user, "env1", play.titles.buttons["Voice"], lambda: field(user, "pitch"))
    assert routes(user) == {("lfo1", "filter_hz"): 2, ("env1", "pitch"): 1}
    for nowhere in (user.design.partials.bars, field(user, "bend_semitones")):
        carry(user, "lfo2", nowhere)
    page(user, "Tone")
    carry(user, "lfo2", field(user, "morph"))  # there is no partner
    assert len(routes(user)) == 2
    assert not user.window.notice.isVisible()
    slide(field(user, "filter_hz").lines, 0.8, 0.9, 1 / 3)
    assert routes(user)["lfo1", "filter_hz"] == pytest.approx(np.log2(200 / 1000), abs=0.07)
    user.menu("Undo")
    carry(user, "lfo1", field(user, "filter_hz"))
    assert routes(user)["lfo1", "filter_hz"] == 2


def test_a_control_shows_range_and_live_value_in_the_sources_colour(user, monkeypatch):
    tone = page(user, "Tone")
    user.document.load(harmonics(1).voiced(filter_hz=632, routes=[("env1", "filter_hz", 3.32)]))
    user.settle()

    def coloured_shares(row):
        lines, hue = field(user, "filter_hz").lines, QColor(theme.SOURCE_COLOURS["env1"]).hue()
        picture = lines.grab().toImage()
        places = [
            x for x in range(lines.width()) if abs(picture.pixelColor(x, row).hue() - hue) < 9
        ]
        return [(x - 5.5) / (lines.width() - 11) for x in (places[:1] + places[-1:])]

    assert coloured_shares(3) == pytest.approx([1 / 2, 5 / 6], abs=0.025)
    assert coloured_shares(0) == []
    values = {name: each.default for name, each in SETTINGS.items()} | {"filter_hz": 2000}
    values["filter_tracking"] = 0.5
    heard = Snapshot(True, values, dict.fromkeys(SOURCES, 0.0) | {"env1": 0.5, "key": -2})
    monkeypatch.setattr(user.window.studio.player, "snapshot", lambda: heard)
    user.window.studio.shell.tick.emit()
    assert coloured_shares(0) == pytest.approx([2 / 3, 2 / 3], abs=0.02)
    assert user.design.play.sources.chips["env1"].value == 0.5
    corners = [np.mean(curve > -3.01) for curve in (tone.curve.set_db, tone.curve.heard_db)]
    assert corners == pytest.approx([1 / 2, np.log10(1000 / 20) / 3], abs=0.01)
    heard = Snapshot()
    user.window.studio.shell.tick.emit()
    assert (coloured_shares(0), tone.curve.heard_db) == ([], None)


def test_routes_come_and_go_by_a_controls_menu_and_by_the_list(user):
    page(user, "Tone")
    pick(user, field(user, "odd_even").slider, "Move with", "Pressure")
    pick(user, field(user, "tilt_db").entry, "Move with", "Wheel")
    pick(user, field(user, "tilt_db").entry, "Remove Wheel")
    listed = page(user, "Routes")
    assert "wheel adds vibrato" in listed.hint.text()
    listed.add.menu().popup(listed.add.mapToGlobal(listed.add.rect().center()))
    walk(user, listed.add.menu(), "Velocity", "More", "Attack")
    assert (
        set(listed.amounts)
        == set(routes(user))
        == {("pressure", "odd_even"), ("velocity", "attack_s")}
    )
    slide(user.named("Pressure to Odd/even"), 0.7, 0.5, 0.25)
    assert routes(user)["pressure", "odd_even"] == pytest.approx(-1, abs=0.05)
    user.type_into(user.named("Velocity to Attack value"), "250 ms")
    user.click(user.named("Remove Pressure to Odd/even"))
    assert (routes(user), listed.count.text()) == ({("velocity", "attack_s"): 0.25}, "1 of 32")
    user.type_into(user.named("Velocity to Attack value"), "0")
    user.click(user.named("Remove Velocity to Attack"))
    assert not listed.amounts
    user.menu("Undo")
    assert listed.amounts["velocity", "attack_s"].value == 0.25


def test_a_33rd_route_is_refused_and_the_window_keeps_its_size(user):
    full = [("macro1", target, 0.01) for target in TARGETS[-32:]]
    user.document.load(harmonics(1).voiced(routes=full, macro_names=["<b>&" * 50, "", "", ""]))
    for title in ("Routes", "Sources", "Setup", "Tone", "Voice"):
        content = page(user, title).layout().itemAt(0).widget()
        assert content.widget().width() <= content.viewport().width(), title
    carry(user, "lfo1", field(user, "attack_s"))
    assert "at most 32 routes" in user.window.notice.text.text()
    assert not user.document.is_unsaved
    assert user.design.tabs.width() <= 340
    assert user.window.size().toTuple() == (1280, 720)


@pytest.mark.parametrize("source", ["lfo1", "wheel", "key"])
def test_a_new_route_moves_any_setting_from_either_end(source):
    for target in TARGETS:
        for base in SETTINGS[target].travel:
            document = Document(replace(harmonics(1)).voiced(**{target: base}))
            add_route(document, source, target)
            (route,) = document.instrument.voicing.routes
            low, high = SETTINGS[target].travel
            reached = [moved_value(route, base, swing) for swing in SOURCES[source][1:]]
            assert any(low <= value <= high and value != base for value in reached), target
