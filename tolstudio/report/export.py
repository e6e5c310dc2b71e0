"""Writing a report in the format that its file name asks for."""

from pathlib import Path

from tolstudio.engine.faults import InputError
from tolstudio.engine.model.project import Project
from tolstudio.engine.progress import Progress
from tolstudio.files.disk import write_atomically
from tolstudio.report.content import build_report
from tolstudio.report.html import to_html
from tolstudio.report.pdf import to_pdf
from tolstudio.report.workbook import to_workbook


def export(project: Project, path: Path, *, paper: str = "a4", progress: Progress | None = None) -> None:
    """If anything fails it raises `InputError`, and a file that was there is left as it was."""
    suffix, progress = path.suffix.lower(), progress or Progress()
    if suffix not in (".pdf", ".html", ".htm", ".xlsx"):
        raise InputError(f"{path} must end in .pdf, .html or .xlsx.")
    report = build_report(project, progress)
    data = (
        to_pdf(report, paper, progress)
        if suffix == ".pdf"
        else to_workbook(report)
        if suffix == ".xlsx"
        else to_html(report)
    )
    progress.check()
    write_atomically(path, data)
