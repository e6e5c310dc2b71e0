from builders import chain, dim
from PySide6.QtCore import Qt

STACK = chain((1, dim("Housing", 50, 0.4)), (-1, dim("Shaft", 30, 0.3)), (-1, dim("Cap", 19, 0)), min=0)


def test_the_picker_changes_all_selected_rows(user):
    user.open(STACK)
    picker = user.workspace.picker
    user.click_cell(user.page.editor.table, 0)
    user.click_cell(user.page.editor.table, 1, 0, Qt.KeyboardModifier.ShiftModifier)
    user.click_cell(picker.gallery, 3)
    user.fill(picker.dials[0][1].number, "0,25")
    user.fill(picker.shift.number, "1")
    assert [getattr(d.distribution, "k", None) for d in user.project.dimensions] == [0.25, 0.25, None]
    assert user.compared("Mean shift", "Min") == "0.3000"  # with η = 1 it is the worst case


def test_on_the_empty_last_row_the_picker_sets_the_row_just_typed(user):
    user.press("Return")
    user.type("Housing\t50\t0.4\nShaft\t49\t0.3\n")
    user.click_cell(user.workspace.picker.gallery, 1)
    assert [d.distribution.type for d in user.project.dimensions] == ["normal", "uniform"]
