"""What every page of the editor offers to the rest of the window."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from tolstudio.ui.editor.dimension_rows import DimensionRows
from tolstudio.ui.state.live import Live
from tolstudio.ui.widgets.basics import Message, sentence
from tolstudio.ui.widgets.sheet import Sheet


class Page(QWidget):
    selection_changed = Signal()

    has_results = True
    """Whether the results stay on screen under this page."""
    has_dimensions = False
    """Whether the distribution picker belongs beside this page."""

    def __init__(self, live: Live) -> None:
        super().__init__()
        self.live, self.document = live, live.document
        self._dimension_sheet: Sheet | None = None

    def select_dimensions_in(self, sheet: Sheet) -> None:
        self.has_dimensions, self._dimension_sheet = True, sheet
        sheet.rows_selected.connect(self.selection_changed)

    def focus_dimensions(self) -> None:
        (self._dimension_sheet or self).setFocus()

    def selected_dimensions(self) -> list[int]:
        sheet, project = self._dimension_sheet, self.document.project
        if sheet is None or not isinstance(sheet.rows, DimensionRows):
            return []
        rows = (row for row in sheet.selected_rows() if row < sheet.rows.count(project))
        indices = (sheet.rows.dimension_index(project, row) for row in rows)
        return list(dict.fromkeys(index for index in indices if index is not None))


class FaultLine(Message):
    """The first fault, or else the first caution, in some sections of the project."""

    def __init__(self, live: Live, *sections: str) -> None:
        super().__init__()
        self._live, self._sections = live, sections
        live.diagnosed.connect(self._refresh)

    def _refresh(self) -> None:
        diagnosis = self._live.diagnosis
        for mark, colour, found in (("✗", "fail", diagnosis.faults), ("⚠", "warn", diagnosis.cautions)):
            if faults := [
                fault
                for place, fault in found.items()
                if place.section in self._sections and place.field != "vectors"
            ]:
                more = f" ({len(faults) - 1} more marked)" if len(faults) > 1 else ""
                self.say(f"{mark} {sentence(str(faults[-1]))}{more}", colour)
                return
        self.say("")
