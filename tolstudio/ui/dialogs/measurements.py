"""Measured parts for one dimension: their histogram, probability plot, capability and best fits."""

from collections.abc import Callable

from PySide6.QtCore import QSize
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QAbstractItemView, QComboBox, QWidget

from tolstudio.engine.analysis.fitting import Sample, describe
from tolstudio.engine.faults import InputError
from tolstudio.engine.model.measured import Measured
from tolstudio.engine.model.project import Dimension
from tolstudio.engine.model.shapes import Normal
from tolstudio.engine.model.units import symbol
from tolstudio.files.sheets.grid import Grid, grid_of, read_grids
from tolstudio.files.sheets.measurements import Readings, measurement_series
from tolstudio.present import measurements as views
from tolstudio.ui.dialogs.dialog import WorkingDialog
from tolstudio.ui.dialogs.question_box import QuestionBox
from tolstudio.ui.state.jobs import Job
from tolstudio.ui.widgets.basics import Label, Message, action, button, column, hint, named, row
from tolstudio.ui.widgets.chart_view import ChartView
from tolstudio.ui.widgets.fields import offer
from tolstudio.ui.widgets.file_dialogs import SHEETS, choose_file
from tolstudio.ui.widgets.text_table import TextTableView

FIT_TIPS = (
    "Each has the mean and σ of the parts.",
    "Anderson and Darling’s statistic: the smaller, the better the fit.",
)


class MeasurementsDialog(WorkingDialog):
    """When it is accepted, `dimension` has the measurements and the chosen distribution."""

    def __init__(self, parent: QWidget, dimension: Dimension, unit: str) -> None:
        super().__init__(parent, "Measured Parts", QSize(1100, 640))
        self.dimension = dimension
        self._grids: list[Grid] = []
        self._series: list[Readings] = []
        self._answers: dict[str, str] = {}
        self._sample: Sample | None = None
        self.column_chooser = named(QComboBox(), "Column")
        self.column_chooser.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.questions, self.message, self.summary = QuestionBox(), Message(), Label(bold=True)
        self.histogram, self.probability = ChartView("Histogram"), ChartView("Probability plot")
        self.fits = TextTableView("Shapes, the best fit first", words=(0, 2))
        self.fits.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.fits.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.fits.horizontalHeader().setStretchLastSection(True)
        self._use_fit = button(
            "Use this &shape",
            lambda: self._use(fitted=True),
            "With the measured mean and σ, in every statistical method",
        )
        self._use_data = button(
            "Use the &data itself",
            lambda: self._use(fitted=False),
            "Only the measured values can occur, so there are no tails",
        )
        forget = button(
            "Forget them", self._forget, "Remove the measurements; the shape spans the tolerance again"
        )
        forget.setEnabled(bool(dimension.measured_values))
        about = hint(
            f"Measured sizes of “{dimension.name[:40]}”, in {symbol(unit)}: "
            "one column of a spreadsheet, or numbers on lines."
        )
        top = row(
            button("&Paste", self._paste), button("&Import…", self._import), self.column_chooser, (about, 1)
        )
        bottom = row(forget, None, self._use_fit, self._use_data, button("Cancel", self.reject))
        charts = row(self.histogram, self.probability)
        self.setLayout(
            column(
                top,
                self.questions,
                self.message,
                self.summary,
                (charts, 3),
                (self.fits, 2),
                bottom,
                margin=10,
                spacing=6,
            )
        )
        action(self, "Paste", self._paste, "Ctrl+V")
        self.column_chooser.activated.connect(self._describe)
        self.fits.itemSelectionChanged.connect(self._draw)
        self.questions.answered.connect(self._answer)
        self._list_series(
            (
                [],
                [Readings("Saved in the project", dimension.measured_values)]
                * bool(dimension.measured_values),
            )
        )

    def _paste(self) -> None:
        text = QGuiApplication.clipboard().text()
        self._answers = {}
        self._read(lambda: [grid_of(text, "The clipboard")])

    def _import(self) -> None:
        if path := choose_file(self, "Import Measurements", [SHEETS]):
            self._answers = {}
            self._read(lambda: read_grids(path))

    def _answer(self, key: str, word: str) -> None:
        self._answers, grids = self._answers | {key: word}, self._grids
        self._read(lambda: grids)

    def _read(self, load: Callable[[], list[Grid]]) -> None:
        answers = self._answers

        def work(*_: object) -> tuple[list[Grid], list[Readings]]:
            return (grids := load()), measurement_series(grids, answers)

        self.runner.start(Job(work, self._list_series, self._refuse))

    def _refuse(self, error: InputError) -> None:
        self._take(None)
        self.message.say(f"✗ {error}", "fail")

    def _list_series(self, found: tuple[list[Grid], list[Readings]]) -> None:
        same = found[0] is self._grids
        self._grids, self._series = found
        offer(self.column_chooser, [series.label for series in self._series])
        self.column_chooser.setVisible(len(self._series) > 1)
        if self._series and not same:  # the column that is most like this dimension
            misses = [
                (
                    len(s.values) < 5,
                    max(
                        abs(min(s.values) - self.dimension.middle), abs(max(s.values) - self.dimension.middle)
                    ),
                )
                for s in self._series
            ]
            self.column_chooser.setCurrentIndex(misses.index(min(misses)))
        self._describe()

    def _describe(self) -> None:
        self._take(None)
        if not self._series:
            return
        series, dimension = self._series[self.column_chooser.currentIndex()], self.dimension
        self.questions.ask([series.question] if series.question else [], self._answers)
        if series.problem:
            self.message.say(f"✗ {series.problem}", "fail")
        elif not series.question or self._answers.get(series.question.key):
            limits = dimension.nominal + dimension.lower, dimension.nominal + dimension.upper
            self.runner.start(
                Job(lambda progress, _: describe(series.values, limits, progress), self._take, self._refuse)
            )

    def _take(self, sample: Sample | None) -> None:
        self._sample = sample
        astray = sample and sample.out_of_tolerance > len(sample.values) / 2
        self.message.say(
            "⚠ Most values are out of tolerance. Are they sizes, and in this unit?" if astray else "", "warn"
        )
        self.summary.setText(views.sample_text(sample) if sample else "")
        self.fits.fill(
            ("Shape", "Misfit", ""), [views.fit_row(fit) for fit in sample.fits] if sample else [], FIT_TIPS
        )
        self.fits.selectRow(0)
        for choice in (self._use_fit, self._use_data):
            choice.setEnabled(sample is not None)
        self._draw()

    def _draw(self) -> None:
        sample = self._sample
        fit = sample.fits[max(self.fits.currentRow(), 0)] if sample else None
        self.histogram.show_chart(
            views.histogram_chart(self.dimension, sample, fit) if sample else None,
            "Paste or import the measurements.",
        )
        self.probability.show_chart(views.probability_chart(sample, fit) if sample and fit else None)

    def _use(self, *, fitted: bool) -> None:
        if self._sample:
            values = self._series[self.column_chooser.currentIndex()].values
            shape = (
                self._sample.fits[max(self.fits.currentRow(), 0)].shape if fitted else Measured(values=values)
            )
            self.dimension = self.dimension.with_distribution(shape, values)
            self.accept()

    def _forget(self) -> None:
        old = self.dimension.distribution
        shape = Normal() if isinstance(old, Measured) else old.replace(mean=None, std=None)
        self.dimension = self.dimension.with_distribution(shape, ())
        self.accept()
