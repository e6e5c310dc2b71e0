"""The menu bar: which groups of commands each menu shows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QMenu, QMenuBar, QProxyStyle, QStyle, QStyleOption, QWidget

from tolstudio.ui.base.overrides import guarded
from tolstudio.ui.commands.command import Command, Commands, Group, action_for


@dataclass(frozen=True)
class Submenu:
    title: str
    group: Group
    icon: str = ""
    tip: str = ""


MENUS: dict[str, tuple[Group | Submenu | None, ...]] = {
    "&File": (
        Group.OPEN,
        Submenu("Open &Recent", Group.RECENT),
        Submenu("E&xamples", Group.EXAMPLES),
        Group.IMPORT,
        Group.RECOVER,
        None,
        Group.SAVE,
        None,
        Group.CLOSE,
    ),
    "&Edit": (Group.HISTORY, None, Group.CLIPBOARD, None, Group.FIND),
    "&Model": (
        Group.ADD_REQUIREMENT,
        Group.EDIT_REQUIREMENT,
        None,
        Group.ARRANGE_REQUIREMENTS,
        None,
        Group.PAGES,
    ),
    "&Analysis": (Group.PANELS, None, Group.RUN),
    "A&llocate": (Group.ALLOCATE,),
    "&View": (Group.AREAS, None, Group.SCHEMES),
    "&Help": (Group.HELP,),
}
"""None is a separator."""


def bar_height(bar: QWidget) -> int:
    """The height of the menu bar and of the toolbar, which may share a row."""
    return bar.fontMetrics().height() + 13


@guarded
class _TallTitles(QProxyStyle):
    """Makes the menus' titles as tall as the toolbar's buttons, so that the two line up."""

    def __init__(self, bar: QMenuBar) -> None:
        super().__init__("Fusion")
        self.setParent(bar)
        self._height = bar_height(bar)

    def sizeFromContents(  # type: ignore[override]  # the stubs of its base classes disagree
        self, kind: QStyle.ContentsType, option: QStyleOption, size: QSize, widget: QWidget
    ) -> QSize:
        size = super().sizeFromContents(kind, option, size, widget)
        return QSize(size.width(), self._height) if kind == QStyle.ContentsType.CT_MenuBarItem else size


class Menus:
    """Keeps `bar` filled with `commands`. `recent` gives those of `Group.RECENT`, which keep changing."""

    def __init__(self, bar: QMenuBar, commands: Commands, recent: Callable[[], Sequence[Command]]) -> None:
        self._commands = commands
        bar.setStyle(_TallTitles(bar))
        self._menus = {title: bar.addMenu(title) for title in MENUS}
        self._submenus = {
            item.group: QMenu(item.title, self._menus[title])
            for title, items in MENUS.items()
            for item in items
            if isinstance(item, Submenu)
        }
        for menu in self._menus.values():
            menu.aboutToShow.connect(commands.relabel)
        recent_menu = self._submenus[Group.RECENT]
        recent_menu.aboutToShow.connect(partial(_refill, recent_menu, recent))
        self.fill()

    def fill(self) -> None:
        """Call this again when commands have been added."""
        for group, submenu in self._submenus.items():
            submenu.addActions(self._commands.actions(group))
        for title, menu in self._menus.items():
            menu.clear()
            for item in MENUS[title]:
                if item is None:
                    menu.addSeparator()
                elif isinstance(item, Submenu):
                    menu.addMenu(self._submenus[item.group])
                else:
                    menu.addActions(self._commands.actions(item))


def _refill(menu: QMenu, commands: Callable[[], Sequence[Command]]) -> None:
    menu.clear()
    menu.addActions([action_for(command, menu) for command in commands()])
    if menu.isEmpty():
        menu.addAction("None yet").setEnabled(False)
