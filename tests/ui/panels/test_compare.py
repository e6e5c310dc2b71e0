import csv

from builders import CLUTCH, chain, dim
from PySide6.QtGui import QGuiApplication

STACK = chain((1, dim("<b>x</b>", 30, 0.3, description="<b>x</b>")), (-1, dim("=1+1", 20, 0.4)), min=9.2)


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


def test_the_sizes_at_the_worst_case_are_shown_and_copied(user):
    user.open(CLUTCH)
    panel = user.panel("Compare")
    assert panel.table.comparison.rows[0].title == "Worst case (proven)"
    user.click(panel.sizes_button)
    panel.sizes.setFocus()
    user.press("Ctrl+C")
    assert "a\tmm\t27.695\tupper limit\t27.595\tlower limit" in QGuiApplication.clipboard().text()
    user.click(panel.sizes_button)
    assert panel.table.isVisible() and not panel.sizes.isVisible()
