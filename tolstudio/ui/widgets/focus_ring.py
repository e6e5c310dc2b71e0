"""A ring around the control that the keyboard has reached, where the style hardly shows it."""

from PySide6.QtCore import QPoint, QRect, Qt, QTimer
from PySide6.QtGui import QGuiApplication, QPainter, QPaintEvent, QRegion
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QListView,
    QSlider,
    QTabBar,
    QTableWidget,
    QWidget,
)

from tolstudio.ui.base.appearance import theme
from tolstudio.ui.base.overrides import guarded

RINGED = (QAbstractButton, QComboBox, QListView, QSlider, QTabBar, QTableWidget)


@guarded
class FocusRing(QWidget):
    """A child of the window, as Qt's own QFocusFrame would become a pane of a control's splitter."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()
        self._following = QTimer(self, interval=100)  # layouts and scrolling move a control unannounced
        self._following.timeout.connect(self._place)
        if isinstance(application := QApplication.instance(), QApplication):
            application.focusChanged.connect(self._follow)

    def _follow(self) -> None:
        self._following.stop()
        self.hide()
        if not QGuiApplication.mouseButtons():
            self._following.start()

    def _place(self) -> None:
        target, window = QApplication.focusWidget(), self.window()
        if not isinstance(target, RINGED) or target.window() is not window:
            self._following.stop()
            return
        area = target.tabRect(target.currentIndex()) if isinstance(target, QTabBar) else target.rect()
        area &= target.visibleRegion().boundingRect() | target.childrenRect()
        box = QRect(target.mapTo(window, area.topLeft()), area.size())
        if box != self.geometry() or self.isHidden():
            self.setGeometry(box)
            whole = QRect(QPoint(), box.size())
            self.setMask(QRegion(whole) - QRegion(whole.adjusted(2, 2, -2, -2)))
            self.setVisible(not box.isEmpty())
            self.raise_()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme().colour("accent"))
