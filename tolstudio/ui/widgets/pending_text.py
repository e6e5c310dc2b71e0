"""Text that has been typed but is not yet in the project."""

from PySide6.QtWidgets import QApplication


def finish_typing() -> None:
    """Commit the text of the field or cell that is being edited, as leaving it would."""
    widget = QApplication.focusWidget()
    while widget:
        if commit := getattr(widget, "commit", None):
            commit()
            return
        widget = widget.parentWidget()
