"""The ways in which an inspection file reaches the project: the menu, or a drop on the window."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from tolstudio.engine.faults import quoted
from tolstudio.engine.progress import Progress
from tolstudio.ui.state.document import Document
from tolstudio.ui.state.jobs import Job, JobRunner, Publish
from tolstudio.ui.widgets.basics import ask


class InspectionImport(QObject):
    announced = Signal(str)

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self._window, self._document, self._runner = window, document, JobRunner(self)

    def run(self, path: Path | None = None) -> None:
        from tolstudio.ui.dialogs.inspection import import_inspection

        if done := import_inspection(self._window, self._document, path):
            self.announced.emit(done)

    def sort_sheet(self, path: Path, as_stack: Callable[[Path], object]) -> None:
        """Import a spreadsheet as a stack, unless it looks like measured parts: then ask which it is."""

        def look(progress: Progress, _: Publish) -> bool:
            from tolstudio.files.inspection.readers import holds_measured_parts

            return holds_measured_parts(path, progress)

        def go_on(measured: bool) -> None:
            question = f"{quoted(path.name)} looks like measured parts.", "What should it be imported as?"
            answer = ask(self._window, *question, "&Measured Parts", "A &Stack", "Cancel") if measured else 1
            if answer < 2:
                (self.run, as_stack)[answer](path)

        if self._document.project.dimensions:
            self._runner.start(Job(look, go_on))
        else:
            as_stack(path)
