"""The toolbar: which commands it shows, and where it sits in the window."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import (
    QMainWindow,
    QMenu,
    QProxyStyle,
    QSizePolicy,
    QStyle,
    QStyleOption,
    QToolBar,
    QWidget,
)

from tolstudio.ui.base.overrides import guarded
from tolstudio.ui.commands.command import Commands, Group
from tolstudio.ui.commands.menus import Submenu, bar_height
from tolstudio.ui.widgets.basics import action, tool

TOOLS: tuple[Group | Submenu | None, ...] = (
    Group.OPEN,
    Group.SAVE_TOOL,
    None,
    Group.HISTORY,
    None,
    Submenu("Requirement", Group.ADD_REQUIREMENT, "plus", "Add a requirement"),
    Submenu(
        "Import", Group.IMPORT, "tray-arrow-down", "Read a spreadsheet, an inspection file or a CAD model"
    ),
    None,
    Group.ALLOCATE,
    Group.REPORT_TOOL,
)
"""None is a separator."""
SHORT_WINDOW = 820
"""In a window lower than this many pixels, the toolbar shares the menu bar's row if it fits there."""


@guarded
class _Slim(QProxyStyle):
    """Takes the frame and the margin off the toolbar, which is then no taller than its buttons."""

    def pixelMetric(
        self, metric: QStyle.PixelMetric, option: QStyleOption | None = None, widget: QWidget | None = None
    ) -> int:
        if metric in (QStyle.PixelMetric.PM_ToolBarFrameWidth, QStyle.PixelMetric.PM_ToolBarItemMargin):
            return int(metric == QStyle.PixelMetric.PM_ToolBarItemMargin)
        return super().pixelMetric(metric, option, widget)


class Toolbar(QToolBar):
    """Buttons for the commonest commands, and `finder` at the far end."""

    def __init__(self, window: QMainWindow, commands: Commands, finder: QWidget) -> None:
        super().__init__("Toolbar", window, movable=False, iconSize=QSize(16, 16))
        self._window, self._beside_menus = window, False
        style = _Slim("Fusion")
        style.setParent(self)
        self.setStyle(style)
        self.toggleViewAction().setVisible(False)
        for item in TOOLS:
            if item is None:
                self.addSeparator()
            elif isinstance(item, Submenu):
                opener = action(self, item.title, lambda: None, "", item.icon, item.tip)
                self.removeAction(opener)
                opener.setMenu(menu := QMenu(self))
                menu.addActions(commands.actions(item.group))
                self.addWidget(tool(opener))
            else:
                for command in commands.actions(item):
                    self.addWidget(tool(command))
        spring = QWidget()
        spring.setMinimumWidth(8)
        spring.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(spring)
        self.addWidget(finder)
        self.setFixedHeight(bar_height(self))
        window.addToolBar(self)

    def place(self, *, shown: bool) -> None:
        """Take a row under the menus, or share theirs where height is scarce."""
        window, bar = self._window, self._window.menuBar()
        menus = sum(bar.fontMetrics().horizontalAdvance(each.text()) + 12 for each in bar.actions())
        beside = (
            shown
            and not bar.isNativeMenuBar()
            and window.height() < SHORT_WINDOW
            and menus + self.sizeHint().width() < window.width()
        )
        if beside != self._beside_menus:
            self._beside_menus = beside
            if beside:
                window.removeToolBar(self)
                bar.setCornerWidget(self, Qt.Corner.TopRightCorner)
            else:
                bar.setCornerWidget(None, Qt.Corner.TopRightCorner)  # type: ignore[arg-type]  # None clears it
                window.addToolBar(self)
        self.setVisible(shown)
