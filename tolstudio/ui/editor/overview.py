"""All requirements against all dimensions: which dimension drives which requirement."""

from collections.abc import Sequence

from tolstudio.engine.model.project import Project
from tolstudio.present.chart import shortened
from tolstudio.ui.editor.overall_line import OverallLine
from tolstudio.ui.editor.page import Page
from tolstudio.ui.editor.share_entry import share_entry
from tolstudio.ui.state.entries import Entry
from tolstudio.ui.state.live import Live
from tolstudio.ui.state.status import status_of
from tolstudio.ui.widgets.basics import column, heading, hint
from tolstudio.ui.widgets.entry_model import Column, Rows
from tolstudio.ui.widgets.entry_table import EntryTable

EXPLANATION = (
    "Each dimension’s share of each requirement’s variance: first-order, or the variance share where "
    "the slopes mislead. Point at a cell to see which. ? marks a share that is not settled, and an empty "
    "cell a dimension that the requirement does not use. Double-click a column to open its requirement."
)


class _Shares(Rows):
    path = ("dimensions",)

    def __init__(self, live: Live) -> None:
        self._live = live

    def columns(self, project: Project) -> Sequence[Column]:
        columns = [Column("", "Dimension", 22, editable=False)]
        for index, requirement in enumerate(project.requirements):
            mark, _, words = status_of(self._live, self._live.case_of(index))
            title = f"{mark} {shortened(requirement.name, 20)}"
            columns.append(
                Column(
                    str(index),
                    title,
                    len(title) + 1,
                    f"{requirement.name}: {words}",
                    numeric=True,
                    editable=False,
                )
            )
        return columns

    def entry(self, project: Project, row: int, key: str) -> Entry:
        name = project.dimensions[row].name
        if not key:
            return Entry(name, tip=project.dimensions[row].description)
        return share_entry(self._live.result(self._live.case_of(int(key))), name, heat=True)


class OverviewPage(Page):
    title = "Overview"
    has_results = False

    def __init__(self, live: Live) -> None:
        super().__init__(live)
        self.table = EntryTable(live, _Shares(live), "Overview")
        self.table.horizontalHeader().setStretchLastSection(False)
        self.overall = OverallLine(live)
        self.setLayout(column(heading(self.title), self.overall, hint(EXPLANATION), self.table))
        self.setFocusProxy(self.table)
        self.table.doubleClicked.connect(
            lambda index: self.requirement_chosen.emit(max(index.column() - 1, 0))
        )
        live.updated.connect(self._follow)

    def _follow(self) -> None:
        if self.isVisible():
            self.table.refresh()
