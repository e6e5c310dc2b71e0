"""What every result panel is."""

from PySide6.QtWidgets import QWidget

from tolstudio.engine.analysis.results import RequirementResult
from tolstudio.ui.live import Live


class Panel(QWidget):
    title = ""
    tip = ""

    def __init__(self, live: Live) -> None:
        super().__init__()
        self.live, self.document = live, live.document

    def show_result(self, result: RequirementResult) -> None:
        """Called, while the panel is on screen, whenever the result changes."""
        raise NotImplementedError
