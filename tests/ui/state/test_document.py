import os
import random

import pytest
from builders import chain, dim
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from tolstudio import Project
from tolstudio.files.project_file import from_bytes, to_bytes

STACK = chain((1, dim("A", 30, 0.3)), (-1, dim("B", 20, 0.4)), min=9.2)

TEXTS = [
    "1",
    "0,5",
    "-2",
    "A",
    "B",
    "x",
    "H7",
    "25 g6",
    "+.1/-0",
    "in",
    "oops(",
    "u",
    "A*B",
    "q = ?3",
    "1e30",
    "0",
]

KEYS = [
    "Ins",
    "Ctrl+Del",
    "Alt+Up",
    "Alt+Down",
    "Ctrl+R",
    "Del",
    "Ctrl+C",
    "Ctrl+Z",
    "Ctrl+Shift+C",
    "Ctrl+Shift+F",
]

MOVES = [
    "Tab",
    "Right",
    "Left",
    "Down",
    "Up",
    "Shift+Down",
    *(f"Alt+{n}" for n in range(1, 6)),
    "Ctrl+L",
    "Ctrl+6",
]


def test_an_edit_past_a_limit_is_refused(user):
    with user.dialogs("OK") as seen:
        user.window.document.edit("Add", Project(equations=["x"] * 201))
    assert "the limit is 200" in seen[0]
    assert not user.project.equations


@pytest.mark.parametrize("seed", range(int(os.environ.get("TOLSTUDIO_EDIT_SERIES", 4))))
def test_any_series_of_edits_can_be_saved_undone_and_redone(user, seed):
    rng, history = random.Random(seed), user.window.document.history
    user.open(STACK, samples=200)
    start = to_bytes(user.project)
    canceller = QTimer(user.window, interval=20)  # some edits ask first
    canceller.timeout.connect(lambda: (dialog := QApplication.activeModalWidget()) and dialog.reject())
    canceller.start()
    for _ in range(50):
        if rng.random() < 0.5:
            user.type(rng.choice(TEXTS) + rng.choice("\t\n"))
        user.press(rng.choice(rng.choice([KEYS, MOVES, MOVES])))
        if rng.random() < 0.15:
            user.settle()
    user.press("Esc", "Alt+1")
    end, steps = user.project, history.index()
    assert from_bytes(to_bytes(end), "it") == end
    user.press(*["Ctrl+Z"] * steps)
    assert steps
    assert to_bytes(user.project) == start
    user.press(*["Ctrl+Y"] * steps)
    assert user.project == end
