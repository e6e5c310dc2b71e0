"""Results that follow the document: every edit cancels the running analysis and starts another."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import partial

from PySide6.QtCore import QObject, Signal

from tolstudio.engine.analysis.methods import METHODS
from tolstudio.engine.analysis.monte_carlo import Simulation
from tolstudio.engine.analysis.outcome import Outcome
from tolstudio.engine.analysis.results import RequirementResult
from tolstudio.engine.analysis.study import Study
from tolstudio.engine.assembly.assembly import Assembly
from tolstudio.engine.assembly.geometry import LoopShape, scattered_shape
from tolstudio.engine.faults import Fault, Notice, Place
from tolstudio.engine.model.cases import Case
from tolstudio.engine.model.project import Project
from tolstudio.engine.progress import Progress
from tolstudio.ui.state.document import Document
from tolstudio.ui.state.jobs import Job, JobRunner, Publish

STAGES = (
    tuple(key for key, method in METHODS.items() if not method.samples),
    *((key,) for key, method in reversed(METHODS.items()) if method.samples),
)
"""The quick methods together, then each sampling method, with Monte Carlo and its open end last."""

HEAD_START = 0.06
"""Seconds for the window to paint the quick results, before sampling takes every core."""
REMEMBERED = 256
Memory = dict[Hashable, dict[str, Outcome]]


@dataclass(frozen=True)
class Diagnosis:
    """What compiling a project showed. `obstacles` has, for each requirement, the fault that stops it."""

    assembly: Assembly | None = None
    obstacles: tuple[Fault | None, ...] = ()
    faults: dict[Place, Fault] = field(default_factory=dict)
    cautions: dict[Place, Fault] = field(default_factory=dict)
    values: dict[str, float] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()
    shapes: tuple[LoopShape, ...] = ()

    @classmethod
    def of(cls, assembly: Assembly) -> "Diagnosis":
        obstacles = tuple(assembly.obstacle(index) for index in range(len(assembly.project.requirements)))
        faults, cautions = (
            {f.place: f for f in reversed(found)} for found in (assembly.faults, assembly.cautions)
        )
        return cls(
            assembly,
            obstacles,
            faults,
            cautions,
            assembly.nominal_values(),
            assembly.notices(),
            tuple(scattered_shape(assembly, index) for index in range(len(assembly.loops))),
        )


@dataclass(frozen=True)
class _Update:
    case: Case
    result: RequirementResult
    fingerprint: Hashable = None
    """Set if the outcomes are at least as good as the project asks for, and so can be used again."""


class Live(QObject):
    diagnosed = Signal()
    updated = Signal(object)
    """The `Case` whose result changed, or None for all of them."""

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self.runner = JobRunner(self)
        self.diagnosis = Diagnosis()
        self.focus = Case(0)
        """The case on screen, which is analysed first."""
        self._results: dict[Case, RequirementResult] = {}
        self._earlier: dict[tuple[str, str], RequirementResult] = {}
        """By the names of requirement and condition, as an edit may move a requirement."""
        self._memory: Memory = {}
        document.replaced.connect(self._forget)
        document.changed.connect(self.restart)
        self.runner.busy_changed.connect(self._announce_end)

    @property
    def assembly(self) -> Assembly | None:
        """The compiled project, if that is up to date."""
        assembly = self.diagnosis.assembly
        return assembly if assembly and assembly.project is self.document.project else None

    def case_of(self, requirement: int) -> Case:
        """The requirement at that position, in the condition that is on screen."""
        return self.focus._replace(requirement=requirement)

    def result(self, case: Case) -> RequirementResult | None:
        """The result for the project as it is now."""
        return self._results.get(case)

    def earlier_result(self, case: Case) -> RequirementResult | None:
        """The last result that the requirement had. It must be shown as out of date."""
        return self._earlier.get((self.document.project.requirements[case.requirement].name, case.condition))

    def latest_result(self, case: Case) -> RequirementResult | None:
        return self.result(case) or self.earlier_result(case)

    def obstacle(self, case: Case) -> Fault | None:
        return self.diagnosis.obstacles[case.requirement] if self.assembly else None

    def _forget(self) -> None:
        self._results, self._earlier, self.diagnosis = {}, {}, Diagnosis()

    def restart(self) -> None:
        self._start({})

    def run_longer(self, case: Case, samples: int) -> None:
        """Run one requirement's Monte Carlo again with more samples than the project's settings give."""
        self._start({case: samples})

    def _start(self, longer: dict[Case, int]) -> None:
        self._earlier |= {(result.name, case.condition): result for case, result in self._results.items()}
        self._results = {}
        self.runner.start(
            Job(partial(self._analyse, self.document.project, dict(self._memory), longer), partial=self._take)
        )
        self.updated.emit(None)

    def _announce_end(self) -> None:
        if not self.runner.busy:
            self.updated.emit(None)

    def _take(self, news: Diagnosis | _Update) -> None:
        if isinstance(news, Diagnosis):
            self.diagnosis = news
            self.diagnosed.emit()
            return
        self._results[news.case] = news.result
        if news.fingerprint:
            self._memory.pop(news.fingerprint, None)
            self._memory[news.fingerprint] = dict(news.result.methods)
            if len(self._memory) > REMEMBERED + len(self.diagnosis.obstacles):
                del self._memory[next(iter(self._memory))]
        self.updated.emit(news.case)

    def _analyse(
        self, project: Project, memory: Memory, longer: dict[Case, int], progress: Progress, publish: Publish
    ) -> None:
        """Runs on the job's thread, and reads nothing of this object but `focus`."""
        # Compiling holds the interpreter lock, so with a large project the edit is shown first.
        progress.pause(min(len(project.dimensions) / 30_000, HEAD_START))
        assembly = Assembly(project)
        publish(diagnosis := Diagnosis.of(assembly))
        stages = {index: 0 for index, obstacle in enumerate(diagnosis.obstacles) if obstacle is None}
        studies: dict[int, Study] = {}
        paused = False
        while stages:
            index = min(stages, key=lambda i: (stages[i] > 0, i != self.focus.requirement, stages[i]))
            if index not in studies:
                studies[index] = study = Study(assembly.response(index), project.settings, progress)
                study.outcomes = dict(memory.get(study.fingerprint, {}))
                if Case(index) in longer:  # the fingerprint stays, so the better result is the one remembered
                    study.settings = study.settings.replace(samples=longer[Case(index)])
                    study.outcomes.pop("monte_carlo", None)
            study = studies[index]
            keys = [key for key in STAGES[stages[index]] if key not in study.outcomes]
            if keys and stages[index] and not paused:
                progress.pause(HEAD_START)
                paused = True
            if keys or not stages[index]:
                result = study.run(keys, partial(_publish_so_far, publish, index, study.fingerprint, project))
                publish(_Update(Case(index), result, study.fingerprint))
            stages[index] += 1
            if stages[index] == len(STAGES):
                del stages[index], studies[index]


def _publish_so_far(
    publish: Publish, index: int, fingerprint: Hashable, project: Project, result: RequirementResult
) -> None:
    simulation = result.figures("monte_carlo")
    enough = isinstance(simulation, Simulation) and simulation.samples >= project.settings.samples
    publish(_Update(Case(index), result, fingerprint if enough else None))
