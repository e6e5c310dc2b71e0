"""Starting the window."""

import gc
import signal
import sys
import threading
from importlib import import_module, resources
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from tolstudio.ui.base.appearance import apply_scheme
from tolstudio.ui.base.overrides import guarded
from tolstudio.ui.shell.window import MainWindow
from tolstudio.version import NAME, VERSION


def prepare(application: QApplication) -> None:
    """Everything that the window relies on being set for the whole process."""
    application.setApplicationName(NAME)
    application.setApplicationVersion(VERSION)
    application.setDesktopFileName("tolstudio")
    application.setWindowIcon(QIcon(str(resources.files("tolstudio.resources") / "icons" / "tolstudio.svg")))
    application.setStyle("Fusion")
    apply_scheme()
    application.styleHints().colorSchemeChanged.connect(apply_scheme)
    # Each call into Qt gives up the interpreter lock. By default a busy job would then keep it for 5 ms.
    sys.setswitchinterval(0.0002)
    # The collector runs on whichever thread allocates, and a widget that dies on a job's thread crashes.
    gc.disable()
    collector = QTimer(application, interval=500)
    collector.timeout.connect(_collect_garbage)
    collector.start()


def _collect_garbage() -> None:
    young, middle, old = gc.get_count()
    if young > 2000:
        gc.collect(2 if old > 20 else 1 if middle > 5 else 0)


@guarded
class _FinderFiles(QObject):
    """macOS passes a file that was double-clicked as an event, not as an argument."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._files = window.files

    def eventFilter(self, target: QObject, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self._files.open_path(Path(event.file()))
        return False


def run(file: str | None) -> int:
    application = QApplication(sys.argv[:1])
    prepare(application)
    window = MainWindow()
    sys.excepthook = window.errors.hook
    signal.signal(signal.SIGINT, lambda *_: window.close())
    if sys.platform == "darwin":
        application.installEventFilter(_FinderFiles(window))
    window.present()
    # After the first paint, but before a project is opened: the picker's inflation factors need scipy.
    QTimer.singleShot(100, lambda: threading.Thread(target=import_module, args=["scipy.special"]).start())
    if file:
        window.files.open_path(Path(file))
    window.autosave.offer(quietly=True)
    return application.exec()
