"""The tabs beside the editors, and the piano."""

import sys
from functools import partial

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QLocale, QPoint, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QApplication,
    QComboBox,
    QHeaderView,
    QLabel,
    QLineEdit,
    QScrollBar,
    QSpinBox,
    QWidget,
)

from presets.folders import home_folder
from presets.library import find_preset
from synth.engine.layout import Kind
from synth.wav import write_samples
from tests.measure import RATE_HZ, db
from tests.sounds import harmonics, note
from tests.ui.driver import CTRL, LEFT, NONE, SHIFT
from ui.main_window import MainWindow
from ui.panels.modulation.controls.filter_curve import FilterCurve
from ui.widgets.drawing.gestures import Gestures
from ui.widgets.envelope_view import EnvelopeView
from ui.widgets.key_places import us_key

Key = Qt.Key
PRESS, RELEASE = QEvent.Type.KeyPress, QEvent.Type.KeyRelease


@pytest.fixture
def heard(user):
    """What reaches the engine: note numbers for starts, None for ends."""
    notes = []

    def send(event):
        if event.kind in (Kind.NOTE_ON, Kind.NOTE_OFF):
            notes.append(event.key if event.kind == Kind.NOTE_ON else None)

    user.window.studio.player.performer.connect(send)
    return notes


def test_letter_keys_play_ignore_repeats_and_end_when_the_focus_leaves(user, heard):
    handle = user.window.windowHandle()
    QTest.keyPress(handle, Key.Key_A)
    user.repeat(Key.Key_A)
    user.key(Key.Key_X)
    QTest.keyPress(handle, Key.Key_W)
    QTest.keyRelease(handle, Key.Key_A)
    assert heard == [60, 73, None]
    QApplication.sendEvent(handle, QFocusEvent(QEvent.Type.FocusOut))
    assert heard == [60, 73, None, None]


def test_space_holds_the_last_note_also_after_a_click_on_a_button(user, heard):
    user.key(Key.Key_D)
    user.click(user.design.period.snap)
    QTest.keyPress(user.window.windowHandle(), Key.Key_Space)
    assert heard == [64, None, 64]
    assert user.design.period.snap.isChecked()


def test_typing_text_plays_nothing(user, heard):
    user.type_into(user.design.library.search, "sad days")
    assert (user.design.library.search.text(), heard) == ("sad days", [])


def test_the_piano_slides_latches_and_panics(user, heard):
    piano = user.window.keyboard.piano
    white, black = (piano.key_area(key).center().toPoint() for key in (60, 66))
    QTest.mousePress(piano, LEFT, NONE, white + QPoint(0, 15))
    QTest.mouseMove(piano, black)
    QTest.mouseRelease(piano, LEFT, NONE, black)
    assert heard == [60, 66, None, None]
    user.click(user.window.keyboard.hold)
    for key in (Key.Key_A, Key.Key_D, Key.Key_G, Key.Key_D):
        user.key(key)
    assert user.window.studio.player.performer.held_notes() == {60, 67}
    user.key(Key.Key_Escape)
    assert not user.window.studio.player.performer.held_notes()


def test_the_browser_searches_and_auditions_by_arrow_key(user, heard, qtbot):
    library = user.design.library
    user.type_into(library.search, "bells")
    assert user.document.timbre.name == "Saw"
    user.key(Key.Key_Down)
    assert user.document.timbre.category == "Bells"
    first = user.document.timbre.name
    user.key(Key.Key_Down)
    assert user.document.timbre.name != first
    qtbot.waitUntil(lambda: heard == [60, None, 60, None], timeout=10_000)


def test_a_sound_is_added_to_the_users_own_and_deleted(user):
    library = user.design.library
    library.list.setCurrentRow(4)
    user.settle()
    user.drag(user.design.partials.bars, (3, 0))
    edited = user.document.timbre
    user.answer("<b>Mine & yours")
    user.click(library.save)
    assert user.document.timbre is edited
    assert np.array_equal(find_preset("<b>Mine & yours").b, user.document.timbre.b)
    assert not user.document.is_unsaved
    library.list.setCurrentRow(library.list.count() - 1)
    user.settle()
    user.answer("Delete")
    user.click(library.delete)
    assert find_preset("<b>Mine & yours") is None
    assert user.document.timbre.name == "<b>Mine & yours"


