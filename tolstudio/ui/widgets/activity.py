"""A progress bar with a Cancel button, which appears only when a job takes a while."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QWidget

from tolstudio.ui.state.jobs import JobRunner
from tolstudio.ui.widgets.basics import Label, button, named, row

PATIENCE_MS = 400


class Activity(QWidget):
    def __init__(self, runner: JobRunner, *, compact: bool = False) -> None:
        super().__init__()
        self._runner = runner
        self._label, self.bar = Label(colour="muted"), named(QProgressBar(), "Progress")
        self._label.setHidden(compact)
        self.bar.setFixedSize(80 if compact else 160, self.fontMetrics().height())
        self.cancel = button("Cancel", runner.cancel, "Stop, and keep what has been computed")
        self.cancel.setFixedHeight(self.fontMetrics().height() + 4)
        self.setLayout(row(self._label, self.bar, self.cancel))
        policy = self.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.setSizePolicy(policy)
        self._patience = QTimer(self, interval=PATIENCE_MS, singleShot=True)
        self._patience.timeout.connect(self.show)
        runner.busy_changed.connect(self._follow)
        runner.progressed.connect(self._advance)
        self.hide()

    def _follow(self) -> None:
        self._label.setText("Working")
        self.bar.setRange(0, 0)
        if self._runner.busy:
            self._patience.start()
        else:
            self._patience.stop()
            self.hide()

    def _advance(self, done: float, activity: str) -> None:
        self._label.setText(activity)
        self.bar.setRange(0, 1000)
        self.bar.setValue(round(1000 * done))
