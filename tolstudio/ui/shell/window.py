"""The main window."""

import gc
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QPaintEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QMessageBox, QStackedWidget
from shiboken6 import delete

from tolstudio.engine.model.cases import Case
from tolstudio.engine.model.project import Project
from tolstudio.files.sheets.grid import is_sheet
from tolstudio.ui.base.overrides import guarded
from tolstudio.ui.base.preferences import preferences, remember_layout, saved_layout
from tolstudio.ui.dialogs.errors import ErrorReporter
from tolstudio.ui.dialogs.manual import Manual
from tolstudio.ui.shell.menus import MenuBar
from tolstudio.ui.shell.start_page import StartPage
from tolstudio.ui.state.document import Document
from tolstudio.ui.state.jobs import JobRunner
from tolstudio.ui.state.live import Live
from tolstudio.ui.storage.autosave import Autosave
from tolstudio.ui.storage.project_files import ProjectFiles
from tolstudio.ui.storage.report_export import ReportExport
from tolstudio.ui.storage.stack_import import StackImport
from tolstudio.ui.widgets.activity import Activity
from tolstudio.ui.widgets.basics import action, ask, tell
from tolstudio.ui.widgets.focus_ring import FocusRing
from tolstudio.version import NAME, VERSION

if TYPE_CHECKING:
    from tolstudio.ui.shell.workspace import Workspace


ROOMY = QSize(1600, 950)
ABOUT = (
    "Tolerance analysis and allocation for mechanical assemblies. It works offline.\n\n"
    "Free software under the MIT licence. It uses Qt and PySide6, "
    "copyright The Qt Company Ltd and others, under "
    "the GNU Lesser General Public License, version 3. "
    "A stand-alone build has all notices in its licences folder."
)


@guarded
class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.document = Document(self)
        self.live = Live(self.document, self)
        self.files = ProjectFiles(self, self.document)
        self.imports, self.exports = StackImport(self), ReportExport(self, self.document)
        self.autosave, self.errors = (
            Autosave(self, self.document, self.files),
            ErrorReporter(self, self.announce),
        )
        for source in (self.files, self.exports, self.autosave):
            source.announced.connect(self.announce)
        self.document.refused.connect(self._refuse_edit, Qt.ConnectionType.QueuedConnection)
        self.files.sheet_chosen.connect(self.imports.as_project)
        self.document.revisited.connect(self.statusBar().clearMessage)
        self.setAcceptDrops(True)
        self.focus_ring = FocusRing(self)
        self.picker_wanted = bool(preferences().value("picker", True, bool))
        self.start_page: StartPage | None = None
        self._painted = self._may_close = False
        self._views = QStackedWidget()
        self.setCentralWidget(self._views)
        self._menus = MenuBar(self)
        self.activity = Activity(self.live.runner)
        for activity in (Activity(self.exports.runner), self.activity):
            self.statusBar().addPermanentWidget(activity)
        self.document.replaced.connect(self._show_workspace)
        self.document.changed.connect(self._show_title)
        self.document.stored.connect(self._show_title)
        self.live.diagnosed.connect(self._show_notices)
        self._show_start_page()
        self.resize((self.screen().availableSize() * 0.92).boundedTo(ROOMY))

    def present(self) -> None:
        """Show the window. On a small screen it needs all the room there is."""
        remembered = self.restoreGeometry(saved_layout("window"))
        if not remembered and self.screen().availableSize().height() < ROOMY.height():
            self.showMaximized()
        else:
            self.show()

    @cached_property
    def workspace(self) -> "Workspace":
        """Built after the first paint, which does not wait for the plotting library."""
        from tolstudio.ui.shell.workspace import Workspace

        workspace = Workspace(self.live)
        workspace.requirement.chain.sheet.takes_paste = self.imports.takes_paste
        workspace.show_picker(self.picker_wanted)
        self._views.addWidget(workspace)
        gc.freeze()  # what exists by now stays, and scanning it again would stall the window
        return workspace

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._painted:
            self._painted = True
            QTimer.singleShot(50, self, lambda: self.workspace)

    def _show_start_page(self) -> None:
        self.start_page = StartPage(self.files, self.imports)
        self._views.addWidget(self.start_page)
        self._views.setCurrentWidget(self.start_page)
        self.start_page.setFocus()
        self._menus.enable_project_commands(False)
        self._show_title()

    def _show_workspace(self) -> None:
        self._views.setCurrentWidget(self.workspace)
        if self.start_page:
            self.start_page.deleteLater()
            self.start_page = None
        self._menus.enable_project_commands(True)
        self.statusBar().clearMessage()
        self.live.focus = Case(0)
        self.workspace.navigator.follow()
        self.workspace.start_typing(0)

    def _show_title(self) -> None:
        name = self.document.name.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{NAME}[*]" if self.start_page else f"{name}[*] — {NAME}")
        self.setWindowModified(self.document.modified)

    def _show_notices(self) -> None:
        for notice in self.live.diagnosis.notices:
            self.statusBar().showMessage(f"⚠ {notice.message}")

    def announce(self, message: str) -> None:
        self.statusBar().showMessage(message, 8000)

    def _refuse_edit(self, cause: str) -> None:
        tell(self, "The change was not made.", cause)

    @cached_property
    def manual(self) -> Manual:
        return Manual(self)

    def help(self) -> None:
        self.manual.open_at("tutorial.md" if self.start_page else self.workspace.manual_page())

    def close_project(self) -> None:
        def leave() -> None:
            self.document.start(Project())
            self._show_start_page()

        self.files.once_safe(leave)

    def allocate(self) -> None:
        from tolstudio.ui.wizard.wizard import Wizard

        project = self.document.project
        if not project.dimensions or not project.requirements:
            tell(self, "There is nothing to allocate yet.", "First enter a requirement and its dimensions.")
            return
        wizard = Wizard(self, self.live)
        action(wizard, "Save", self.files.save, "Ctrl+S")
        # The window's own manual would be blocked while the wizard is open.
        action(
            wizard,
            "Manual",
            lambda: (wizard.findChild(Manual) or Manual(wizard)).open_at("allocation.md"),
            "F1",
        )
        if wizard.exec():
            self.announce("The new tolerances are applied. Ctrl+Z brings the old ones back.")
        delete(wizard)  # now, as its pages rely on an allocation that the next undo may remove

    def toggle_picker(self) -> None:
        self.picker_wanted = not self.picker_wanted
        preferences().setValue("picker", self.picker_wanted)
        self.workspace.show_picker(self.picker_wanted)

    def send_to_focus(self, method: str) -> None:
        if run := getattr(QApplication.focusWidget(), method, None):
            run()

    def about(self) -> None:
        ask(self, f"{NAME} {VERSION}", ABOUT, "OK", icon=QMessageBox.Icon.Information)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if event.mimeData().hasUrls() or event.mimeData().hasText():
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        # Later, as the program that it came from waits until this returns.
        take = (
            partial(self.imports.from_file if is_sheet(paths[0]) else self.files.open_path, paths[0])
            if paths
            else partial(self.imports.from_text, event.mimeData().text())
        )
        QTimer.singleShot(0, self, take)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_close:
            self.files.once_safe(self._allow_closing)
        event.setAccepted(self._may_close)
        if self._may_close:
            remember_layout("window", self.saveGeometry())
            self.shut_down()
            self.autosave.finish()

    def _allow_closing(self) -> None:
        self._may_close = True
        QTimer.singleShot(0, self, self.close)  # after a save, no close event is under way any more

    def shut_down(self) -> None:
        for runner in self.findChildren(JobRunner):
            runner.shut_down()