def test_a_shaping_slider_reworks_the_same_sound_and_apply_adds_to_it(user):
    user.document.load(harmonics(1, 1))
    user.show(user.design.shape)
    for typed in ("-12", "-6 dB"):
        user.type_into(user.named("Slope value"), typed)
    assert db(user.document.timbre.b[0, 1]) == pytest.approx(-6)
    user.click(user.named("Apply"))
    assert db(user.document.timbre.b[0, 1]) == pytest.approx(-12)
    slider = user.named("Slope")
    QTest.mousePress(slider, LEFT, NONE, QPoint(10, 5))
    for x in range(20, slider.width() - 20, 10):
        QTest.mouseMove(slider, QPoint(x, 5))
    QTest.mouseRelease(slider, LEFT)
    user.settle()
    assert db(user.document.timbre.b[0, 1]) > 0
    user.key(Key.Key_Z, CTRL)
    assert db(user.document.timbre.b[0, 1]) == pytest.approx(-12)


def test_a_formula_is_applied_or_its_mistake_is_selected(user, heard):
    shape = user.show(user.design.shape)
    user.click(shape.buttons["formula"])
    entry = shape.pages["formula"].findChild(QLineEdit)
    user.type_into(entry, "sin(x) + y")
    assert (entry.selectedText(), user.document.is_unsaved) == ("y", False)
    assert "Unknown name" in shape.problem.text()
    user.type_into(entry, "0.5*sin(3*x)")
    assert user.document.timbre.b[0, :4] == pytest.approx([0, 0, 0.5, 0])
    user.key(Key.Key_A)
    assert heard == [60, None]


def test_the_table_is_typed_into_copied_and_pasted(user):
    user.document.load(harmonics(1, 0.5))
    tab = user.show(user.design.table)
    tab.table.setFocus()
    tab.table.setCurrentIndex(tab.model.index(2, 4))
    for typed in ("0", "abc"):
        user.key(Key.Key_F2)
        user.type_into(QApplication.focusWidget(), typed)
    assert user.document.timbre.coefficients[0] == pytest.approx([-1j, 0.5])
    assert "'abc' is not a number" in user.window.notice.text.text()
    user.click(tab.copy_all)
    copied = QApplication.clipboard().text()
    assert copied.splitlines()[2:] == ["1\t0\t1\t1\t-90\t1", "2\t0.5\t0\t0.5\t0\t2"]
    user.document.load(harmonics(0.1))
    tab.table.setCurrentIndex(tab.model.index(0, 0))
    tab.table.setFocus()
    user.key(Key.Key_V, CTRL)
    assert user.document.timbre.coefficients[0] == pytest.approx([-1j, 0.5])


def test_cells_are_pasted_over_the_selection_and_thousands_are_not_decimals(user):
    user.document.load(harmonics(1, 0.5, 0.25))
    tab = user.show(user.design.table)
    tab.table.setFocus()
    tab.table.setCurrentIndex(tab.model.index(1, 2))
    user.key(Key.Key_Down, SHIFT)
    QApplication.clipboard().setText("1,000\n0,125\n")
    user.key(Key.Key_V, CTRL)
    thousand = 1000 if QLocale().decimalPoint() == "." else 1
    assert user.document.timbre.b[0] == pytest.approx([thousand, 0.125, 0.25])


def test_panic_does_not_take_a_half_typed_value(user):
    entry = user.named("Volume value")
    entry.setFocus()
    entry.selectAll()
    QTest.keyClicks(entry, "12")
    user.key(Key.Key_Escape)
    assert entry.text() == "0 dB"


def send_key(user, kind, letter, scan_code, stamp_ms=0):
    """As the system would: the layout's letter, the key's place, and the time."""
    place = scan_code + 8 * (sys.platform != "win32")
    event = QKeyEvent(kind, ord(letter), NONE, place, 0, 0, letter.lower())
    event.setTimestamp(stamp_ms)
    QApplication.sendEvent(user.window.windowHandle(), event)


@pytest.mark.skipif(sys.platform == "darwin", reason="sends PC scan codes")
def test_keys_play_by_their_place_on_cyrillic_and_french_layouts(user, heard):
    send_key(user, PRESS, "Ф", 30)
    user.key(Key.Key_L, CTRL)
    send_key(user, RELEASE, "Ф", 30)
    assert heard == [60]  # and held
    for letter, scan_code in (("A", 16), ("Z", 17), ("W", 44), ("Q", 30)):
        send_key(user, PRESS, letter, scan_code)
    assert heard == [60, 61, 48]


