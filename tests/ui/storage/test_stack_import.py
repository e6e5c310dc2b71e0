from builders import dim
from driver import LEFT
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication


def test_a_pasted_stack_is_corrected_in_the_preview_and_is_one_undo_step(user):
    def correct(dialog):
        user.settle()
        assert "column B (Nominal): “TBD”" in dialog.status.text()
        assert not user.button("Import").isEnabled()
        user.click_cell(dialog.table, 2, 1)
        user.type("4\n")
        user.settle()
        user.click_cell(dialog.table, 3, 0)
        user.press("Space")
        user.settle()
        user.click_cell(dialog.table, 1, 4)
        user.choose(dialog.roles.choosers["columns"], "Coefficient")
        user.settle()
        user.choose(dialog.questions.choosers[0], "−0.02: the minus is understood")
        user.settle()
        user.click("Import")

    user.press("Return")
    QApplication.clipboard().setText(
        "Name\tNominal\tUpper\tLower\tWay\na\t9\t0.05\t0.02\t1\nb\tTBD\t0.2\t0.1\t-1\nc\t10\t2\t1\t1\n"
    )
    with user.dialogs(correct):
        user.press("Ctrl+V")
    assert (user.compared("Worst case", "Min"), user.compared("Worst case", "Max")) == ("4.7800", "5.1500")
    user.press("Ctrl+Z")
    assert not user.project.dimensions


def test_a_file_dropped_on_the_start_page(user, tmp_path):
    (tmp_path / "play.csv").write_text("Name;Maß\nGehäuse;2,5 ±0,01 in\n", "cp1252")
    data, copy, plain = QMimeData(), Qt.DropAction.CopyAction, Qt.KeyboardModifier.NoModifier
    data.setUrls([QUrl.fromLocalFile(str(tmp_path / "play.csv"))])
    with user.dialogs(lambda dialog: (user.settle(), user.click("Import"))):
        QApplication.sendEvent(user.window, QDragEnterEvent(QPointF(9, 9), copy, data, LEFT, plain))
        QApplication.sendEvent(user.window, QDropEvent(QPointF(9, 9), copy, data, LEFT, plain))
    assert (user.project.unit, user.project.dimensions) == ("in", (dim("Gehäuse", 2.5, 0.01),))
    assert user.window.isWindowModified()
