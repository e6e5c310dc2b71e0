"""The row of numbered steps at the top of the wizard."""

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QTabBar

from tolstudio.graphics.pens import LEFT, pen, resized, write
from tolstudio.ui.base.appearance import theme
from tolstudio.ui.base.overrides import guarded


@guarded
class Steps(QTabBar):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Steps")
        self.setUsesScrollButtons(False)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def tabSizeHint(self, index: int) -> QSize:
        metrics = self.fontMetrics()
        return QSize(
            metrics.horizontalAdvance(self.tabText(index)) + 5 * metrics.height(), 2 * metrics.height() + 2
        )

    def minimumTabSizeHint(self, index: int) -> QSize:
        return QSize(60, self.tabSizeHint(index).height())

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, radius = theme(), 0.72 * self.fontMetrics().height()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for index in range(self.count()):
                box, here, reached = (
                    QRectF(self.tabRect(index)),
                    index == self.currentIndex(),
                    index <= self.currentIndex(),
                )
                y = box.center().y()
                disc = QRectF(box.left() + 2, y - radius, 2 * radius, 2 * radius)
                painter.setFont(resized(self.font(), bold=here))
                painter.setPen(pen(colours.colour("accent" if reached else "muted"), 1.3))
                painter.setBrush(colours.colour("accent" if here else "paper"))
                painter.drawEllipse(disc)
                write(
                    painter,
                    disc,
                    str(index + 1),
                    colours.colour("paper" if here else "accent" if reached else "muted"),
                )
                words = box.adjusted(2 * radius + 9, 0, 0, 0)
                write(
                    painter, words, self.tabText(index), colours.colour("text" if reached else "muted"), LEFT
                )
                start = words.left() + painter.fontMetrics().horizontalAdvance(self.tabText(index)) + 10
                if index < self.count() - 1 and start < box.right() - 10:
                    painter.setPen(pen(colours.colour("accent" if reached and not here else "line"), 1.5))
                    painter.drawLine(QPointF(start, y), QPointF(box.right() - 8, y))
