"""Unsaved work goes to a recovery file, which a later start offers if this one did not end cleanly."""

import contextlib
import time
import uuid
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from tolstudio.engine.faults import InputError, quoted
from tolstudio.files.recovery import SUFFIX, Recovered, read_recovery, remove_recovery, write_recovery
from tolstudio.ui.base.preferences import recovery_folder
from tolstudio.ui.state.document import Document
from tolstudio.ui.state.jobs import Job, JobRunner
from tolstudio.ui.storage.project_files import ProjectFiles
from tolstudio.ui.widgets.basics import ask, tell

DELAY_MS = 1000


class _Slot:
    """A recovery file and its lock. Only the file of a program that has died can be claimed by another."""

    def __init__(self, path: Path) -> None:
        self.path, self._lock = path, QLockFile(str(path.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)  # age alone never makes it stale

    def claim(self) -> bool:
        with contextlib.suppress(OSError):  # writing then says why
            self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self, *, remove: bool) -> None:
        if remove:
            remove_recovery(self.path)
        self._lock.unlock()


Found = list[tuple[_Slot, Recovered | InputError]]


def _left_behind(folder: Path, own: list[Path]) -> Found:
    found: Found = []
    for slot in (_Slot(path) for path in sorted(folder.glob(f"*{SUFFIX}"), reverse=True) if path not in own):
        if slot.claim():
            try:
                found.append((slot, read_recovery(slot.path)))
            except InputError as error:
                found.append((slot, error))
    return found


class Autosave(QObject):
    announced = Signal(str)

    def __init__(self, window: QWidget, document: Document, files: ProjectFiles) -> None:
        super().__init__(window)
        self._window, self._document, self._files = window, document, files
        name = f"{time.strftime('%Y%m%d-%H%M%S')}-{uuid.uuid4().hex[:8]}{SUFFIX}"
        self._own = _Slot(recovery_folder() / name)
        self._adopted: list[_Slot] = []
        """Recovered work keeps its old file until it is in this program's own."""
        self._writer, self._finder = JobRunner(self), JobRunner(self)
        self._timer = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._timer.timeout.connect(self._store)
        document.changed.connect(self._store_soon)
        document.stored.connect(self._store)

    def _store_soon(self) -> None:
        if not self._timer.isActive():  # steady typing must not put it off
            self._timer.start()

    def _store(self) -> None:
        document, own, adopted = self._document, self._own, tuple(self._adopted)
        project, file, modified = document.project, document.file, document.modified

        def work(*_: object) -> None:
            if modified:
                own.claim()
                write_recovery(own.path, project, file)
            for slot in adopted if modified else (own, *adopted):
                slot.release(remove=True)

        self._writer.start(
            Job(work, refused=lambda error: self.announced.emit(f"⚠ Autosave failed: {error}"))
        )

    def finish(self) -> None:
        """Remove the recovery files. Call this at a clean exit, when the work is saved or given up."""
        self._timer.stop()
        self._writer.shut_down()
        for slot in (self._own, *self._adopted):
            slot.release(remove=True)

    def offer(self, *, quietly: bool = False) -> None:
        folder, own = self._own.path.parent, [slot.path for slot in (self._own, *self._adopted)]

        def show(found: Found) -> None:
            if not found and not quietly:
                self.announced.emit("There is no unsaved work to recover.")
            taken = False
            for done, (slot, work) in enumerate(found, 1):
                taken = taken or self._offer_one(slot, work, len(found) - done)
                if slot not in self._adopted:
                    slot.release(remove=False)

        if not self._finder.busy:
            self._finder.start(Job(lambda *_: _left_behind(folder, own), show))

    def _offer_one(self, slot: _Slot, work: Recovered | InputError, older: int) -> bool:
        if isinstance(work, InputError):
            tell(
                self._window, "Unsaved work was found, but cannot be opened.", f"{work}\n\nThe file is kept."
            )
            return False
        name = work.origin.path.name if work.origin else work.project.title or "Untitled"
        answer = ask(
            self._window,
            f"Recover the unsaved work on {quoted(name)}?",
            f"The program ended before it was saved. The last change was on {work.time:%Y-%m-%d at %H:%M}."
            + (f"\n\nIts file is {work.origin.path}." if work.origin else "")
            + (f"\n\nOlder work ({older} more) stays under File > Recover Unsaved Work." if older else ""),
            "&Recover",
            "&Discard",
            "&Later",
        )

        def recover() -> None:
            if slot.claim():
                self._adopted.append(slot)
            self._document.start(work.project, work.origin, modified=True)

        if answer == 0:
            self._files.once_safe(recover)
        elif answer == 1:
            slot.release(remove=True)
        return answer == 0
