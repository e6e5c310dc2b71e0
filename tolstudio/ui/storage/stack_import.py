"""The ways in which a spreadsheet's stack reaches the project: a file, a drop or the clipboard."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QGuiApplication

from tolstudio.engine.faults import InputError, counted
from tolstudio.engine.model.paths import removed
from tolstudio.engine.model.project import Project
from tolstudio.files.sheets.grid import Grid, grid_of, read_grids
from tolstudio.files.sheets.headings import heading_score
from tolstudio.ui.widgets.basics import tell
from tolstudio.ui.widgets.clipboard import holds_own_cells
from tolstudio.ui.widgets.file_dialogs import SHEETS, choose_file

if TYPE_CHECKING:
    from tolstudio.ui.shell.window import MainWindow


class StackImport:
    def __init__(self, window: "MainWindow") -> None:
        self._window = window

    def choose(self) -> None:
        if path := choose_file(self._window, "Import Stack", [SHEETS]):
            self.from_file(path)

    def from_file(self, path: Path) -> None:
        self._run(partial(read_grids, path), join=False)

    def as_project(self, path: Path) -> None:
        self._window.files.once_safe(lambda: self._run(partial(read_grids, path), join=False, fresh=True))

    def from_clipboard(self) -> None:
        self.from_text(QGuiApplication.clipboard().text())

    def from_text(self, text: str) -> None:
        self._run(lambda _: [grid_of(text, "The pasted text")], join=True)

    def takes_paste(self, table: list[list[str]], at_end: bool) -> bool:
        """Import what is pasted into a chain if it has headings, or is several new rows from elsewhere."""
        lines = (line if len(line) > 1 else line[0].replace(";", ",").split(",") for line in table[:30])
        headed = any(heading_score(line) > 1 for line in lines)
        foreign = headed or (at_end and len(table) > 1 and len(table[0]) > 1 and not holds_own_cells())
        if foreign:
            self.from_clipboard()
        return foreign

    def _run(self, load: Callable[[str], list[Grid]], *, join: bool, fresh: bool = False) -> None:
        from tolstudio.files.sheets.importing import with_stacks
        from tolstudio.ui.dialogs.import_stack import ImportDialog

        window, document = self._window, self._window.document
        project, index = (Project(), 0) if fresh else (document.project, window.live.focus.requirement)
        own = project.requirements[index] if project.requirements else None
        chain = own.name if own and own.chain is not None else None
        dialog = ImportDialog(window, load, project.unit, chain, join=join or bool(own and own.chain == ()))
        if not dialog.run():
            return
        try:
            changed = with_stacks(project, dialog.readings, index if dialog.joins_chain else None)
        except InputError as error:
            tell(window, "The stack was not imported.", str(error))
            return
        if own and not dialog.joins_chain and own.chain == () and not own.has_limits:
            changed = removed(changed, ("requirements",), [index])  # an empty chain would only be in the way
        if fresh or window.start_page:
            document.start(project)
        document.edit("Import stack", changed)
        window.workspace.start_typing(
            index if dialog.joins_chain else len(changed.requirements) - len(dialog.readings)
        )
        window.announce(f"Imported {counted(sum(len(reading.terms) for reading in dialog.readings), 'row')}.")
