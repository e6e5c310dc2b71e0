"""Step 1: what must hold, and by which method."""

from collections.abc import Sequence

from PySide6.QtWidgets import QGridLayout

from tolstudio.engine.allocation.choices import METHODS, STACKINGS
from tolstudio.engine.model.cases import Case
from tolstudio.engine.model.project import Project
from tolstudio.present.allocation_charts import bar_chart, room_used
from tolstudio.present.chart import ReferenceLine
from tolstudio.ui.state.entries import Entry, number_entry
from tolstudio.ui.state.live import Live
from tolstudio.ui.widgets.basics import column, heading, hint, labelled, row
from tolstudio.ui.widgets.chart_view import ChartView
from tolstudio.ui.widgets.entry_model import Column, Rows
from tolstudio.ui.widgets.entry_table import EntryTable
from tolstudio.ui.widgets.fields import Choice
from tolstudio.ui.wizard.page import WizardPage, choice_at


class _Limits(Rows):
    path = ("requirements",)

    def columns(self, project: Project) -> Sequence[Column]:
        return (
            Column("name", "Requirement", 20, editable=False),
            Column("min", "Min", 9, numeric=True),
            Column("max", "Max", 9, numeric=True),
            Column("target_ppm", "Target ppm", 9, "Needed for stacking by reject rate.", numeric=True),
            Column("target_cpk", "Target Cpk", 9, "Needed for stacking by Cpk.", numeric=True),
        )

    def entry(self, project: Project, row: int, key: str) -> Entry:
        if key == "name":
            return Entry(project.requirements[row].name)
        return number_entry(project, (*self.path, row), key, optional=True)


class GoalPage(WizardPage):
    title = "Goal"
    explanation = (
        "Allocation finds new tolerances with which every requirement that has limits holds. "
        "Each zone keeps its middle."
    )

    def __init__(self, live: Live) -> None:
        super().__init__(live)
        methods, stackings = (
            {key: label for key, (label, _) in each.items()} for each in (METHODS, STACKINGS)
        )
        self.method = Choice(live, "method", lambda p: choice_at(p, ("allocation", "method"), methods))
        self.stacking = Choice(
            live, "stacking rule", lambda p: choice_at(p, ("allocation", "stacking"), stackings)
        )
        self._about = hint(""), hint("")
        self.limits, self.view = EntryTable(live, _Limits(), "Limits"), ChartView("Room used")
        grid = QGridLayout()
        for line, (label, choice) in enumerate((("Method", self.method), ("Stacking rule", self.stacking))):
            grid.addWidget(labelled(label, choice), line, 0)
            grid.addWidget(choice, line, 1)
            grid.addWidget(self._about[line], line, 2)
        grid.setColumnStretch(2, 1)
        sides = row(
            (column(heading("Requirements"), self.limits), 1),
            (column(heading("With the present tolerances"), (self.view, 1)), 1),
        )
        self.setLayout(column(grid, (sides, 1), spacing=14))
        self.setFocusProxy(self.method)
        live.updated.connect(self._draw)

    def refresh(self) -> None:
        self.method.refresh()
        self.stacking.refresh()
        self._about[0].say(METHODS[self.allocation.method][1])
        self._about[1].say(
            STACKINGS[self.allocation.stacking][1],
            "fail" if self.allocation.stacking == "signed" else "muted",
        )
        self._draw()

    def _draw(self) -> None:
        if not self.isVisible():
            return
        limited = [index for index, each in enumerate(self.document.project.requirements) if each.has_limits]
        bars = [
            room_used(result, self.allocation.stacking)
            for index in limited
            if (result := self.live.result(Case(index)))
        ]
        title = (
            "Rejects, in % of the target"
            if self.allocation.stacking == "reject_rate"
            else "Range, in % of what the limits allow"
        )
        chart = bar_chart(title, [bar for bar in bars if bar], references=(ReferenceLine(100, ""),))
        target = "Cpk" if self.allocation.stacking == "cpk" else "ppm"
        wanting = (
            f"Type a target {target} for each requirement."
            if limited
            else "Type a min or a max for a requirement."
        )
        self.view.show_chart(chart, "" if self.live.runner.busy else wanting)