@pytest.mark.parametrize(
    ("letter", "virtual_key", "us"), [("Ф", 0, "A"), ("Q", 0, "A"), ("Z", 13, "W"), ("Л", 40, "K")]
)
def test_on_macos_the_virtual_key_gives_the_place(letter, virtual_key, us):
    assert us_key(QKeyEvent(PRESS, ord(letter), NONE, 0, virtual_key, 0), "darwin") == ord(us)


def test_a_repeat_that_qt_did_not_recognise_does_not_strike_again(user, heard):
    if QApplication.platformName() != "xcb":
        pytest.skip("only X11 repeats a key as a release and a press")
    for kind, stamp_ms in ((PRESS, 1000), (RELEASE, 1500), (PRESS, 1500), (RELEASE, 1540)):
        send_key(user, kind, "A", 30, stamp_ms)
    assert heard == [60]
    send_key(user, PRESS, "A", 30, 1560)
    send_key(user, RELEASE, "A", 30, 2000)
    user.qtbot.waitUntil(lambda: heard == [60, None, 60, None], timeout=10_000)


def test_a_slider_that_remakes_the_frames_can_be_moved_while_a_keyframe_is_chosen(user):
    user.click(user.design.time.add)
    user.click(user.show(user.design.shape).buttons["decay"])
    lengths_s = []
    for typed in ("2", "4", "1"):
        user.type_into(user.named("Ring value"), typed)
        lengths_s.append(user.document.timbre.duration_s)
    assert lengths_s[2] < lengths_s[0] < lengths_s[1]


@pytest.mark.parametrize("name", MainWindow.WORKSPACES)
def test_tab_reaches_every_control_and_each_has_a_name(user, name):
    window = user.window
    workspace = window.show_workspace(name)
    if name == "Record":
        write_samples(path := home_folder() / "note.wav", note(harmonics(1, 0.5)), RATE_HZ)
        workspace.open_file(path)
    elif name == "Transients":
        workspace.examples_menu.actions()[0].trigger()
    tabs = user.design.tabs
    pages = [partial(tabs.setCurrentIndex, page) for page in (0, 1, 3, 2)]
    pages += [partial(user.design.play.go_to, title) for title in user.design.play.titles.buttons]
    for show in pages if name == "Design" else pages[:1]:
        show()
        user.settle()
        reached = set()
        while QApplication.focusWidget() not in reached:
            reached.add(QApplication.focusWidget())
            QTest.keyClick(window.windowHandle(), Key.Key_Tab)
        # Arrow keys move within a group of buttons, and sliders stand for the small curves.
        groups = [each.group() for each in reached if isinstance(each, QAbstractButton)]
        reached.update(
            *(group.buttons() for group in groups if group),
            window.findChildren(EnvelopeView),
            window.findChildren(FilterCurve),
        )
        for control in filter(is_usable_control, window.findChildren(QWidget)):
            assert control.accessibleName(), control
            assert control in reached, control.accessibleName()


def test_tab_goes_in_reading_order(user):
    user.window.workspaces.tabs.setFocus()
    names = []
    for _ in range(60):
        QTest.keyClick(user.window.windowHandle(), Key.Key_Tab)
        names.append(QApplication.focusWidget().accessibleName())
    expected = ["Volume", "Views", "Snap", "Terms", "Lanczos", "Period", "Levels", "Mute"]
    expected += ["Partials", "Phases", "Time strip", "Sound tools", "Sounds", "Hold", "Devices…"]
    assert [name for name in dict.fromkeys(names) if name in expected] == expected


def is_usable_control(widget):
    kinds = (QAbstractButton, QAbstractSlider, QComboBox, QLineEdit, QAbstractItemView, Gestures)
    inner = isinstance(widget, QScrollBar | QHeaderView) or isinstance(widget.parent(), kinds)
    inner |= isinstance(widget.parent(), QSpinBox)
    return isinstance(widget, kinds) and widget.isVisible() and widget.isEnabled() and not inner


def test_labels_are_plain_text_and_the_window_fits_the_smallest_screen(user):
    window = user.window
    for name in window.WORKSPACES:
        window.show_workspace(name)
        user.settle()
    assert all(each.textFormat() == Qt.TextFormat.PlainText for each in window.findChildren(QLabel))
    assert window.minimumSizeHint().width() <= 640  # 1280 by 720 at scale 2
    assert window.minimumSizeHint().height() <= 300
    window.resize(1264, 672)  # with a title bar
    for name in window.WORKSPACES:
        workspace = window.show_workspace(name)
        user.settle()
        assert workspace.size() == window.workspaces.size(), f"{name} has to scroll"
