"""The record of a command, and the Qt actions that menus, buttons and shortcuts share."""

from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from enum import Flag, auto

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from tolstudio.ui.widgets.basics import icon, tooltip
from tolstudio.ui.widgets.pending_text import finish_typing

Predicate = Callable[[], bool]


class Group(Flag):
    """Commands that are shown together, in the order in which they are listed. A command may be in several.

    `menus.MENUS` places most groups in the menu bar. The last ones are for the start page and the toolbar.
    """

    OPEN = auto()
    RECENT = auto()
    EXAMPLES = auto()
    IMPORT = auto()
    RECOVER = auto()
    SAVE = auto()
    CLOSE = auto()
    HISTORY = auto()
    CLIPBOARD = auto()
    FIND = auto()
    ADD_REQUIREMENT = auto()
    EDIT_REQUIREMENT = auto()
    ARRANGE_REQUIREMENTS = auto()
    PAGES = auto()
    PANELS = auto()
    RUN = auto()
    ALLOCATE = auto()
    AREAS = auto()
    SCHEMES = auto()
    HELP = auto()
    START_PAGE = auto()
    SAVE_TOOL = auto()
    REPORT_TOOL = auto()


@dataclass(frozen=True, eq=False)
class Command:
    """One thing that the user can ask for."""

    label: str
    """Its text in a menu, with & before the access key."""
    run: Callable[[], object]
    groups: Group
    shortcuts: tuple[str, ...] = ()
    _: KW_ONLY
    needs: Predicate | None = None
    """It is enabled while this is true, or always if there is none."""
    icon: str = ""
    """The name of a Material Design icon."""
    caption: str = ""
    """Its text on a button, if that is not the label."""
    tip: str = ""
    checked: Predicate | None = None
    subject: Callable[[], str] | None = None
    """Words that follow the label and change, such as the edit that Undo would take back."""
    scope: QWidget | None = None
    """The shortcuts work only while this has the focus. By default they work in the whole window."""
    binds_shortcuts: bool = True
    """False if the focused widget handles the keys itself, so that a menu only names them."""
    finishes_typing: bool = True
    """Whether text that is being typed is entered into the project first."""

    @property
    def button_text(self) -> str:
        return self.caption or self.label.replace("&", "")

    def trigger(self) -> None:
        if self.finishes_typing:
            finish_typing()
        self.run()


class Commands(QObject):
    """The window's commands, each with the one action that stands for it wherever it is shown."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._actions: dict[Command, QAction] = {}
        self._met: dict[Predicate, bool] = {}

    def add(self, commands: Iterable[Command]) -> None:
        self._actions |= {command: action_for(command, self) for command in commands}
        self._met = {}
        self.enable()

    def of(self, groups: Group) -> list[Command]:
        """The commands that are in any of `groups`."""
        return [command for command in self._actions if command.groups & groups]

    def actions(self, groups: Group) -> list[QAction]:
        return [self._actions[command] for command in self.of(groups)]

    def enable(self) -> None:
        """Enable the commands whose needs are met, and disable the others."""
        before, self._met = self._met, {need: need() for need in {c.needs for c in self._actions} if need}
        for command, action in self._actions.items():
            if command.needs and self._met[command.needs] != before.get(command.needs):
                action.setEnabled(self._met[command.needs])

    def relabel(self) -> None:
        """Bring check marks and changing labels up to date."""
        for command, action in self._actions.items():
            if command.checked:
                action.setChecked(command.checked())
            if command.subject:
                action.setText(f"{command.label} {command.subject()}".strip())

    def load_icons(self) -> None:
        """This is a step of its own because it loads fonts, for which the first paint must not wait."""
        for command, action in self._actions.items():
            if command.icon:
                action.setIcon(icon(command.icon))


def action_for(command: Command, parent: QObject) -> QAction:
    action = QAction(command.label, parent)
    if command.binds_shortcuts:
        action.setShortcuts([QKeySequence(keys) for keys in command.shortcuts])
    else:
        action.setText(f"{command.label}\t{command.shortcuts[0]}")
    if command.scope:
        action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        command.scope.addAction(action)
    keys = f" ({command.shortcuts[0]})" if command.shortcuts else ""
    action.setToolTip(tooltip((command.tip or command.button_text) + keys))
    action.setIconText(command.button_text)
    action.setCheckable(command.checked is not None)
    action.triggered.connect(lambda: command.trigger())
    return action
