"""Step 5: how much each factor matters, by conjoint ranking or directly."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QComboBox

from tolstudio.engine.allocation.conjoint import ConjointFit, fit_conjoint, generate_profiles, starting_ranks
from tolstudio.engine.allocation.setup import fuzzy_of
from tolstudio.engine.model.allocation import Allocation, Conjoint, Expert, Fuzzy
from tolstudio.engine.model.names import fresh_name
from tolstudio.engine.model.paths import at, inserted, put, removed
from tolstudio.engine.model.project import Project
from tolstudio.present.allocation_charts import bar_chart, part_worth_chart
from tolstudio.ui.state.entries import Entry, text_entry
from tolstudio.ui.state.live import Live
from tolstudio.ui.widgets.basics import Label, PageSwitcher, action, boxed, column, labelled, named, row, tool
from tolstudio.ui.widgets.chart_view import ChartView
from tolstudio.ui.widgets.entry_model import Column, Rows
from tolstudio.ui.widgets.entry_table import EntryTable
from tolstudio.ui.widgets.fields import Choice, Field, offer
from tolstudio.ui.wizard.factors import FUZZY
from tolstudio.ui.wizard.page import WizardPage, choice_at, number_at, without_drafts
from tolstudio.ui.wizard.profiles import EXPERTS, Cards, Ratings

SOURCES = {
    "conjoint": "Rank example parts (conjoint analysis)",
    "weights": "Type weights (the short cut)",
    "votes": "Count votes for the factor that matters most",
}
WAYS = ("Rank", "Rate")


class _Weights(Rows):
    def count(self, project: Project) -> int:
        data = fuzzy_of(project)
        return len(data.factors) if all(factor.name in data.importance for factor in data.factors) else 0

    def columns(self, project: Project) -> Sequence[Column]:
        title = "Votes" if fuzzy_of(project).active_source == "votes" else "Weight"
        return Column("name", "Factor", 24, editable=False), Column(
            "value", title, 10, "Only the proportions matter."
        )

    def entry(self, project: Project, row: int, key: str) -> Entry:
        name = fuzzy_of(project).factors[row].name
        return Entry(name) if key == "name" else number_at(project, (*FUZZY, "importance", name))


def _fits_factors(data: Fuzzy) -> bool:
    """Whether the survey can be shown. One from a file that was edited by hand may not."""
    sizes, conjoint = [len(factor.grades) for factor in data.factors], data.conjoint
    return bool(conjoint and conjoint.experts and conjoint.profiles) and all(
        len(profile) == len(sizes)
        and all(0 <= grade < size for grade, size in zip(profile, sizes, strict=True))
        for profile in (conjoint.profiles if conjoint else ())
    )


class ImportancePage(WizardPage):
    title = "Importance"
    explanation = (
        "How much does each factor matter? Weights are quick. "
        "Ranking is more reliable: put example parts in order, "
        "easiest to make on top, and the weights that explain your order are worked out."
    )

    def __init__(self, live: Live) -> None:
        super().__init__(live)
        self._ratings = Ratings()
        self.origin = Choice(live, "source of the importances", self._source_entry)
        self.expert = named(QComboBox(), "Expert")
        self.expert.activated.connect(self._choose_expert)
        self.name = Field(live, "expert’s name", self._of(lambda p: text_entry(p, self._path, "name")))
        self.way = Choice(live, "way of answering", self._of(self._way_entry))
        self.cards, self.ratings = Cards(), EntryTable(live, self._ratings, "Ratings")
        self.weights = EntryTable(live, _Weights(), "Weights")
        self.cards.ranked.connect(self._rank)
        self._answers, self._inputs = PageSwitcher(), PageSwitcher()
        self._answers.addWidget(
            boxed(
                column(
                    row(*map(tool, self.cards.moves), None, Label("or drag", "muted"), spacing=0), self.cards
                )
            )
        )
        self._answers.addWidget(self.ratings)
        add = action(
            self, "Add expert", self._add_expert, "", "plus", "Several people’s importances are averaged"
        )
        self._remove = action(self, "Remove expert", self._remove_expert, "", "minus")
        people = row(self.expert, (self.name, 1), self.way, tool(add), tool(self._remove, text=False))
        self._inputs.addWidget(boxed(column(people, self._answers)))
        self._inputs.addWidget(self.weights)
        self.shares, self.worths = ChartView("Importances"), ChartView("Part-worths")
        self.quality = Label(colour="muted")
        left = column(row(labelled("Find them by", self.origin), self.origin, None), self._inputs)
        right = column((self.shares, 2), (self.worths, 4), self.quality)
        self.setLayout(column((row((left, 6), (right, 5), spacing=12), 1), self.message))
        self.setFocusProxy(self.origin)

    @staticmethod
    def is_needed(allocation: Allocation) -> bool:
        return allocation.method == "fce"

    @property
    def _path(self) -> tuple[str | int, ...]:
        return *EXPERTS, self._ratings.expert

    def _of(self, make: Callable[[Project], Entry]) -> Callable[[Project], Entry | None]:
        def source(project: Project) -> Entry | None:
            conjoint = fuzzy_of(project).conjoint
            return make(project) if conjoint and self._ratings.expert < len(conjoint.experts) else None

        return source

    def _source_entry(self, project: Project) -> Entry | None:
        if not project.allocation or not project.allocation.fce:
            return None
        return choice_at(
            put(project, (*FUZZY, "source"), fuzzy_of(project).active_source), (*FUZZY, "source"), SOURCES
        )

    def _way_entry(self, project: Project) -> Entry:
        def write(project: Project, text: str) -> Project:
            expert, count = at(project, self._path), len(at(project, (*EXPERTS[:-1], "profiles")))
            if text == "Rate":
                return put(
                    project, self._path, expert.replace(rates=True, ratings=expert.ratings or (5.0,) * count)
                )
            return put(
                project, self._path, expert.replace(rates=False, ranks=expert.ranks or starting_ranks(count))
            )

        return Entry(WAYS[at(project, self._path).is_rating], write, choices=WAYS)

    def refresh(self) -> None:
        data = fuzzy_of(self.document.project)
        grades, surveyed = [len(factor.grades) for factor in data.factors], data.active_source == "conjoint"
        self.origin.refresh()
        self._inputs.setCurrentIndex(not surveyed)
        self._inputs.setEnabled(not surveyed or _fits_factors(data))
        self.quality.clear()
        if not surveyed or not grades:
            self.runner.abandon()
            self.message.say("")
            self._show_shares(data, [data.importance.get(factor.name, 0.0) for factor in data.factors])
            self.worths.show_chart(None)
        elif (conjoint := data.conjoint) and _fits_factors(data):
            self._show_survey(data, conjoint)
            self.compute(lambda _: fit_conjoint(conjoint, grades), self._show_fit, self._clear)
        else:
            self.cards.clear()
            self._clear()
            self.compute(lambda progress: generate_profiles(grades, progress), self._start_survey)

    def _start_survey(self, profiles: tuple[tuple[int, ...], ...]) -> None:
        conjoint = Conjoint(
            profiles=profiles, experts=(Expert(name="Expert 1", ranks=starting_ranks(len(profiles))),)
        )
        # The profiles follow from the edit that asked for them, and so get no undo step of their own.
        self.document.show_snapshot(put(self.document.project, (*FUZZY, "conjoint"), conjoint))

    def _show_survey(self, data: Fuzzy, conjoint: Conjoint) -> None:
        self._ratings.expert = index = min(self._ratings.expert, len(conjoint.experts) - 1)
        expert, count = conjoint.experts[index], len(conjoint.profiles)
        offer(
            self.expert,
            [f"Expert {number + 1} of {len(conjoint.experts)}" for number in range(len(conjoint.experts))],
        )
        self.expert.setCurrentIndex(index)
        self._remove.setEnabled(len(conjoint.experts) > 1)
        self._answers.setCurrentIndex(expert.is_rating)
        ranks = expert.ranks if expert.ranks and len(expert.ranks) == count else starting_ranks(count)
        self.cards.show_ranks(data.factors, conjoint.profiles, ranks)
        for follower in (self.name, self.way, self.ratings):
            follower.refresh()

    def _clear(self) -> None:
        self.shares.show_chart(None)
        self.worths.show_chart(None)

    def _show_shares(self, data: Fuzzy, weights: Sequence[float]) -> None:
        shares = [weight / (sum(weights) or 1) for weight in weights]
        bars = [
            (factor.name, 100 * share, f"{share:.1%}")
            for factor, share in zip(data.factors, shares, strict=True)
        ]
        self.shares.show_chart(bar_chart("Importance (%)", bars))

    def _show_fit(self, fit: ConjointFit) -> None:
        data, own = fuzzy_of(self.document.project), fit.experts[self._ratings.expert]
        self._show_shares(data, fit.importance.tolist())
        self.worths.show_chart(part_worth_chart(data.factors, own) if own else None)
        self.quality.setText(
            f"R² = {own.r_squared:.2f}: the share of these answers that the part-worths explain"
            if own
            else ""
        )
        self.message.say(" ".join(f"⚠ {notice.message}" for notice in fit.warnings), "warn")

    def _choose_expert(self, index: int) -> None:
        self._ratings.expert = index
        self.refresh()

    def _rank(self, ranks: list[float]) -> None:
        self.document.edit("Rank profiles", put(self.document.project, (*self._path, "ranks"), ranks))

    def _add_expert(self) -> None:
        experts = at(self.document.project, EXPERTS)
        expert = Expert(
            name=fresh_name("Expert ", [each.name for each in experts]),
            ranks=starting_ranks(self.cards.count()),
        )
        self._ratings.expert = len(experts)
        self.document.edit("Add expert", inserted(self.document.project, EXPERTS, [expert]))

    def _remove_expert(self) -> None:
        project = without_drafts(self.document.project, EXPERTS)
        self.document.edit("Remove expert", removed(project, EXPERTS, [self._ratings.expert]))
