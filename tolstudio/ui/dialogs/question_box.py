"""The questions that a file raises, each with its possible answers."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QWidget

from tolstudio.files.sheets.questions import Question
from tolstudio.ui.widgets.basics import Label, named


class QuestionBox(QWidget):
    answered = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._asked: list[Question] = []
        self.choosers: list[QComboBox] = []

    def ask(self, questions: Sequence[Question], answers: Mapping[str, str]) -> None:
        if list(questions) != self._asked:
            self._asked, self.choosers = list(questions), []
            while self._form.rowCount():
                self._form.removeRow(0)
            for question in questions:
                self.choosers.append(chooser := named(QComboBox(), question.text))
                chooser.addItems(["Choose…", *question.options.values()])
                chooser.activated.connect(partial(self._answer, question))
                self._form.addRow(Label(f"? {question.text}", "warn"), chooser)
        for question, chooser in zip(questions, self.choosers, strict=True):
            chooser.setCurrentText(question.options.get(answers.get(question.key, ""), "Choose…"))

    def _answer(self, question: Question, index: int) -> None:
        self.answered.emit(question.key, ["", *question.options][index])
