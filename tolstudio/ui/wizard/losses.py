"""Step 6: what it costs the customer when an output is off target."""

from collections.abc import Sequence
from dataclasses import replace

from tolstudio.engine.allocation.loss import coefficient
from tolstudio.engine.allocation.setup import allocation_of
from tolstudio.engine.faults import InputError
from tolstudio.engine.model.allocation import Allocation, Loss
from tolstudio.engine.model.cases import Case
from tolstudio.engine.model.paths import Path, at, inserted, put, update
from tolstudio.engine.model.project import Project
from tolstudio.engine.numbers import places_for, significant, tidy, to_digits
from tolstudio.present.allocation_charts import loss_chart
from tolstudio.ui.state.entries import Entry
from tolstudio.ui.state.live import Live
from tolstudio.ui.widgets.basics import column, row
from tolstudio.ui.widgets.chart_view import ChartView
from tolstudio.ui.widgets.entry_model import Column
from tolstudio.ui.widgets.entry_table import EntryTable
from tolstudio.ui.wizard.page import AllocationRows, WizardPage, choice_at, number_at, without_drafts

KINDS = {"nominal": "On target is best", "smaller": "Smaller is better", "larger": "Larger is better"}
EVALUATIONS = {"expected": "Expected loss", "upper_corner": "All parts at upper limit"}


def _with_coefficient(project: Project, path: Path) -> Project:
    loss: Loss = at(project, path)
    if loss.deviation == 0:
        raise InputError("it must be more than 0")
    if loss.deviation is None or loss.cost is None:
        return project
    return put(project, (*path, "k"), tidy(coefficient(loss.kind, loss.deviation, loss.cost)))


class _Losses(AllocationRows):
    noun = "loss"
    prompt = "Type an output to add"
    path = ("allocation", "losses")

    def __init__(self, live: Live) -> None:
        self._live = live

    def columns(self, project: Project) -> Sequence[Column]:
        return (
            Column("requirement", "Output", 19, "A requirement. It needs no limits."),
            Column(
                "kind", "Kind", 16, "Whether the best result is on a target, as small or as large as can be."
            ),
            Column("target", "Target", 9, "The result at which there is no loss.", numeric=True),
            Column(
                "deviation",
                "A deviation of Δ",
                9,
                "From the target. For the other kinds, a value of the output.",
                numeric=True,
            ),
            Column("cost", "costs C", 8, "In the same money as the parts’ costs.", numeric=True),
            Column(
                "k", "so k is", 10, "C/Δ², or C·Δ² if larger is better. It can also be typed.", numeric=True
            ),
            Column(
                "evaluate",
                "Taken as",
                18,
                "The expected loss averages over all assemblies. The other is Kumar’s way.",
            ),
        )

    def entry(self, project: Project, row: int, key: str) -> Entry:
        path, loss = (*self.path, row), allocation_of(project).losses[row]
        if key == "requirement":
            names = {name: name for name in (*(each.name for each in project.requirements), loss.requirement)}
            entry = choice_at(project, (*path, key), names)
        elif key in ("kind", "evaluate"):
            entry = choice_at(project, (*path, key), KINDS if key == "kind" else EVALUATIONS)
        elif key == "target" and loss.kind != "nominal":
            return Entry("–", colour="muted")
        else:
            entry = number_at(project, (*path, key), optional=key != "k")
        plain_write = entry.write

        def write(project: Project, text: str) -> Project:
            changed = plain_write(project, text) if plain_write else project
            if key == "k":
                return update(changed, path, deviation=None, cost=None)
            if key == "requirement" and (name := at(changed, path).requirement) != loss.requirement:
                return put(changed, path, self._fresh(changed, name))
            return _with_coefficient(changed, path)

        return replace(entry, write=write, text=significant(loss.k, 6) if key == "k" else entry.text)

    def _fresh(self, project: Project, name: str) -> Loss:
        """A loss of 1 at the present ±3σ, about the mean: no tolerance can change an offset from it."""
        result = self._live.latest_result(Case([each.name for each in project.requirements].index(name)))
        figures = result.figures("rss") if result else None
        deviation = to_digits(3 * figures.std, 2) if figures and figures.std else 1.0
        target = round(figures.mean, places_for(deviation, 4)) if figures and figures.mean else 0.0
        return Loss(requirement=name, target=target, deviation=deviation, cost=1.0, k=tidy(1 / deviation**2))

    def added(self, project: Project, row: int) -> Project:
        return inserted(
            without_drafts(project, self.path),
            self.path,
            [self._fresh(project, project.requirements[0].name)],
            row,
        )


class LossPage(WizardPage):
    title = "Quality loss"
    explanation = (
        "Optional. An assembly that is inside its limits but off "
        "target still costs something, in returns or wear. "
        "Taguchi’s loss adds that to the cost, which tightens the parts that matter."
    )

    def __init__(self, live: Live) -> None:
        super().__init__(live)
        self.table, self.view = EntryTable(live, _Losses(live), "Losses"), ChartView("Loss over the output")
        self.setLayout(column(row(*self.table.tools()[:2], None, spacing=0), (self.table, 2), (self.view, 5)))
        self.setFocusProxy(self.table)
        self.table.rows_selected.connect(self.refresh)
        live.updated.connect(self._follow)

    @staticmethod
    def is_needed(allocation: Allocation) -> bool:
        return allocation.minimises

    def refresh(self) -> None:
        losses, names = self.allocation.losses, [each.name for each in self.document.project.requirements]
        if not self.table.currentIndex().isValid():
            self.table.go_to(0)
        loss = losses[min(self.table.currentIndex().row(), len(losses) - 1)] if losses else None
        result = (
            self.live.result(Case(names.index(loss.requirement)))
            if loss and loss.requirement in names
            else None
        )
        self.view.show_chart(
            loss_chart(result, loss) if loss and result else None,
            "" if loss else "No loss. Add one, or go on.",
        )
