from driver import LEFT, pixels_of
from PySide6.QtTest import QTest

from tolstudio.files.examples import examples
from tolstudio.ui.base.appearance import theme


def test_build_the_clutch_loop_from_an_empty_project(user):
    user.click("New vector loop")
    page = user.page
    user.type("a = 27.645 ±0.05\t90\tP\n")
    user.type("b = ?5\t-90\nc = 11.43 +/-0.01\t90\nc\t-phi1 = ?5\ne\t-180\n")
    user.click("A dimension")
    user.type("50.8\t0.0125\n")
    user.fill(page.closing, "90 + phi2")
    assert page.count.text() == "3 equations, 2 unknowns: they must be equal"
    user.click("An unknown")
    assert page.count.text() == "3 equations, 3 unknowns"
    user.pick(page.outputs_menu, "phi1")
    user.type("6.4184\t7.6184\t")
    assert user.compared("SOTA", "Mean") == "7.0150"
    assert user.workspace.results.nominal.text() == "phi1: nominal 7.0184°"


def test_the_drawing_shows_selection_scatter_and_a_gap(user):
    user.open(examples()["clutch-loop"].load())
    user.press("Alt+3")
    page = user.page
    QTest.mouseClick(page.canvas, LEFT, pos=page.canvas.drawing().middle_of(1).toPoint())
    assert page.vectors.selected_rows() == [1]
    user.click_cell(page.vectors, 4)
    assert page.canvas.selected == [4]
    before = pixels_of(page.canvas, "#1fa59a", 25)
    user.click("Show scatter")
    assert pixels_of(page.canvas, "#1fa59a", 25) > before + 50
    assert pixels_of(page.canvas, theme().fail) == 0
    user.enter(page.dimensions, 0, "nominal", "32")
    user.settle()
    assert pixels_of(page.canvas, theme().fail) > 20
