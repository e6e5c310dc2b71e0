"""The menu bar, as records."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from tolstudio.files.examples import examples
from tolstudio.ui.base import appearance
from tolstudio.ui.base.preferences import recent_files
from tolstudio.ui.widgets.basics import menu_text
from tolstudio.ui.widgets.pending_text import finish_typing

if TYPE_CHECKING:
    from tolstudio.ui.shell.window import MainWindow


@dataclass(frozen=True)
class Command:
    text: str
    run: Callable[[], object]
    keys: str = ""
    needs_project: bool = True
    checked: Callable[[], bool] | None = None


@dataclass(frozen=True)
class Menu:
    """`items` may be a function, which is asked each time that the menu opens. None is a separator."""

    title: str
    items: "Sequence[Item] | Callable[[], Sequence[Item]]"


Item = Command | Menu | QAction | None
PANEL_TITLES = ("Compare", "Distribution", "Contributors", "Accuracy", "Sweep", "What-if")
PAGE_TITLES = ("Dimensions", "Definitions", "Loops", "Correlations", "Overview", "Project")


def _always(text: str, run: Callable[[], object], keys: str = "") -> Command:
    return Command(text, run, keys, needs_project=False)


def _menus(window: "MainWindow") -> list[Menu]:
    files, history = window.files, window.document.history
    undo, redo = history.createUndoAction(window, "&Undo"), history.createRedoAction(window, "&Redo")
    undo.setShortcut(QKeySequence.StandardKey.Undo)
    redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])

    def recent() -> list[Item]:
        return [_always(menu_text(str(path)), partial(files.open_recent, path)) for path in recent_files()]

    def scheme(key: str, text: str) -> Command:
        return Command(
            text, partial(appearance.choose_scheme, key), "", False, lambda: appearance.chosen_scheme() == key
        )

    def go(title: str) -> None:
        window.workspace.start_typing(title)

    def with_plot(command: str) -> None:
        if plot := window.workspace.main_picture():
            getattr(plot, command)()
        else:
            window.announce("No plot is on show.")

    def panel(title: str) -> None:
        window.workspace.show_panel(title)

    return [
        Menu(
            "&File",
            [
                _always("&New", files.new_chain, "Ctrl+N"),
                _always("&Open…", files.open, "Ctrl+O"),
                Menu("Open &Recent", recent),
                Menu(
                    "E&xamples",
                    [_always(e.title, partial(files.open_example, e)) for e in examples().values()],
                ),
                _always("&Import Spreadsheet…", window.imports.choose, "Ctrl+I"),
                _always("Recover &Unsaved Work…", window.autosave.offer),
                None,
                Command("&Save", files.save, "Ctrl+S"),
                Command("Save &As…", files.save_as, "Ctrl+Shift+S"),
                Command(
                    "&Export Report…", window.exports.choose, "Ctrl+Shift+E"
                ),  # a text field takes Ctrl+E
                Command("Save &Plot…", partial(with_plot, "save")),
                None,
                Command("&Close", window.close_project, "Ctrl+W"),
                _always("&Quit", window.close, "Ctrl+Q"),
            ],
        ),
        Menu(
            "&Edit",
            [
                undo,
                redo,
                None,
                Command("&Copy\tCtrl+C", partial(window.send_to_focus, "copy")),
                Command("Copy P&lot", partial(with_plot, "copy")),
                Command("&Paste\tCtrl+V", partial(window.send_to_focus, "paste")),
                _always("Paste &Stack…", window.imports.from_clipboard, "Ctrl+Shift+V"),
                Command("Select &All\tCtrl+A", partial(window.send_to_focus, "selectAll")),
            ],
        ),
        Menu(
            "&Model",
            [
                Command(
                    "Add &Chain Requirement", lambda: window.workspace.navigator.add_chain(), "Ctrl+Shift+C"
                ),
                Command(
                    "Add &Formula Requirement",
                    lambda: window.workspace.navigator.add_formula(),
                    "Ctrl+Shift+F",
                ),
                Command("Edit &Limits", lambda: window.workspace.edit_limits(), "Ctrl+L"),
                Command("&Measured Parts…", lambda: window.workspace.picker.edit_measurements(), "Ctrl+M"),
                Command("D&uplicate Requirement", lambda: window.workspace.navigator.duplicate()),
                Command("&Remove Requirement", lambda: window.workspace.navigator.remove()),
                None,
                *(Command(title, partial(go, title), f"Alt+{n}") for n, title in enumerate(PAGE_TITLES, 1)),
            ],
        ),
        Menu(
            "&Analysis",
            [
                *(
                    Command(title, partial(panel, title), f"Ctrl+{n}")
                    for n, title in enumerate(PANEL_TITLES, 1)
                ),
                None,
                Command("&Resume", window.live.restart, "F5"),
                Command("&Cancel", window.live.runner.cancel, "Ctrl+."),
                Command("&Settings", partial(go, "Project")),
            ],
        ),
        Menu("A&llocate", [Command("&Allocate Tolerances…", window.allocate, "Ctrl+T")]),
        Menu(
            "&View",
            [
                Command(
                    "Distribution &Picker", window.toggle_picker, "F9", checked=lambda: window.picker_wanted
                ),
                Command("&Next Area", lambda: window.workspace.focus_next_area(), "F6"),
                None,
                *(scheme(key, text) for key, text in appearance.SCHEMES.items()),
            ],
        ),
        Menu(
            "&Help",
            [
                _always("&Manual", window.help, "F1"),
                _always("&Tutorial", lambda: window.manual.open_at("tutorial.md")),
                _always("&About", window.about),
            ],
        ),
    ]


class MenuBar:
    def __init__(self, window: "MainWindow") -> None:
        self._for_projects: list[QAction] = []
        for menu in _menus(window):
            self._fill(window.menuBar().addMenu(menu.title), menu.items)

    def enable_project_commands(self, enabled: bool) -> None:
        for action in self._for_projects:
            action.setEnabled(enabled)

    def _fill(self, menu: QMenu, items: Sequence[Item] | Callable[[], Sequence[Item]]) -> None:
        if callable(items):
            menu.aboutToShow.connect(partial(self._refill, menu, items))
            return
        for item in items:
            if item is None:
                menu.addSeparator()
            elif isinstance(item, QAction):
                menu.addAction(item)
            elif isinstance(item, Menu):
                self._fill(menu.addMenu(item.title), item.items)
            else:
                self._add(menu, item)

    def _refill(self, menu: QMenu, items: Callable[[], Sequence[Item]]) -> None:
        menu.clear()
        self._fill(menu, items())
        if menu.isEmpty():
            menu.addAction("None yet").setEnabled(False)

    def _add(self, menu: QMenu, command: Command) -> None:
        def run() -> None:
            if "\t" not in command.text:  # Copy and Paste belong to the text that is being typed
                finish_typing()
            command.run()

        action = menu.addAction(command.text)
        action.setShortcut(QKeySequence(command.keys))
        action.triggered.connect(run)
        if checked := command.checked:
            action.setCheckable(True)
            menu.aboutToShow.connect(lambda: action.setChecked(checked()))
        if command.needs_project:
            self._for_projects.append(action)
