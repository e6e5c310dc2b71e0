"""Asking for the numbers of a geometric contributor."""

from PySide6.QtWidgets import QFormLayout, QLabel, QLineEdit, QWidget

from tolstudio.engine.faults import InputError
from tolstudio.engine.model import names
from tolstudio.engine.model.project import Dimension, Project
from tolstudio.engine.model.units import symbol
from tolstudio.engine.numbers import read_number
from tolstudio.engine.standards.callout import deviations_text
from tolstudio.engine.standards.geometric import CONTRIBUTORS
from tolstudio.graphics.symbols import symbol_icon
from tolstudio.ui.base.appearance import theme
from tolstudio.ui.dialogs.dialog import WorkingDialog
from tolstudio.ui.widgets.basics import Label, button, column, hint, labelled, row, sentence


class GeometricDialog(WorkingDialog):
    def __init__(self, parent: QWidget, key: str, project: Project) -> None:
        self._contributor = contributor = CONTRIBUTORS[key]
        super().__init__(parent, f"Add {contributor.title}")
        self._taken = set(names.defined_names(project))
        self.rows: list[Dimension] = []
        self._name = QLineEdit(
            names.fresh_name(contributor.title.split(" at ")[0], self._taken, numbered=False)
        )
        self._numbers = [QLineEdit() for _ in contributor.inputs]
        form, picture = QFormLayout(), QLabel()
        labels = ("Name", *(f"{label} ({symbol(project.unit)})" for label in contributor.inputs))
        for label, field in zip(labels, (self._name, *self._numbers), strict=True):
            form.addRow(labelled(label, field), field)
            field.textChanged.connect(self._follow)
        picture.setPixmap(symbol_icon(key, theme()).pixmap(44, 44))
        self._outcome, self._add = Label(wrap=True), button("Add", self.accept)
        self._outcome.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self._add.setDefault(True)
        top = row(picture, (hint(contributor.explanation), 1), spacing=12)
        self.setLayout(
            column(
                top,
                form,
                self._outcome,
                row(None, self._add, button("Cancel", self.reject)),
                margin=12,
                spacing=10,
            )
        )
        self.setMinimumWidth(440)
        self._numbers[0].setFocus()
        self._follow()

    def _follow(self) -> None:
        self.rows = []
        try:
            if all(field.text().strip() for field in (self._name, *self._numbers)):
                numbers = [read_number(field.text().lstrip("Øø⌀ ")) for field in self._numbers]
                rows = self._contributor.rows(self._name.text().strip(), *numbers)
                if min(numbers) < 0 or any(dimension.name in self._taken for dimension in rows):
                    raise InputError(
                        "a number is negative" if min(numbers) < 0 else "that name is already in use"
                    )
                self.rows = rows
            self._outcome.say(
                "\n".join(f"{d.name}: 0 {deviations_text(d.upper, d.lower)}" for d in self.rows), "text"
            )
        except InputError as error:
            self._outcome.say(f"✗ {sentence(str(error))}", "fail")
        self._add.setEnabled(bool(self.rows))
