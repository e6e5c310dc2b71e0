"""Works the window with real key and mouse events."""

from contextlib import contextmanager

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QColor, QImage, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QMessageBox

from tolstudio.ui.state.jobs import JobRunner

KEYS = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}
LEFT = Qt.MouseButton.LeftButton


def focus():
    return QApplication.activePopupWidget() or QApplication.focusWidget()


def pixels_of(widget, colour, tolerance=12):
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGBA8888)
    rgb = np.frombuffer(image.constBits(), np.uint8).reshape(-1, 4)[:, :3].astype(int)
    return int((np.abs(rgb - QColor(colour).getRgb()[:3]).max(axis=1) <= tolerance).sum())


class User:
    def __init__(self, window, qtbot):
        self.window, self.qtbot = window, qtbot

    @property
    def project(self):
        return self.window.document.project

    @property
    def workspace(self):
        return self.window.workspace

    @property
    def page(self):
        return self.workspace.page

    @property
    def headline(self):
        return self.workspace.results.verdict.text()

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=60_000)

    def settle(self):
        self.qtbot.wait(1)
        self.until(lambda: not any(runner.busy for runner in self.window.findChildren(JobRunner)))

    def open(self, project, samples=20_000):
        self.window.document.start(project.replace(settings=project.settings.replace(samples=samples)))
        self.settle()

    def type(self, text):
        for character in text:
            self._regain_focus()
            if character in KEYS:
                QTest.keyClick(focus(), KEYS[character])
            else:
                key = Qt.Key(ord(character.upper())) if character.isascii() else Qt.Key.Key_Any
                for action in (QTest.KeyAction.Press, QTest.KeyAction.Release):
                    QTest.sendKeyEvent(action, focus(), key, character, Qt.KeyboardModifier.NoModifier)

    def _regain_focus(self):
        """Without a window manager, a popup or the cell editor that it belongs to takes the focus along."""
        if not focus() and self.window.isVisible():
            self.refocus()
            top = QApplication.activeModalWidget() or self.window
            (top.focusWidget() or top).setFocus()

    def press(self, *shortcuts):
        for shortcut in shortcuts:
            self._regain_focus()
            combination = QKeySequence(shortcut)[0]
            QTest.keyClick(focus() or self.window, combination.key(), combination.keyboardModifiers())
            QApplication.processEvents()

    def fill(self, field, text):
        QTest.mouseClick(field, LEFT)
        field.setFocus()
        self.press("Ctrl+A", "Backspace")
        self.type(text + "\t")

    def button(self, text, within=None):
        buttons = (within or QApplication.activeModalWidget() or self.window).findChildren(QAbstractButton)
        return next(
            b for b in buttons if b.isVisible() and text in (b.text().replace("&", ""), b.accessibleName())
        )

    def click(self, target, within=None):
        widget = self.button(target, within) if isinstance(target, str) else target
        spot = widget.rect().center()
        spot.setX(min(spot.x(), 8))  # on a check box, only the box and its text take clicks
        QTest.mouseClick(widget, LEFT, pos=spot)
        QApplication.processEvents()

    def click_cell(self, view, row, column=0, modifier=Qt.KeyboardModifier.NoModifier):
        if isinstance(column, str):
            column = [c.key for c in view.cells.columns].index(column)
        index = view.model().index(row, column)
        view.scrollTo(index)
        QTest.mouseClick(view.viewport(), LEFT, modifier, view.visualRect(index).center())
        view.setFocus()

    def enter(self, table, row, column, text):
        self.click_cell(table, row, column)
        self.type(text + "\n")

    def choose(self, box, text):
        box.setFocus()
        self.press("Home", *["Down"] * box.findText(text))
        assert box.currentText() == text

    def menu(self, *titles):
        """Open a menu of the bar and click through to an item."""
        self._click_through(self.window.menuBar(), titles)

    def pick(self, menu, *titles):
        menu.popup(self.window.mapToGlobal(self.window.rect().center()))
        self._click_through(menu, titles)

    def _click_through(self, menu, titles):
        for title in titles:
            action = next(a for a in menu.actions() if a.text().replace("&", "").startswith(title))
            QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
            menu = action.menu()
            if menu:
                self.until(menu.isVisible)
        self.refocus()

    def refocus(self):
        """Give the focus back to the top window, as a window manager would."""

        def activated():  # a job may open another dialog meanwhile
            top = QApplication.activeModalWidget() or self.window
            top.activateWindow()
            return top.isActiveWindow() or not top.isVisible()

        self.until(activated)

    @contextmanager
    def dialogs(self, *answers):
        """Answer modal dialogs in turn: a button's text, a path, or a function. Yields their messages."""
        waiting, seen, handled = list(answers), [], set()

        def answer():
            dialog = QApplication.activeModalWidget()
            if dialog is None or dialog in handled or not waiting:
                return
            handled.add(dialog)
            reply = waiting.pop(0)
            QTimer.singleShot(0, lambda: respond(dialog, reply))

        def respond(dialog, reply):
            try:
                self.refocus()
                seen.append(dialog.text() if isinstance(dialog, QMessageBox) else dialog.windowTitle())
                if callable(reply):
                    reply(dialog)
                elif isinstance(reply, str):
                    self.click(reply, dialog)
                else:
                    self.press("Ctrl+A")
                    QTest.keyClicks(QApplication.focusWidget(), str(reply))
                    if popup := QApplication.activePopupWidget():
                        popup.hide()
                    QTest.keyClick(dialog, Qt.Key.Key_Return)
            except BaseException:
                dialog.reject()
                raise

        if modal := QApplication.activeModalWidget():
            handled.add(modal)
        timer = QTimer(interval=10)
        timer.timeout.connect(answer)
        timer.start()
        yield seen
        self.until(lambda: len(seen) == len(answers))
        timer.stop()
        self.refocus()
        self.settle()

    def panel(self, title):
        """Click the tab with that title, and return its panel."""
        tabs = self.workspace.results.tabs
        index = [tabs.tabText(i) for i in range(tabs.count())].index(title)
        QTest.mouseClick(tabs.tabBar(), LEFT, pos=tabs.tabBar().tabRect(index).center())
        self.settle()
        return tabs.widget(index)

    def compared(self, method, heading):
        """A figure of the Compare table, as it is shown."""
        headings, *rows = self.panel("Compare").table.texts()
        return next(row for row in rows if row[0] == method)[headings.index(heading)]
