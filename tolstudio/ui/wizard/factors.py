"""Step 3: what makes a part hard to make, and how hard each grade is."""

from collections.abc import Sequence
from dataclasses import replace

from tolstudio.engine.allocation import setup
from tolstudio.engine.allocation.fuzzy import LEVEL_VALUES
from tolstudio.engine.model.allocation import Allocation
from tolstudio.engine.model.names import fresh_name
from tolstudio.engine.model.paths import put
from tolstudio.engine.model.project import Project
from tolstudio.ui.state.entries import Entry
from tolstudio.ui.state.live import Live
from tolstudio.ui.widgets.basics import Label, column, heading, hint, row
from tolstudio.ui.widgets.entry_model import Column, Rows
from tolstudio.ui.widgets.entry_table import EntryTable
from tolstudio.ui.wizard.page import WizardPage, entry_at, number_at, without_drafts

FUZZY = ("allocation", "fce")


class _Reordered(Rows):
    """Rows whose every change of order must be passed on to other data."""

    def arranged(self, project: Project, order: list[int | None]) -> Project:
        raise NotImplementedError

    def _order(self, project: Project) -> list[int | None]:
        return list(range(self.count(project)))

    def added(self, project: Project, row: int) -> Project:
        order = self._order(project)
        order.insert(row, None)
        return self.arranged(without_drafts(project, FUZZY), order)

    def removed(self, project: Project, rows: list[int]) -> Project:
        kept = [index for index in self._order(project) if index not in rows]
        return self.arranged(without_drafts(project, FUZZY), kept) if kept else project

    def moved(self, project: Project, rows: list[int], step: int) -> Project:
        order = self._order(project)
        for index in sorted(rows, reverse=step > 0):
            order[index], order[index + step] = order[index + step], order[index]
        return self.arranged(without_drafts(project, FUZZY), order)


class _Factors(_Reordered):
    noun = "factor"
    prompt = "Type a name to add"
    path = (*FUZZY, "factors")

    def columns(self, project: Project) -> Sequence[Column]:
        return (Column("name", "Factor", 16),)

    def entry(self, project: Project, row: int, key: str) -> Entry:
        name = setup.fuzzy_of(project).factors[row].name
        return entry_at((*self.path, row, key), name, lambda p, text: setup.renamed_factor(p, row, text))

    def arranged(self, project: Project, order: list[int | None]) -> Project:
        old = setup.fuzzy_of(project).factors
        fresh = setup.new_factor(fresh_name("Factor", [factor.name for factor in old]), ["Easy", "Hard"])
        return setup.with_factors(project, [fresh if index is None else old[index] for index in order])


class _Grades(_Reordered):
    noun = "grade"
    prompt = "Type a name to add"
    factor = 0

    def count(self, project: Project) -> int:
        factors = setup.fuzzy_of(project).factors
        return len(factors[self.factor].grades) if self.factor < len(factors) else 0

    def columns(self, project: Project) -> Sequence[Column]:
        levels = (
            Column(str(index), f"{level:.1f}", 4, numeric=True) for index, level in enumerate(LEVEL_VALUES)
        )
        return (
            Column("grade", "Grade", 17),
            *levels,
            Column("mean", "Mean", 4, "The grade’s mean level.", editable=False),
        )

    def entry(self, project: Project, row: int, key: str) -> Entry:
        path, factor = (*FUZZY, "factors", self.factor), setup.fuzzy_of(project).factors[self.factor]
        votes = factor.levels[row]
        if key == "grade":
            cell = (*path, "grades", row)
            return entry_at(cell, factor.grades[row], lambda p, text: setup.completed(put(p, cell, text)))
        if key == "mean":
            return Entry(
                f"{LEVEL_VALUES @ votes / sum(votes):.2f}" if any(votes) else "none",
                colour="muted" if any(votes) else "fail",
            )
        entry, share = (
            number_at(project, (*path, "levels", row, int(key))),
            votes[int(key)] / (max(votes) or 1),
        )
        return replace(entry, heat=share, colour="text" if share else "line")

    def arranged(self, project: Project, order: list[int | None]) -> Project:
        return setup.with_grades(project, self.factor, order)


class FactorsPage(WizardPage):
    title = "Factors"
    explanation = (
        "A factor is something that makes a part harder to make, "
        "and its grades are the ways that a part can be. "
        "The heat map says how hard each grade is. The starting values work as they are."
    )

    def __init__(self, live: Live) -> None:
        super().__init__(live)
        self._grades = _Grades()
        self.factors, self.grades = (
            EntryTable(live, _Factors(), "Factors"),
            EntryTable(live, self._grades, "Grades and levels"),
        )
        self._title = heading("")
        notes = hint(
            "Type votes, or shares: each row is divided by its largest. "
            "Grades that are sizes, such as ~20 mm, are "
            "filled in from each part’s nominal. "
            "Adding or removing a factor or a grade discards any ranking of profiles."
        )
        scale = Label("Levels run from 0.1, easiest to make, to 1.0, hardest", "muted")
        left = column(heading("Factors"), row(*self.factors.tools(), None, spacing=0), self.factors)
        right = column(self._title, row(*self.grades.tools(), None, scale, spacing=0), self.grades, notes)
        self.setLayout(row((left, 1), (right, 3), spacing=12))
        self.setFocusProxy(self.factors)
        self.factors.rows_selected.connect(self.refresh)

    @staticmethod
    def is_needed(allocation: Allocation) -> bool:
        return allocation.method == "fce"

    def refresh(self) -> None:
        factors = setup.fuzzy_of(self.document.project).factors
        if not self.factors.currentIndex().isValid():
            self.factors.go_to(0)
        self._grades.factor = max(min(self.factors.currentIndex().row(), len(factors) - 1), 0)
        self._title.setText(f"Grades of {factors[self._grades.factor].name[:40]}" if factors else "")
        self.grades.setEnabled(bool(factors))
        self.grades.refresh()
