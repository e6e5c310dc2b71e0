"""Work on a QThread: one job at a time, numbered, so that an older job's results are dropped."""

import os
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, QThread, Signal

from tolstudio.engine.faults import InputError
from tolstudio.engine.progress import Cancelled, Progress
from tolstudio.ui.base.overrides import guarded

Publish = Callable[[Any], None]
Work = Callable[[Progress, Publish], Any]
REPORT_EVERY = 0.1


@dataclass(frozen=True)
class Job:
    """`work` runs on the thread. The other three run on the GUI thread, unless a newer job has started."""

    work: Work
    done: Callable[[Any], None] | None = None
    refused: Callable[[InputError], None] | None = None
    partial: Callable[[Any], None] | None = None


@guarded
class _Thread(QThread):
    message = Signal(object)

    def __init__(self, parent: QObject, number: int, work: Work) -> None:
        super().__init__(parent)
        self.progress = Progress(self._report)
        self._number, self._work, self._reported = number, work, 0.0

    def _send(self, kind: str, content: Any) -> None:
        self.message.emit((self._number, kind, content))

    def _report(self, done: float, activity: str) -> None:
        if time.monotonic() - self._reported > REPORT_EVERY:
            self._reported = time.monotonic()
            self._send("progress", (done, activity))

    def run(self) -> None:
        if sys.platform == "linux":  # there it affects only this thread and those that it starts
            os.nice(5)
        try:
            self._send("done", self._work(self.progress, lambda content: self._send("partial", content)))
        except Cancelled:
            pass
        except Exception as error:
            self._send("error", error)


class JobRunner(QObject):
    progressed = Signal(float, str)
    busy_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._thread: _Thread | None = None
        self._job: Job | None = None
        self._number = 0
        self._waiting = False

    @property
    def busy(self) -> bool:
        return self._thread is not None

    def start(self, job: Job) -> None:
        """Run `job` in place of any other. It starts as soon as that has noticed its cancellation."""
        self._number += 1
        self._job, self._waiting = job, True
        if self._thread:
            self._thread.progress.cancel()
        else:
            self._launch(job)
            self.busy_changed.emit()

    def cancel(self) -> None:
        """Stop the job. What it has published, or still publishes on its way out, is delivered."""
        self._waiting = False
        if self._thread:
            self._thread.progress.cancel()

    def abandon(self) -> None:
        """Stop the job, and deliver nothing more from it."""
        self._number += 1
        self.cancel()

    def shut_down(self) -> None:
        """Before the runner is destroyed: dropping a thread that still runs would abort the process."""
        self.abandon()
        if self._thread:
            self._thread.wait()

    def _launch(self, job: Job) -> None:
        self._waiting = False
        self._thread = _Thread(self, self._number, job.work)
        self._thread.message.connect(self._receive)
        self._thread.finished.connect(self._tidy_up)
        self._thread.start(QThread.Priority.LowPriority)

    def _tidy_up(self) -> None:
        if self._thread:
            self._thread.wait()  # it has finished, so this only joins it
            self._thread.deleteLater()
        self._thread = None
        if self._waiting and self._job:
            self._launch(self._job)
        else:
            self.busy_changed.emit()

    def _receive(self, message: tuple[int, str, Any]) -> None:
        number, kind, content = message
        if number != self._number or self._job is None:
            return
        if kind == "progress":
            self.progressed.emit(*content)
        elif kind == "error":
            if not (isinstance(content, InputError) and self._job.refused):
                raise content
            self._job.refused(content)
        elif handler := self._job.done if kind == "done" else self._job.partial:
            handler(content)
