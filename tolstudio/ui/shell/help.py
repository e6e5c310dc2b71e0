"""What the Help menu opens."""

from collections.abc import Callable
from functools import cached_property

from PySide6.QtWidgets import QMessageBox, QWidget

from tolstudio.ui.dialogs.manual import Manual
from tolstudio.ui.widgets.basics import ask
from tolstudio.version import NAME, VERSION

TUTORIAL = "tutorial.md"
ABOUT = (
    "Tolerance analysis and allocation for mechanical assemblies. It works offline.\n\n"
    "Free software under the MIT licence. It uses Qt and PySide6, "
    "copyright The Qt Company Ltd and others, under "
    "the GNU Lesser General Public License, version 3. "
    "A stand-alone build has all notices in its licences folder."
)


class Help:
    """`topic` gives the manual's page about what the user is working on."""

    def __init__(self, window: QWidget, topic: Callable[[], str]) -> None:
        self._window, self._topic = window, topic

    @cached_property
    def manual(self) -> Manual:
        return Manual(self._window)

    def open_topic(self) -> None:
        self.manual.open_at(self._topic())

    def open_tutorial(self) -> None:
        self.manual.open_at(TUTORIAL)

    def about(self) -> None:
        ask(self._window, f"{NAME} {VERSION}", ABOUT, "OK", icon=QMessageBox.Icon.Information)
