import numpy as np
from builders import chain, dim
from driver import LEFT, pixels_of
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication
from pytest import approx

from tolstudio.ui.base.appearance import theme


def test_callouts_are_typed_and_a_class_follows_its_nominal(user):
    user.press("Return")
    user.type("Bore\tØ25 H7\nShaft\t25\tg6\t-\n")
    assert (user.compared("Worst case", "Min"), user.compared("Worst case", "Max")) == ("0.00700", "0.04100")
    user.enter(user.page.editor.table, 0, "nominal", "40")
    assert user.project.dimensions[0].upper == 0.025


def test_a_pasted_stack_is_corrected_in_the_preview_and_is_one_undo_step(user):
    def correct(dialog):
        user.settle()
        assert "column B (Nominal): “TBD”" in dialog.status.text()
        assert not user.button("Import").isEnabled()
        user.click_cell(dialog.table, 3, 2)
        user.type("4\n")
        user.settle()
        user.click_cell(dialog.table, 4, 0)
        user.press("Space")
        user.choose(dialog.choosers[4], "Coefficient")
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


def test_position_with_its_bonus_becomes_two_rows(user):
    user.open(chain((1, dim("a", 5, 0.1))))
    with user.dialogs(lambda dialog: user.type("0,4\t10\t10.2\n")):
        user.pick(user.page.editor.geometric_menu, "Position at MMC")
    assert [d.name for d in user.project.dimensions] == ["a", "Position", "Position bonus"]
    assert user.compared("Worst case", "Max") == "5.4000"


def test_measured_parts_become_the_distribution(user):
    values = np.random.default_rng(0).normal(5.02, 0.01, 60).round(4)

    def paste(dialog):
        user.press("Ctrl+V")
        user.settle()
        assert f"Cpk {(5.1 - values.mean()) / 3 / values.std(ddof=1):.2f}" in dialog.summary.text()
        assert pixels_of(dialog.probability, theme().accent) > 200
        user.click("Use this shape")

    user.open(chain((1, dim("a", 5, 0.1))))
    QApplication.clipboard().setText(
        "No\tSize\n" + "".join(f"{n}\t{value}\n" for n, value in enumerate(values, 1))
    )
    with user.dialogs(paste):
        user.click("Measured parts…")
    assert float(user.compared("RSS", "σ")) == approx(values.std(ddof=1), abs=1e-6)
    with user.dialogs(lambda dialog: (user.settle(), user.click("Use the data itself"))):
        user.press("Ctrl+M")
    assert user.project.dimensions[0].distribution.values == tuple(values)
