"""What the wizard's pages share."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from tolstudio.engine.allocation.setup import allocation_of, completed
from tolstudio.engine.faults import InputError
from tolstudio.engine.model.allocation import Allocation
from tolstudio.engine.model.paths import Path, at, put
from tolstudio.engine.model.project import Project
from tolstudio.engine.numbers import read_number, typed
from tolstudio.engine.progress import Progress
from tolstudio.ui.base.overrides import guarded
from tolstudio.ui.state.entries import Entry, choice_entry
from tolstudio.ui.state.jobs import Job, JobRunner
from tolstudio.ui.state.live import Live
from tolstudio.ui.widgets.basics import Message
from tolstudio.ui.widgets.entry_model import Rows

ALLOCATION = ("allocation",)


def draft_key(path: Path) -> str:
    return "/".join(map(str, path[1:]))


def entry_at(path: Path, text: str, write: Callable[[Project, str], Project]) -> Entry:
    return Entry(text, write, ALLOCATION, draft_key(path))


def number_at(project: Project, path: Path, *, optional: bool = False) -> Entry:
    def write(project: Project, text: str) -> Project:
        return completed(put(project, path, None if optional and not text else read_number(text or "0")))

    return entry_at(path, "" if at(project, path) is None else typed(at(project, path)), write)


def choice_at(project: Project, path: Path, labels: Mapping[str, str]) -> Entry:
    """A choice after which any defaults that it calls for are filled in."""
    entry = choice_entry(project, path[:-1], str(path[-1]), labels)

    def write(project: Project, text: str) -> Project:
        return completed(entry.write(project, text)) if entry.write else project

    return replace(entry, write=write, owner=ALLOCATION, field=draft_key(path))


def without_drafts(project: Project, path: Path = ALLOCATION) -> Project:
    """The project without the unreadable text kept under `path`, whose cells are about to move or go."""
    prefix = draft_key((*path, ""))
    drafts = {
        key: draft for key, draft in allocation_of(project).drafts.items() if not key.startswith(prefix)
    }
    return put(project, (*ALLOCATION, "drafts"), drafts)


class AllocationRows(Rows):
    """Rows of the allocation. Unreadable text is kept by row number, so moving rows discards it."""

    def removed(self, project: Project, rows: list[int]) -> Project:
        return super().removed(without_drafts(project, self.path), rows)

    def moved(self, project: Project, rows: list[int], step: int) -> Project:
        return super().moved(without_drafts(project, self.path), rows, step)


@guarded
class WizardPage(QWidget):
    title = ""
    explanation = ""

    def __init__(self, live: Live) -> None:
        super().__init__()
        self.live, self.document = live, live.document
        self.runner = JobRunner(self)
        self.message = Message()
        self.document.changed.connect(self._follow)

    @staticmethod
    def is_needed(allocation: Allocation) -> bool:
        return True

    @property
    def allocation(self) -> Allocation:
        return allocation_of(self.document.project)

    def _follow(self) -> None:
        if self.isVisible() and self.is_needed(self.allocation):
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def refresh(self) -> None:
        """Called while the page is on screen, whenever the project changes."""
        raise NotImplementedError

    def compute(
        self,
        work: Callable[[Progress], Any],
        show: Callable[[Any], None],
        clear: Callable[[], None] | None = None,
    ) -> None:
        """Run `work` on a thread. If it refuses, the page says why and `clear` removes what is out of
        date.
        """

        def done(found: Any) -> None:
            self.message.say("")
            show(found)

        def refused(error: InputError) -> None:
            self.message.say(f"✗ {error}", "fail")
            if clear:
                clear()

        self.runner.start(Job(lambda progress, _: work(progress), done, refused))
