"""File > Export Report."""

from pathlib import Path

from PySide6.QtCore import QLocale, QObject, Signal
from PySide6.QtWidgets import QWidget

from tolstudio.engine.faults import InputError
from tolstudio.engine.progress import Progress
from tolstudio.ui.state.document import Document
from tolstudio.ui.state.jobs import Job, JobRunner
from tolstudio.ui.storage.project_files import file_stem
from tolstudio.ui.widgets.basics import tell
from tolstudio.ui.widgets.file_dialogs import choose_file_and_kind

A4, LETTER = "PDF on A4 (*.pdf)", "PDF on Letter (*.pdf)"


class ReportExport(QObject):
    announced = Signal(str)

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self._window, self._document = window, document
        self.runner = JobRunner(self)

    def choose(self) -> None:
        papers = (
            [LETTER, A4]
            if QLocale().territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada)
            else [A4, LETTER]
        )
        kinds = [*papers, "Web page (*.html)", "Workbook with live formulas (*.xlsx)"]
        path, kind = choose_file_and_kind(self._window, "Export Report", kinds, file_stem(self._document))
        if path:
            self._export(path, "letter" if kind == LETTER else "a4")

    def _export(self, path: Path, paper: str) -> None:
        project, title = self._document.project, file_stem(self._document)

        def work(progress: Progress, _: object) -> None:
            from tolstudio.report.export import export

            export(project.replace(title=project.title or title), path, paper=paper, progress=progress)

        def refused(error: InputError) -> None:
            tell(self._window, "The report was not written.", str(error))

        self.runner.start(Job(work, lambda _: self.announced.emit(f"Exported {path}"), refused))
