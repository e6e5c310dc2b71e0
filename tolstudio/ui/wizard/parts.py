"""Step 2: which parts may change, within which bounds, and at what cost."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tolstudio.engine.allocation.price_fit import fit_prices, is_placeholder, starting_curve
from tolstudio.engine.allocation.rules import pattern
from tolstudio.engine.allocation.setup import allocation_of, completed, usual_width
from tolstudio.engine.model.allocation import AllocatedDimension
from tolstudio.engine.model.costs import COST_MODELS, CostModel, Discrete, Polynomial
from tolstudio.engine.model.paths import Path, at, inserted, put
from tolstudio.engine.model.project import Dimension, Project
from tolstudio.engine.model.units import conversion, symbol
from tolstudio.engine.numbers import significant
from tolstudio.present.allocation_charts import bar_chart, cost_chart
from tolstudio.ui.state.entries import Entry, chosen
from tolstudio.ui.state.live import Live
from tolstudio.ui.widgets.basics import Label, boxed, button, column, heading, labelled, row
from tolstudio.ui.widgets.chart_view import ChartView
from tolstudio.ui.widgets.entry_model import Column, Rows
from tolstudio.ui.widgets.entry_table import EntryTable
from tolstudio.ui.widgets.fields import Choice, Field
from tolstudio.ui.wizard.page import AllocationRows, WizardPage, entry_at, number_at, without_drafts

STATES = {"free": "Free", "fixed": "Fixed"}
MODELS = {kind.label: kind for kind in COST_MODELS}


def part_path(name: str) -> Path:
    return "allocation", "dimensions", name


def in_project_unit(project: Project, dimension: Dimension, value: float) -> float:
    return value * conversion(dimension.unit, project.unit)


class _Parts(Rows):
    path = ("dimensions",)

    def columns(self, project: Project) -> Sequence[Column]:
        unit = f"in {symbol(project.unit)} for a length"
        extra = {
            "weights": [Column("weight", "Weight", 7, numeric=True)],
            "least_cost": [Column("cost", "Cost", editable=False)],
        }
        return (
            Column("name", "Dimension", 16, editable=False),
            Column("state", "Tolerance", 8, "A fixed part, such as a bought one, keeps its tolerance."),
            Column("now", "Now ±", 7, f"The present half-width, {unit}.", numeric=True, editable=False),
            Column("min", "Min ±", 7, f"The tightest half-width that can be made, {unit}.", numeric=True),
            Column("max", "Max ±", 7, f"The widest half-width that you accept, {unit}.", numeric=True),
            *extra.get(allocation_of(project).method, []),
        )

    def entry(self, project: Project, row: int, key: str) -> Entry:
        dimension = project.dimensions[row]
        path, part = part_path(dimension.name), allocation_of(project).free.get(dimension.name)
        if key in ("name", "now"):
            text = (
                dimension.name
                if key == "name"
                else significant(in_project_unit(project, dimension, dimension.half_width))
            )
            return Entry(text, colour="text" if part else "muted")
        if key == "state":

            def write(project: Project, text: str) -> Project:
                old = allocation_of(project).dimensions.get(dimension.name, AllocatedDimension())
                return completed(
                    without_drafts(
                        put(project, path, old.replace(fixed=chosen(text, STATES) == "fixed")), path
                    )
                )

            entry = entry_at(path, STATES["free" if part else "fixed"], write)
            return replace(entry, choices=tuple(STATES.values()), colour="accent" if part else "muted")
        if part is None:
            return Entry()
        if key == "cost":
            return Entry(part.cost.label if part.cost else "", colour="muted")
        return number_at(project, (*path, key), optional=True)


class _Parameters(Rows):
    """The parameters of the cost model at `path`."""

    def _names(self, project: Project) -> list[tuple[str, Path]]:
        cost = at(project, self.path) if self.path else None
        terms = enumerate(cost.coefficients if isinstance(cost, Polynomial) else ())
        names: list[tuple[str, Path]] = [(name, (name,)) for name in (cost.parameters() if cost else ())]
        return names + [(f"c{power}", ("coefficients", power)) for power, _ in terms]

    def count(self, project: Project) -> int:
        try:
            return len(self._names(project))
        except KeyError:
            return 0

    def title(self, project: Project, row: int) -> str:
        return self._names(project)[row][0]

    def columns(self, project: Project) -> Sequence[Column]:
        return (Column("value", "Parameter", 9),)

    def entry(self, project: Project, row: int, key: str) -> Entry:
        return number_at(project, (*self.path, *self._names(project)[row][1]))


class _Prices(AllocationRows):
    noun = "price"
    prompt = "Type to add"

    def count(self, project: Project) -> int:
        try:
            return super().count(project) if self.path else 0
        except (KeyError, AttributeError):  # the part, or its kind of cost, has just changed
            return 0

    def columns(self, project: Project) -> Sequence[Column]:
        return Column("0", "Tolerance ±", 10), Column("1", "Price", 6)

    def entry(self, project: Project, row: int, key: str) -> Entry:
        return number_at(project, (*self.path, row, int(key)))

    def added(self, project: Project, row: int) -> Project:
        last = row == self.count(project)
        return inserted(project if last else without_drafts(project, self.path), self.path, [(0.0, 0.0)], row)


class PartsPage(WizardPage):
    title = "Parts"
    explanation = (
        "Set bought parts to Fixed. Give the others bounds if some "
        "tolerances cannot be made, or would be too loose."
    )

    def __init__(self, live: Live) -> None:
        super().__init__(live)
        self.parts = EntryTable(live, _Parts(), "Parts")
        self.setup_cost = Field(
            live, "set-up cost", lambda p: number_at(p, ("allocation", "setup_cost")), width=8
        )
        self.model = Choice(live, "cost model", self._model_entry)
        self.parameters, self.prices = (
            EntryTable(live, _Parameters(), "Cost parameters"),
            EntryTable(live, _Prices(), "Quoted prices"),
        )
        self._title, self._formula = heading(""), Label(colour="muted")
        self.fit = button(
            "Fit to prices", self._fit, "Set the parameters from the quoted prices, by least squares"
        )
        self.view = ChartView("Cost curve, or pattern of the tolerances")
        self._costs = boxed(
            column(
                row(self.model, self._formula, None),
                (row((self.parameters, 2), (self.prices, 3)), 1),
                row((self.message, 9), None, *self.prices.tools()[:2], self.fit),
            )
        )
        self._costs.setMaximumHeight(15 * self.fontMetrics().height())
        left = column(
            (self.parts, 1),
            row(labelled("Set-up cost", self.setup_cost, "Added to the total."), self.setup_cost, None),
        )
        self.setLayout(row((left, 6), (column(self._title, (self._costs, 1), (self.view, 1)), 5), spacing=12))
        self.setFocusProxy(self.parts)
        self.parts.rows_selected.connect(self.refresh)

    def _selected(self, project: Project) -> tuple[Dimension, AllocatedDimension] | None:
        for index in self.parts.selected_rows()[:1]:
            if part := allocation_of(project).free.get(project.dimensions[index].name):
                return project.dimensions[index], part
        return None

    def _model_entry(self, project: Project) -> Entry | None:
        selected = self._selected(project)
        if not selected or not selected[1].cost:
            return None

        def write(project: Project, text: str) -> Project:
            kind, free = MODELS[text], allocation_of(project).free
            for dimension in (project.dimensions[index] for index in self.parts.selected_rows()):
                if (part := free.get(dimension.name)) and type(part.cost) is not kind:
                    quotes = part.cost.points if isinstance(part.cost, Discrete) else part.quotes
                    width = usual_width(project, dimension)
                    part = part.replace(
                        quotes=quotes, cost=starting_curve(kind, width, quotes), placeholder_at=width
                    )
                    project = without_drafts(
                        put(project, part_path(dimension.name), part), part_path(dimension.name)
                    )
            return project

        return Entry(selected[1].cost.label, write, choices=tuple(MODELS))

    def refresh(self) -> None:
        project, free = self.document.project, self.allocation.free
        if not self.parts.currentIndex().isValid():
            self.parts.go_to(next((i for i, d in enumerate(project.dimensions) if d.name in free), 0), 1)
        selected = self._selected(project) if self.allocation.method == "least_cost" else None
        self.setup_cost.refresh()
        self.message.say("")
        self._costs.setVisible(selected is not None)
        if selected and (cost := selected[1].cost):
            self._show_cost(*selected, cost)
        elif self.allocation.method == "least_cost":
            self._title.setText("Cost")
            self.view.show_chart(None, "Select a free part to see its cost.")
        else:
            self._show_pattern([d for d in project.dimensions if d.name in free])

    def _show_cost(self, dimension: Dimension, part: AllocatedDimension, cost: CostModel) -> None:
        project, path, discrete = self.document.project, part_path(dimension.name), isinstance(cost, Discrete)
        self.parameters.rows.path = (*path, "cost")
        self.prices.rows.path = (*path, "cost", "points") if discrete else (*path, "quotes")
        for follower in (self.model, self.parameters, self.prices):
            follower.refresh()
        placeholder = is_placeholder(self.allocation.dimensions[dimension.name])
        self._title.setText(
            f"Cost of {dimension.name[:24]}" + (": a placeholder; type your own" if placeholder else "")
        )
        self._formula.setText(cost.formula)
        self.fit.setEnabled(not discrete)
        present = in_project_unit(project, dimension, dimension.half_width)
        self.view.show_chart(cost_chart(dimension.name, part, present, project.working_unit(dimension)))

    def _show_pattern(self, free: list[Dimension]) -> None:
        project, method = self.document.project, self.allocation.method
        present, nominals = (
            np.array([in_project_unit(project, d, getattr(d, key)) for d in free])
            for key in ("half_width", "nominal")
        )
        weights = np.array([self.allocation.dimensions[d.name].weight or 0 for d in free])
        sizes = present if method == "fce" else pattern(method, present, nominals, weights)
        sizes = sizes if method == "fce" else 100 * sizes / (sizes.max(initial=0) or 1)
        self._title.setText(
            "The present tolerances of the free parts" if method == "fce" else "The pattern that is scaled"
        )
        bars = [
            (d.name, float(size), significant(float(size), 3)) for d, size in zip(free, sizes, strict=True)
        ]
        title = f"± {symbol(project.unit)}" if method == "fce" else "In % of the widest"
        self.view.show_chart(bar_chart(title, bars), "Set at least one part to Free.")

    def _fit(self) -> None:
        self.prices.commit()
        if (selected := self._selected(self.document.project)) and (cost := selected[1].cost):
            path, quotes = (*part_path(selected[0].name), "cost"), selected[1].quotes
            self.compute(
                lambda _: fit_prices(type(cost), quotes),
                lambda fitted: self.document.edit(
                    "Fit cost curve", without_drafts(put(self.document.project, path, fitted), path)
                ),
            )
