"""What a player does in the Play tab, by mouse and keys."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QScrollArea

from tests.ui.driver import LEFT, NONE


def page(user, title):
    play = user.show(user.design.play)
    user.click(play.titles.buttons[title])
    return play.pages[title]


def field(user, name):
    """Scrolled into view."""
    found = user.design.play.controls.fields[name]
    for area in user.design.play.findChildren(QScrollArea):
        if area.isAncestorOf(found):
            area.ensureWidgetVisible(found)
    return found


def routes(user):
    return {route[:2]: route.amount for route in user.document.instrument.voicing.routes}


def carry(user, source, *stops):
    """Drags a source over widgets, and lets go on the last. A function finds its widget late."""
    window, chip = user.window, user.design.play.sources.chips[source]
    QTest.mousePress(window.windowHandle(), LEFT, NONE, chip.mapTo(window, chip.rect().center()))
    for stop in stops:
        widget = stop() if callable(stop) else stop
        place = widget.mapTo(window, widget.rect().center())
        QTest.mouseMove(window.windowHandle(), place)
        QApplication.processEvents()
    QTest.mouseRelease(window.windowHandle(), LEFT, NONE, place)


def pick(user, control, *texts):
    """From the control's own menu, through its submenus."""
    place = control.mapTo(user.window, control.rect().center())
    QTest.mouseClick(user.window.windowHandle(), Qt.MouseButton.RightButton, NONE, place)
    walk(user, QApplication.activePopupWidget(), *texts)


def walk(user, menu, *texts):
    for text in texts:
        action = next(each for each in menu.actions() if each.text() == text)
        menu.setActiveAction(action)
        if action.menu():
            QTest.keyClick(menu, Qt.Key.Key_Right)
            menu = action.menu()
    QTest.mouseClick(menu, LEFT, NONE, menu.actionGeometry(action).center())
    user.window.activateWindow()
    user.settle()


def choose(user, name, text):
    combo = user.named(name)
    combo.showPopup()
    view = combo.view()
    view.setCurrentIndex(combo.model().index(combo.findText(text), 0))
    QTest.keyClick(view, Qt.Key.Key_Return)
    user.qtbot.wait(50)  # the system hands the focus back


def slide(widget, *shares, y=3):
    places = [QPoint(round(5.5 + share * (widget.width() - 11)), y) for share in shares]
    QTest.mousePress(widget, LEFT, NONE, places[0])
    for place in places[1:]:
        QTest.mouseMove(widget, place)
    QTest.mouseRelease(widget, LEFT, NONE, places[-1])


def send(user, *messages):
    for message in messages:
        user.window.studio.player.performer.receive(message)
    user.window.studio.shell.tick.emit()
    user.settle()
