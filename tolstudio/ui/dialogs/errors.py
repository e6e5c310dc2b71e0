"""What the user sees of an exception that nothing expected."""

import platform
import sys
import traceback
from collections.abc import Callable
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal, qVersion
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication, QDialog, QPlainTextEdit, QWidget

from tolstudio.ui.widgets.basics import Label, button, column, heading, named, row
from tolstudio.version import NAME, VERSION

ADVICE = (
    "This is a fault in the program. The last step may not have been carried out, but your project is still "
    "open and can be saved. If you report the fault, include these details."
)


class ErrorDialog(QDialog):
    def __init__(self, parent: QWidget, details: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Unexpected Error")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        text = named(QPlainTextEdit(details, readOnly=True, tabChangesFocus=True), "Details")
        copy = button("&Copy Details", lambda: QGuiApplication.clipboard().setText(details))
        close = button("Close", self.accept)
        title = heading("Something went wrong.")
        self.setLayout(
            column(title, Label(ADVICE, wrap=True), text, row(copy, None, close), margin=12, spacing=8)
        )
        self.resize(640, 360)
        close.setDefault(True)
        close.setFocus()


class ErrorReporter(QObject):
    """Shows unexpected exceptions, those of jobs included, once `hook` is set as `sys.excepthook`."""

    _raised = Signal(str, str)

    def __init__(self, window: QWidget, announce: Callable[[str], None]) -> None:
        super().__init__(window)
        self._window, self._announce = window, announce
        self._seen: set[str] = set()
        # Queued, as the exception may come from another thread, or from the middle of painting.
        self._raised.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def hook(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        if sys.stderr:
            print(details, file=sys.stderr)
        self._raised.emit("".join(traceback.format_tb(trace)), details)

    def _show(self, place: str, details: str) -> None:
        """One dialog for each place: a fault that repeats must not keep the user from saving."""
        if place in self._seen or self._window.findChild(ErrorDialog):
            self._announce(f"⚠ Something went wrong again: {details.strip().splitlines()[-1][:200]}")
            return
        self._seen.add(place)
        versions = (
            f"{NAME} {VERSION}, Python {platform.python_version()}, Qt {qVersion()}, {platform.platform()}"
        )
        ErrorDialog(QApplication.activeModalWidget() or self._window, f"{details}\n{versions}").open()
