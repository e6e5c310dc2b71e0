"""The list of requirements with their verdicts, and the list of the project's other pages."""

from collections.abc import Iterable
from typing import Any

from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QListWidget, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from tolstudio.engine.model import names
from tolstudio.engine.model.paths import inserted, moved
from tolstudio.engine.model.project import Requirement
from tolstudio.graphics.pens import LEFT, resized, write
from tolstudio.ui.base.appearance import theme
from tolstudio.ui.base.overrides import guarded
from tolstudio.ui.state.live import Live
from tolstudio.ui.state.status import status_of
from tolstudio.ui.widgets.basics import action, column, heading, hint, named, row, tool
from tolstudio.ui.widgets.sheet_model import Index

REQUIREMENTS = ("requirements",)


@guarded
class _Verdicts(QStyledItemDelegate):
    def __init__(self, live: Live, parent: QWidget) -> None:
        super().__init__(parent)
        self._live = live

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        style: Any = option
        return QSize(60, 2 * style.fontMetrics.height() + 8)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        style: Any = option
        colours, box, font = theme(), QRectF(style.rect), painter.font()
        mark, colour, words = status_of(self._live, self._live.case_of(index.row()))
        painter.save()
        if style.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(box, colours.colour("selection"))
        if index.row() == self._live.focus.requirement:
            painter.fillRect(QRectF(box.left(), box.top(), 3, box.height()), colours.colour("accent"))
        top = QRectF(box.left() + 26, box.top() + 4, box.width() - 28, box.height() / 2 - 4)
        write(painter, top, index.data(), colours.colour("text"), LEFT)
        painter.setFont(resized(font, 0.85))
        write(painter, top.translated(0, top.height()), words, colours.colour(colour), LEFT)
        painter.setFont(resized(font, 1.25, bold=True))
        write(painter, QRectF(box.left() + 4, box.top(), 20, box.height()), mark, colours.colour(colour))
        painter.restore()


class Navigator(QWidget):
    chosen = Signal(object)
    """A requirement's index, or a page's title."""
    created = Signal(int)

    def __init__(self, live: Live, pages: Iterable[str]) -> None:
        super().__init__()
        self._live, self._document = live, live.document
        self.requirements = named(QListWidget(), "Requirements")
        self.requirements.setItemDelegate(_Verdicts(live, self))
        self.requirements.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.requirements.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.pages = named(QListWidget(), "Pages")
        self.pages.setSpacing(3)
        self.pages.addItems(list(pages))
        self.pages.setFixedHeight((self.pages.sizeHintForRow(0) + 6) * self.pages.count() + 6)
        self.pages.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        chain = action(
            self.requirements,
            "Chain",
            self.add_chain,
            "",
            "plus",
            "Add a requirement that is a dimension chain",
        )
        formula = action(
            self.requirements, "Formula", self.add_formula, "", "plus", "Add a requirement that is a formula"
        )
        action(self.requirements, "Duplicate", self.duplicate)
        remove = action(self.requirements, "Remove requirement", self.remove, "Del", "minus")
        action(self.requirements, "Move up", lambda: self.shift(-1), "Alt+Up")
        action(self.requirements, "Move down", lambda: self.shift(1), "Alt+Down")
        tools = row(tool(chain), tool(formula), None, spacing=0)
        self._empty = hint("None yet. A requirement is a gap or an angle that must stay within limits.")
        self.setLayout(
            column(
                row(heading("Requirements"), None, tool(remove, text=False)),
                tools,
                self._empty,
                (self.requirements, 1),
                self.pages,
            )
        )
        self.setFocusProxy(self.requirements)
        self.requirements.itemSelectionChanged.connect(self._requirement_chosen)
        self.pages.itemSelectionChanged.connect(self._page_chosen)
        self._document.changed.connect(self.follow)
        live.updated.connect(self._repaint)
        live.diagnosed.connect(self._repaint)

    def _repaint(self) -> None:
        self.requirements.viewport().update()

    def follow(self) -> None:
        wanted, view = (
            [requirement.name for requirement in self._document.project.requirements],
            self.requirements,
        )
        self._empty.setVisible(not wanted)
        view.blockSignals(True)
        while view.count() > len(wanted):
            view.takeItem(view.count() - 1)
        view.addItems(wanted[view.count() :])
        for index, name in enumerate(wanted):
            view.item(index).setText(name)
        view.blockSignals(False)

    def mark(self, location: int | str) -> None:
        titles = [self.pages.item(index).text() for index in range(self.pages.count())]
        rows = (location, -1) if isinstance(location, int) else (-1, titles.index(location))
        for view, position in zip((self.requirements, self.pages), rows, strict=True):
            view.blockSignals(True)
            view.clearSelection()
            if position >= 0:
                view.setCurrentRow(position)
                view.item(position).setSelected(True)
            view.blockSignals(False)
        self._repaint()

    def _requirement_chosen(self) -> None:
        for index in self.requirements.selectedIndexes():
            self.chosen.emit(index.row())

    def _page_chosen(self) -> None:
        for item in self.pages.selectedItems():
            self.chosen.emit(item.text())

    def add(self, requirement: Requirement, label: str = "Add requirement") -> None:
        project = self._document.project
        name = names.fresh_name(
            requirement.name, [other.name for other in project.requirements], numbered=False
        )
        self._document.edit(label, inserted(project, REQUIREMENTS, [requirement.replace(name=name)]))
        self.created.emit(len(project.requirements))

    def add_chain(self) -> None:
        self.add(Requirement(name="Gap", chain=()))

    def add_formula(self) -> None:
        self.add(Requirement(name="Result", formula=""))

    def duplicate(self) -> None:
        if requirements := self._document.project.requirements:
            self.add(requirements[self._live.focus.requirement], "Duplicate requirement")

    def remove(self) -> None:
        if self._document.project.requirements:
            self._document.edit(
                "Remove requirement",
                names.without_requirement(self._document.project, self._live.focus.requirement),
            )

    def shift(self, step: int) -> None:
        project, index = self._document.project, self._live.focus.requirement
        if 0 <= index + step < len(project.requirements):
            self._document.edit("Move requirement", moved(project, REQUIREMENTS, [index], step))
            self.chosen.emit(index + step)
