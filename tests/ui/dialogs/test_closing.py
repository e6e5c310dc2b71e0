"""A dialog closes at once, even if its job is slow to notice that it was cancelled."""

import threading

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication
from shiboken6 import isValid

from tolstudio.engine.progress import Cancelled
from tolstudio.files.examples import examples
from tolstudio.ui.state.jobs import Job, JobRunner


@pytest.mark.parametrize(
    "keys", ["Ctrl+T", "Ctrl+M", "Ctrl+Shift+V"], ids=["wizard", "measurements", "import"]
)
def test_a_dialog_closes_while_its_job_still_runs(user, keys):
    started, release, ended = (threading.Event() for _ in range(3))
    dialogs, delivered, progresses = [], [], []

    def stubborn(progress, publish):
        progresses.append(progress)
        started.set()
        release.wait(10)
        publish("late")
        ended.set()

    def cancel_while_busy(dialog):
        dialogs.append(dialog)
        dialog.findChild(JobRunner).start(Job(stubborn, delivered.append, partial=delivered.append))
        user.until(started.is_set)
        user.press("Esc")

    user.open(examples()["crankcase"].load(), samples=200)
    QApplication.clipboard().setText("Name\tNominal\tTolerance\nShim\t2\t0.1")
    with user.dialogs(cancel_while_busy):
        user.press(keys)
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert not isValid(dialogs[0])
    assert not ended.is_set()
    with pytest.raises(Cancelled):
        progresses[0].check()
    release.set()
    user.until(ended.is_set)
    user.settle()
    assert delivered == []
