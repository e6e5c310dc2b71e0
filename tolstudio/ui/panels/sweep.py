"""The Sweep panel: a requirement and its bands as one dimension's nominal moves."""

import numpy as np
from PySide6.QtWidgets import QComboBox

from tolstudio.engine.analysis.results import RequirementResult
from tolstudio.engine.analysis.sweep import Sweep, sweep
from tolstudio.engine.assembly.assembly import Assembly
from tolstudio.engine.model.units import canonical
from tolstudio.engine.numbers import LARGEST, significant
from tolstudio.engine.progress import Progress
from tolstudio.present.result_charts import sweep_chart
from tolstudio.ui.panels.panel import Panel
from tolstudio.ui.state.jobs import Job, JobRunner, Publish
from tolstudio.ui.state.live import Live
from tolstudio.ui.widgets.activity import Activity
from tolstudio.ui.widgets.basics import Message, column, labelled, row
from tolstudio.ui.widgets.chart_view import ChartView
from tolstudio.ui.widgets.fields import NumberBox, check_box, offer

POSITIONS = 73


class SweepPanel(Panel):
    title = "Sweep"
    tip = "The result and its bands as one dimension, such as a crank angle, moves over a range"

    def __init__(self, live: Live) -> None:
        super().__init__(live)
        self._runner = JobRunner(self)
        self._result: RequirementResult | None = None
        self._asked: object = None
        self._ranged: object = None
        self._unit = ""
        self.sweep: Sweep | None = None
        self.dimension = QComboBox()
        self.dimension.setMinimumContentsLength(8)
        self.start, self.stop = NumberBox(-LARGEST, LARGEST, 1), NumberBox(-LARGEST, LARGEST, 1)
        self.deviations = check_box("Deviation from nominal", "Subtract the nominal curve, to see the bands.")
        self.view, self.note = ChartView("Sweep", zoom=True), Message("warn")
        controls = row(
            labelled("Step", self.dimension),
            self.dimension,
            labelled("from", self.start),
            self.start,
            labelled("to", self.stop),
            self.stop,
            self.deviations,
            None,
            Activity(self._runner, compact=True),
        )
        self.setLayout(column(controls, (self.view, 1), self.note, margin=4))
        self.setFocusProxy(self.dimension)
        for changed in (self.dimension.activated, self.start.valueChanged, self.stop.valueChanged):
            changed.connect(self._run)
        self.deviations.toggled.connect(self._draw)
        self.document.changed.connect(self._drop)

    def _drop(self) -> None:
        self._runner.abandon()
        self._asked = None

    def show_result(self, result: RequirementResult) -> None:
        self._result = result
        names = list(result.sensitivities)
        angles = [
            d.name for d in self.document.project.dimensions if d.name in names and canonical(d.unit) == "deg"
        ]
        current = self.dimension.currentText()
        offer(self.dimension, names, current if current in names else next(iter(angles + names), ""))
        self._run()

    def _run(self) -> None:
        project, case, name = self.document.project, self.live.focus, self.dimension.currentText()
        dimension = next((d for d in project.dimensions if d.name == name), None)
        if dimension is None or self.live.result(case) is None:
            self.view.show_chart(None, "This requirement has no dimension to step." if not name else "")
            return
        self._unit = dimension.unit or project.unit
        if self._ranged != (name, self._unit, self.document.generation):
            self._ranged = name, self._unit, self.document.generation
            reach = (
                180
                if canonical(dimension.unit) == "deg"
                else 10 * dimension.half_width or abs(dimension.nominal) / 10 or 1
            )
            for box, sign in ((self.start, -1), (self.stop, 1)):
                box.blockSignals(True)
                box.setValue(dimension.nominal + sign * reach)
                box.setSingleStep(reach / 10)
                box.blockSignals(False)
        positions = np.linspace(self.start.value(), self.stop.value(), POSITIONS)
        asked = case, name, self.start.value(), self.stop.value()
        if asked == self._asked:
            return

        def work(progress: Progress, publish: Publish) -> Sweep:
            return sweep(Assembly(project).response(case.requirement), name, positions, progress, publish)

        self._asked, self.sweep = asked, None
        self.view.show_chart(None, "Sweeping…")
        self.note.say("")
        self._runner.start(Job(work, self._finish, partial=self._take))

    def _take(self, found: Sweep) -> None:
        self.sweep = found
        self._draw()

    def _finish(self, found: Sweep) -> None:
        self._take(found)
        works, notes = np.isfinite(found.nominal), []
        if works.any() and not works.all():
            low, high = (significant(float(x)) for x in found.positions[works][[0, -1]])
            notes.append(f"It assembles only at steps from {low} to {high}.")
        if (works & np.isnan(found.worst_case[0])).any():
            notes.append("Where the worst-case band is missing, some parts within tolerance do not assemble.")
        self.note.say(" ".join(notes))

    def _draw(self) -> None:
        if self._result and self.sweep:
            chart = sweep_chart(self._result, self.sweep, self._unit, deviations=self.deviations.isChecked())
            self.view.show_chart(chart, "The assembly cannot reach any position in this range.")
