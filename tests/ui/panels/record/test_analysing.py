import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLabel, QLineEdit

from analysis.arrays import to_db
from tests.analysis.tone.notes import HARMONICS, RATE, noise, note, silence
from tests.shared_data import shared_file
from tests.ui.panels.record.desk import three_notes
from ui.panels.record.time_view import TimeView

Key, Modifier = Qt.Key, Qt.KeyboardModifier


def pitch_hz(desk):
    return pytest.approx(desk.session.whole.tone.f0_hz, rel=1e-3)


def test_a_notes_cents_count_from_the_reference_pitch(desk):
    desk.studio.settings.set("tuning_reference_hz", 432.0)
    desk.open(three_notes())
    assert desk.pane.summary.text().startswith("A3 +32 cents, 220.0")


def test_the_first_note_is_trimmed_analysed_and_drawn(desk):
    desk.open(three_notes())
    assert desk.bar.notes.count() == 3
    assert desk.session.region == pytest.approx((0.4, 1.0), abs=0.04)
    assert desk.pane.summary.text().startswith("A3 +0 cents")
    assert float(desk.pane.fit.text().split()[1]) > 30
    view = desk.workspace.timeline.spectrogram
    times_s, heights = view.pitch_curve.getData()
    assert (times_s[0], times_s[-1]) == pytest.approx((0.4, 1.0), abs=0.04)
    assert 10 ** np.median(heights) == pytest.approx(220, rel=1e-3)
    drawn = 10 ** view.partials.getData()[1] / 220
    assert set(np.rint(drawn[np.isfinite(drawn)])) >= set(HARMONICS)


def test_notes_are_chosen_by_click_key_and_list(desk, qtbot):
    desk.open(three_notes())
    desk.click(2.7)
    assert (pitch_hz(desk), desk.bar.notes.currentIndex()) == (440, 2)
    qtbot.keyClick(desk.waveform, Key.Key_Up)
    desk.settle()
    assert pitch_hz(desk) == 330
    qtbot.keyClick(desk.bar.notes, Key.Key_Up)
    desk.settle()
    assert pitch_hz(desk) == 220


def test_the_region_is_drawn_and_its_ends_are_moved(desk, qtbot):
    desk.open(three_notes())
    desk.drag(1.9, 1.5)
    assert desk.session.region == pytest.approx((1.5, 1.9), abs=0.01)
    assert pitch_hz(desk) == 330
    desk.drag(1.9, 1.8)
    assert desk.session.region == pytest.approx((1.5, 1.8), abs=0.01)
    qtbot.keyClick(desk.waveform, Key.Key_Right, Modifier.ShiftModifier)
    qtbot.keyClick(desk.waveform, Key.Key_Left, Modifier.ControlModifier)
    desk.settle()
    assert desk.session.region == pytest.approx((1.466, 1.834), abs=0.01)
    assert desk.session.whole.timbre.duration_s == pytest.approx(0.368, abs=0.02)


def test_the_pitch_is_corrected_by_octave_and_by_typing(desk):
    desk.open(note(220, seconds=0.5))
    desk.press(desk.bar.down)
    desk.settle()
    assert pitch_hz(desk) == 110
    assert desk.session.one_period.period.f0_hz == pytest.approx(110, rel=1e-3)
    for typed, expected_hz in (("a4", 440), ("110,5 Hz", 110), ("", 220)):
        desk.type_pitch(typed)
        assert pitch_hz(desk) == expected_hz
    assert not desk.notices


def test_what_is_no_pitch_changes_nothing(desk):
    desk.open(note(220, seconds=0.3))
    before = desk.session.whole
    for typed in ("high", "0", "-5", "1e999"):
        desk.type_pitch(typed)
        assert f"{typed!r} is not a" in desk.notices[-1]
        assert desk.session.whole is before
        assert desk.bar.pitch.text() == ""
    desk.type_pitch("3")
    assert desk.pane.summary.text().startswith("The pitch must be from")


def test_the_period_at_the_cursor_opens_in_design(desk, qtbot):
    desk.open(three_notes())
    desk.click(1.6)
    cursor_s = desk.session.cursor_s
    qtbot.keyClick(desk.waveform, Key.Key_Right)
    desk.settle()
    assert desk.session.cursor_s > cursor_s == pytest.approx(1.6, abs=0.01)
    pane = desk.workspace.period_pane
    x, raw = pane.raw.getData()
    assert to_db((np.interp(x, *pane.mean.getData()) - raw).std() / raw.std()) < -40
    desk.press(pane.open_button)
    (timbre,) = desk.designs
    assert (timbre.frames, timbre.name) == (1, "sound")
    levels_db = to_db(timbre.coefficients[0, :20])
    assert levels_db == pytest.approx(to_db(0.15 / HARMONICS), abs=0.05)


