import csv
from xml.etree import ElementTree

from builders import chain, dim
from driver import pixels_of
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QLabel, QWidget

from tolstudio.files.project_file import from_bytes, to_bytes

STACK = chain((1, dim("<b>x</b>", 30, 0.3, description="<b>x</b>")), (-1, dim("=1+1", 20, 0.4)), min=9.2)


def test_a_picture_is_kept_shown_and_reported(user, tmp_path):
    image = QImage(60, 40, QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.magenta)
    image.save(str(tmp_path / "a.png"))
    user.open(STACK)
    with user.dialogs(tmp_path / "a.png"):
        user.pick(user.page.picture.menu, "Attach")
    (tmp_path / "a.png").unlink()
    user.open(from_bytes(to_bytes(user.project), "copy"))
    assert pixels_of(user.page, "magenta") > 2000
    with user.dialogs(tmp_path / "r.html"):
        user.press("Ctrl+Shift+E")
    assert "The assembly" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_a_file_that_is_no_picture(user, tmp_path):
    (tmp_path / "a.png").write_text("words")
    user.open(STACK)
    with user.dialogs(tmp_path / "a.png", "OK") as seen:
        user.pick(user.page.picture.menu, "Attach")
    assert "not attached" in seen[1]
    assert not user.project.requirements[0].picture


def test_a_report_is_a_pdf_unless_told_otherwise(user, tmp_path):
    user.open(STACK)
    with user.dialogs(tmp_path / "r"):
        user.menu("File", "Export")
    assert (tmp_path / "r.pdf").read_bytes().startswith(b"%PDF")


def test_a_plot_is_copied_and_saved(user, tmp_path):
    user.open(STACK)
    user.panel("Contributors")
    user.menu("Edit", "Copy Plot")
    user.settle()
    assert QGuiApplication.clipboard().image().width() >= 1280
    for name in ("p.svg", "p.png"):
        with user.dialogs(tmp_path / name):
            user.menu("File", "Save Plot")
    assert {"<b>x</b>", "=1+1"} <= {
        text.strip() for text in ElementTree.parse(tmp_path / "p.svg").getroot().itertext()
    }
    assert not QImage(str(tmp_path / "p.png")).isNull()


def test_no_label_or_tooltip_takes_a_name_for_markup(user):
    user.open(STACK.replace(title="<b>x</b>", requirements=[STACK.requirements[0].replace(name="<b>x</b>")]))
    labels = set()
    for keys in (*(f"Ctrl+{n}" for n in range(1, 7)), *(f"Alt+{n}" for n in range(1, 7))):
        user.press(keys)
        user.settle()
        labels |= {label for label in user.window.findChildren(QLabel) if "<b>x" in label.text()}
        assert not [w for w in user.window.findChildren(QWidget) if "<b>x" in w.toolTip()]
    assert {label.textFormat() for label in labels} == {Qt.TextFormat.PlainText}


def test_the_comparison_copies_as_numbers(user):
    user.open(STACK)
    user.panel("Compare").table.setFocus()
    user.press("Ctrl+C")
    rows = {
        row["Method"]: row
        for row in csv.DictReader(QGuiApplication.clipboard().text().splitlines(), dialect="excel-tab")
    }
    assert (rows["Worst case"]["Verdict"], float(rows["RSS"]["Max"])) == ("Passes", 10.5)
    assert abs(float(rows["Monte Carlo"]["Mean"]) - 10) < 4 * float(rows["Monte Carlo"]["± Mean"])


def test_opening_an_exported_workbook_makes_a_new_project(user, tmp_path):
    def accept(dialog):
        user.settle()
        user.click("Import")

    user.open(STACK)
    with user.dialogs(tmp_path / "r.xlsx"):
        user.press("Ctrl+Shift+E")
    with user.dialogs(tmp_path / "r.xlsx", accept):
        user.press("Ctrl+O")
    assert (user.project.dimensions, user.project.requirements) == (STACK.dimensions, STACK.requirements)
    assert user.window.isWindowModified()
