"""The list of requirements with their verdicts, and the list of the project's other pages."""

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
from tolstudio.ui.commands.command import Commands, Group
from tolstudio.ui.editor.overall_line import OverallLine
from tolstudio.ui.editor.pages import PAGES, Location
from tolstudio.ui.state.live import Live
from tolstudio.ui.state.status import status_of
from tolstudio.ui.widgets.basics import column, heading, hint, named, row, tool
from tolstudio.ui.widgets.entry_model import Index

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
    """The `Location` that the user picked."""
    created = Signal(int)

    def __init__(self, live: Live) -> None:
        super().__init__()
        self._live, self._document = live, live.document
        self.requirements = named(QListWidget(), "Requirements")
        self.requirements.setItemDelegate(_Verdicts(live, self))
        self.requirements.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.requirements.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.pages = named(QListWidget(), "Pages")
        self.pages.setSpacing(3)
        self.pages.addItems([page.title for page in PAGES])
        self.pages.setFixedHeight((self.pages.sizeHintForRow(0) + 6) * self.pages.count() + 6)
        self.pages.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._heading = row(heading("Requirements"), None)
        self._tools = row(spacing=0)
        self._empty = hint("None yet. A requirement is a gap or an angle that must stay within limits.")
        self.overall = OverallLine(live, brief=True)
        self.setLayout(
            column(
                self._heading,
                self._tools,
                self._empty,
                (self.requirements, 1),
                self.overall,
                self.pages,
            )
        )
        self.setFocusProxy(self.requirements)
        self.requirements.itemSelectionChanged.connect(self._requirement_chosen)
        self.pages.itemSelectionChanged.connect(self._page_chosen)
        self._document.changed.connect(self.follow)
        live.updated.connect(self._repaint)
        live.diagnosed.connect(self._repaint)

    def offer(self, commands: Commands) -> None:
        """Show the commands for requirements as buttons, and in the list's context menu."""
        self.requirements.addActions(commands.actions(Group.ADD_REQUIREMENT | Group.ARRANGE_REQUIREMENTS))
        previous: QWidget = self.requirements
        for layout, group in ((self._tools, Group.ADD_REQUIREMENT), (self._heading, Group.NAVIGATOR_HEADING)):
            for action in commands.actions(group):
                layout.addWidget(button := tool(action, text=layout is self._tools))
                self.setTabOrder(previous, button)
                previous = button
        self._tools.addStretch(1)

    def _repaint(self) -> None:
        """Only the rows, as most of the list is usually empty."""
        view = self.requirements
        height = view.visualItemRect(view.item(view.count() - 1)).bottom() + 1 if view.count() else 0
        view.viewport().update(0, 0, view.viewport().width(), height)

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

    def mark(self, location: Location) -> None:
        """Select the row of the place that is on show."""
        rows = (location, -1) if isinstance(location, int) else (-1, PAGES.index(location))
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
        for index in self.pages.selectedIndexes():
            self.chosen.emit(PAGES[index.row()])

    def add(self, requirement: Requirement, label: str = "Add requirement") -> None:
        project = self._document.project
        name = names.fresh_name(
            requirement.name, [other.name for other in project.requirements], numbered=False
        )
        self._document.edit(label, inserted(project, REQUIREMENTS, [requirement.replace(name=name)]))
        self.created.emit(len(project.requirements))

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
