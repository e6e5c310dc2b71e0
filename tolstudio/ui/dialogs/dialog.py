"""A dialog that works on a thread."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QWidget

from tolstudio.ui.state.jobs import JobRunner


class WorkingDialog(QDialog):
    def __init__(self, parent: QWidget, title: str, size: QSize | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.runner = JobRunner(self)
        if size:
            self.resize((self.screen().availableSize() * 0.9).boundedTo(size))

    def run(self) -> bool:
        """Show it until it is answered, and say whether it was accepted. It is deleted afterwards."""
        accepted = bool(self.exec())
        self.runner.abandon()
        self.deleteLater()
        return accepted
