"""Requirements against all dimensions: which dimension drives which requirement."""

from collections.abc import Sequence

from tolstudio.engine.model.cases import Case
from tolstudio.engine.model.project import Project
from tolstudio.present.chart import shortened
from tolstudio.ui.editor.share_entry import share_entry
from tolstudio.ui.state.entries import Entry
from tolstudio.ui.state.live import Live
from tolstudio.ui.state.status import requirement_status
from tolstudio.ui.widgets.entry_model import Column, Rows

EXPLANATION = (
    "Each dimension’s share of each requirement’s variance: first-order, or the variance share where "
    "the slopes mislead. Point at a cell to see which. ? marks a share that is not settled, and an empty "
    "cell a dimension that the requirement does not use. Double-click a column to open its requirement."
)
MOST_COLUMNS = 40


class VarianceMatrix(Rows):
    """A row for each dimension, and a column for each of `cases`."""

    path = ("dimensions",)

    def __init__(self, live: Live) -> None:
        self._live = live
        self.cases: list[Case] = []

    def columns(self, project: Project) -> Sequence[Column]:
        columns = [Column("", "Dimension", 18, editable=False)]
        for position, case in enumerate(self.cases):
            if case.requirement < len(project.requirements):
                name = project.requirements[case.requirement].name
                mark, _, words = requirement_status(self._live, case.requirement)
                title = f"{mark} {shortened(name, 20)}"
                width = max(len(title) + 1, 8)
                columns.append(
                    Column(str(position), title, width, f"{name}: {words}", numeric=True, editable=False)
                )
        return columns

    def entry(self, project: Project, row: int, key: str) -> Entry:
        name = project.dimensions[row].name
        if not key:
            return Entry(name, tip=project.dimensions[row].description)
        result = self._live.result(self.cases[int(key)]) if int(key) < len(self.cases) else None
        return share_entry(result, name, heat=True)