def test_the_whole_note_opens_in_design_and_the_region_in_transients(desk, qtbot):
    samples = three_notes()
    desk.open(samples)
    desk.press(desk.pane.open_button)
    (timbre,) = desk.designs
    assert timbre.frames > 1
    assert timbre.root_hz == pytest.approx(220, rel=1e-3)
    with qtbot.waitSignal(desk.workspace.transients_wanted) as sent:
        desk.press(desk.pane.send_button)
    first, last = (round(time_s * RATE) for time_s in desk.session.region)
    assert sent.args[0] == pytest.approx(samples[first:last], abs=1e-6)
    assert sent.args[1:] == [RATE, "sound"]


@pytest.mark.parametrize(
    ("samples", "cause"),
    [
        (silence(1), "silent"),
        (noise(RATE, 0.1), "noise"),
        (note(220, seconds=0.02), "too short"),
        (np.array([0.5]), "silent"),
    ],
    ids=["silence", "noise", "short", "one sample"],
)
def test_what_is_no_note_gets_its_cause(desk, samples, cause):
    desk.open(samples)
    assert cause in desk.pane.summary.text()
    assert not desk.pane.open_button.isEnabled()
    assert desk.pane.listener.buttons["Original"].isEnabled()


def test_a_cancelled_analysis_can_be_run_again(desk):
    desk.open(note(220, seconds=0.3))
    desk.press(desk.bar.up)
    (job,) = [job for job in desk.studio.jobs.running if job.label == "Analysing"]
    job.cancel()
    desk.wait(desk.pane.retry.isVisible)
    assert not desk.pane.open_button.isEnabled()
    desk.press(desk.pane.retry)
    desk.settle()
    assert pitch_hz(desk) == 440


def test_a_region_chosen_while_notes_are_being_found_stands(desk):
    desk.session.opened.connect(lambda: desk.session.select(1.5, 1.9))
    desk.open(three_notes())
    assert (desk.session.region, pitch_hz(desk)) == ((1.5, 1.9), 330)
    assert desk.bar.notes.count() == 3


def test_only_the_last_of_two_files_is_shown(desk):
    desk.workspace.open_file(desk.write(note(220), "first.wav"))
    desk.wait(lambda: desk.session.sound)
    desk.open(note(330, seconds=0.3), name="second.wav")
    assert (desk.bar.title.text(), pitch_hz(desk)) == ("second", 330)
    assert desk.session.one_period.period.f0_hz == pytest.approx(330, rel=1e-3)


def test_a_piano_shows_its_stiffness(desk):
    desk.workspace.open_file(shared_file("tones/piano_C4.flac"))
    desk.settle()
    assert desk.pane.summary.text().startswith("C4")
    assert "stiffness B = 0.000" in desk.pane.summary.text()
    assert desk.session.comparison.fit_db == pytest.approx(desk.session.whole.tone.fit_db, abs=1)


def test_zoom_keeps_the_place_under_the_pointer(desk, qtbot):
    desk.open(three_notes())
    shown, place = desk.workspace.shown, desk.place(1.7)
    desk.wheel(1.7, 5)
    assert shown.width_s < 1
    assert abs(desk.place(1.7).x() - place.x()) <= 3
    start_s = shown.span[0]
    desk.wheel(1.7, -1, Modifier.ShiftModifier)
    assert shown.span[0] > start_s
    qtbot.keyClick(desk.workspace.timeline.scroller, Key.Key_End)
    assert shown.span[1] == pytest.approx(3.4, abs=1e-3)
    for _ in range(40):
        qtbot.keyClick(desk.waveform, Key.Key_Plus)
    assert shown.span[0] < desk.session.cursor_s < shown.span[1] < shown.span[0] + 0.002
    qtbot.keyClick(desk.waveform, Key.Key_Home)
    assert shown.span == (0, 3.4)


def test_every_control_is_named_explained_and_reached_by_tab(desk, qtbot):
    desk.open(note(220, seconds=0.3))
    reached = set()
    for _ in range(30):
        qtbot.keyClick(desk.workspace.focusWidget() or desk.workspace, Key.Key_Tab)
        reached.add(desk.workspace.focusWidget())
    assert all(control.accessibleName() for control in reached)
    for kind in (QAbstractButton, QComboBox, QLineEdit, TimeView):
        for control in desk.workspace.findChildren(kind):
            assert control.accessibleName()
            assert control.toolTip() or control.accessibleDescription()
            assert control in reached or not (control.isEnabled() and control.isVisible())
    for label in desk.workspace.findChildren(QLabel):
        assert label.textFormat() == Qt.TextFormat.PlainText
    assert desk.workspace.size().toTuple() == (1280, 540)
