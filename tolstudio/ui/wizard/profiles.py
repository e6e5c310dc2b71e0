"""Conjoint profiles: as cards to put in order, and as rows to rate."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QDropEvent, QPainter
from PySide6.QtWidgets import (
    QAbstractItemView,
    QListWidget,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from tolstudio.engine.allocation.setup import fuzzy_of
from tolstudio.engine.model.allocation import Factor
from tolstudio.engine.model.project import Project
from tolstudio.graphics.pens import LEFT, pen, resized, write
from tolstudio.present.chart import shortened
from tolstudio.ui.base.appearance import theme
from tolstudio.ui.base.overrides import guarded
from tolstudio.ui.state.entries import Entry
from tolstudio.ui.widgets.basics import action
from tolstudio.ui.widgets.entry_model import Column, Index, Rows
from tolstudio.ui.wizard.page import number_at

PROFILE = Qt.ItemDataRole.UserRole
EXPERTS = ("allocation", "fce", "conjoint", "experts")


@guarded
class _Card(QStyledItemDelegate):
    def __init__(self, cards: "Cards") -> None:
        super().__init__(cards)
        self._cards = cards

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        style: Any = option
        return QSize(100, 2 * style.fontMetrics.height() + 8)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        style: Any = option
        colours, box, font = theme(), QRectF(style.rect).adjusted(3, 1.5, -3, -1.5), painter.font()
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen(colours.colour("line")))
        painter.setBrush(
            colours.colour("selection" if style.state & QStyle.StateFlag.State_Selected else "stripe")
        )
        painter.drawRoundedRect(box, 4, 4)
        write(
            painter,
            QRectF(box.left(), box.top(), 32, box.height()),
            str(index.row() + 1),
            colours.colour("muted"),
        )
        factors = self._cards.factors
        width = (box.width() - 36) / len(factors)
        for position, (factor, grade) in enumerate(
            zip(factors, self._cards.profiles[index.data(PROFILE)], strict=True)
        ):
            top = QRectF(box.left() + 34 + position * width, box.top() + 1, width - 4, box.height() / 2 - 1)
            painter.setFont(resized(font, 0.8))
            write(painter, top, factor.name, colours.colour("muted"), LEFT)
            painter.setFont(font)
            write(
                painter,
                top.translated(0, top.height() - 1),
                factor.grades[grade],
                colours.colour("text"),
                LEFT,
            )
        painter.restore()


@guarded
class Cards(QListWidget):
    """The easiest profile is on top, and has the highest rank."""

    ranked = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.factors: Sequence[Factor] = ()
        self.profiles: Sequence[Sequence[int]] = ()
        self.setAccessibleName("Profiles, from easiest to hardest to make")
        self.setItemDelegate(_Card(self))
        self.setDragDropMode(QAbstractItemView.DragDropMode.InternalMove)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.moves = [
            action(self, "Easier", lambda: self._shift(-1), "Alt+Up", "arrow-up", "Move the card up"),
            action(self, "Harder", lambda: self._shift(1), "Alt+Down", "arrow-down", "Move the card down"),
            action(self, "Easiest", lambda: self._shift(-self.count()), "Alt+Home", "arrow-collapse-up"),
            action(self, "Hardest", lambda: self._shift(self.count()), "Alt+End", "arrow-collapse-down"),
        ]

    def _order(self) -> list[int]:
        return [self.item(row).data(PROFILE) for row in range(self.count())]

    def show_ranks(
        self, factors: Sequence[Factor], profiles: Sequence[Sequence[int]], ranks: Sequence[float]
    ) -> None:
        order = sorted(range(len(profiles)), key=lambda profile: -ranks[profile])
        if (order, factors, profiles) != (self._order(), self.factors, self.profiles):
            self.factors, self.profiles = factors, profiles
            self.clear()
            for row, profile in enumerate(order):
                self.addItem(
                    ", ".join(
                        f"{f.name}: {f.grades[g]}" for f, g in zip(factors, profiles[profile], strict=True)
                    )
                )
                self.item(row).setData(PROFILE, profile)
            self.setCurrentRow(0)

    def _announce(self) -> None:
        order = self._order()
        self.ranked.emit([float(len(order) - order.index(profile)) for profile in range(len(order))])

    def _shift(self, step: int) -> None:
        if (row := self.currentRow()) >= 0:
            target = min(max(row + step, 0), self.count() - 1)
            self.insertItem(target, self.takeItem(row))
            self.setCurrentRow(target)
            self._announce()

    def dropEvent(self, event: QDropEvent) -> None:
        super().dropEvent(event)
        self._announce()


class Ratings(Rows):
    expert = 0

    def count(self, project: Project) -> int:
        conjoint = fuzzy_of(project).conjoint
        if not conjoint or self.expert >= len(conjoint.experts):
            return 0
        return min(len(conjoint.experts[self.expert].ratings or ()), len(conjoint.profiles))

    def columns(self, project: Project) -> Sequence[Column]:
        grades = [
            Column(str(i), shortened(f.name, 16), 10, editable=False)
            for i, f in enumerate(fuzzy_of(project).factors)
        ]
        return [
            *grades,
            Column("rating", "Rating", 6, "Any scale, such as 1 to 10. Higher is easier to make."),
        ]

    def entry(self, project: Project, row: int, key: str) -> Entry:
        data = fuzzy_of(project)
        if key == "rating" or data.conjoint is None:
            return number_at(project, (*EXPERTS, self.expert, "ratings", row))
        return Entry(data.factors[int(key)].grades[data.conjoint.profiles[row][int(key)]])
