"""The wizard's frame: its steps, Back and Next, and Apply."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QListWidget, QWidget

from tolstudio.engine.allocation.setup import allocation_of, started
from tolstudio.engine.model.cases import Case
from tolstudio.ui.base.overrides import guarded
from tolstudio.ui.state.jobs import JobRunner
from tolstudio.ui.state.live import Live
from tolstudio.ui.widgets.basics import Label, Message, PageSwitcher, action, button, column, hint, named, row
from tolstudio.ui.widgets.focus_ring import FocusRing
from tolstudio.ui.widgets.pending_text import finish_typing
from tolstudio.ui.wizard.factors import FactorsPage
from tolstudio.ui.wizard.goal import GoalPage
from tolstudio.ui.wizard.importance import ImportancePage
from tolstudio.ui.wizard.losses import LossPage
from tolstudio.ui.wizard.memberships import MembershipsPage
from tolstudio.ui.wizard.page import WizardPage, without_drafts
from tolstudio.ui.wizard.parts import PartsPage
from tolstudio.ui.wizard.result import ResultPage


def _involved(live: Live) -> set[str]:
    """The dimensions that bear on a requirement with limits, or all that are used if none has any."""
    requirements, names = live.document.project.requirements, set()
    for index, requirement in enumerate(requirements):
        if requirement.has_limits or not any(each.has_limits for each in requirements):
            result = live.latest_result(Case(index))
            names |= set(result.sensitivities if result else requirement.source.mentions())
    return names


@guarded
class Wizard(QDialog):
    def __init__(self, parent: QWidget, live: Live) -> None:
        super().__init__(parent)
        self.setWindowTitle("Allocate Tolerances")
        self._document = document = live.document
        document.edit("Set up allocation", started(document.project, _involved(live)))
        self._first_step = document.history.index()
        self.outcome = ResultPage(live)
        kinds = (GoalPage, PartsPage, FactorsPage, MembershipsPage, ImportancePage, LossPage)
        self._all: list[WizardPage] = [*(kind(live) for kind in kinds), self.outcome]
        self.pages: list[WizardPage] = []
        self._switcher = PageSwitcher()
        for page in self._all:
            self._switcher.addWidget(page)
        self.steps = named(QListWidget(), "Steps")
        self.steps.setSpacing(4)
        self.steps.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 17))
        self.steps.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._title, self._explanation, self._draft = Label(size=1.35, bold=True), hint(""), Message()
        self._discard = button(
            "Discard it", lambda: document.edit("Discard entry", without_drafts(document.project))
        )
        self._back, self._next = (
            button("&Back", lambda: self._turn(-1)),
            button("&Next", lambda: self._turn(1)),
        )
        self._apply = button("&Apply", self._apply_result, "Give the dimensions their new tolerances")
        close = button("Close", self.reject, "All that you entered stays in the project")
        body = column(self._title, self._explanation, (self._switcher, 1), spacing=8)
        buttons = row((self._draft, 4), self._discard, None, self._back, self._next, self._apply, close)
        self.setLayout(column((row(self.steps, (body, 1), spacing=14), 1), buttons, margin=10, spacing=8))
        FocusRing(self)
        action(self, "Undo", self._undo, "Ctrl+Z")
        action(self, "Redo", document.history.redo, "Ctrl+Y")
        self.steps.currentRowChanged.connect(self._show_step)
        self.outcome.result_changed.connect(self._enable_buttons)
        document.changed.connect(self._follow)
        self._follow()
        self.page.setFocus()
        self.resize((self.screen().availableSize() * 0.9).boundedTo(QSize(1320, 780)))

    @property
    def page(self) -> WizardPage:
        return self.pages[max(self.steps.currentRow(), 0)]

    def _follow(self) -> None:
        allocation = allocation_of(self._document.project)
        needed = [page for page in self._all if page.is_needed(allocation)]
        if needed != self.pages:
            current = self.page if self.pages else None
            self.steps.blockSignals(True)
            self.steps.clear()
            self.pages = needed
            self.steps.addItems([f"{number}  {page.title}" for number, page in enumerate(needed, 1)])
            self.steps.blockSignals(False)
            self.steps.setCurrentRow(needed.index(current) if current in needed else 0)
        drafts = [f"✗ {path.replace('/', ', ')}: {draft.cause}." for path, draft in allocation.drafts.items()]
        self._draft.say(next(iter(drafts), ""))
        self._discard.setVisible(bool(drafts))

    def _show_step(self) -> None:
        self._title.setText(self.page.title)
        self._explanation.setText(self.page.explanation)
        self._switcher.setCurrentWidget(self.page)
        self._enable_buttons()

    def _enable_buttons(self) -> None:
        last = self.page is self.outcome
        self._back.setEnabled(self.steps.currentRow() > 0)
        self._next.setEnabled(not last)
        self._apply.setEnabled(last and bool(self.outcome.result and self.outcome.result.verification))

    def _turn(self, step: int) -> None:
        finish_typing()
        self.steps.setCurrentRow(self.steps.currentRow() + step)
        self.page.setFocus()

    def _undo(self) -> None:
        if self._document.history.index() > self._first_step:
            self._document.history.undo()

    def _apply_result(self) -> None:
        if result := self.outcome.result:
            self.accept()
            self._document.edit("Apply allocation", result.project)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):  # Enter belongs to the cell or the field
            super().keyPressEvent(event)

    def done(self, code: int) -> None:
        finish_typing()
        for runner in self.findChildren(JobRunner):
            runner.abandon()
        super().done(code)
