from builders import chain, dim, formula
from pytest import approx

import tolstudio

STACK = chain(
    (1, dim("Housing", 60, 0.1)),
    (-1, dim("Shaft", 40, 0.1)),
    (-1, dim("Bearing", 19, 0.05)),
    min=0.75,
    max=1.25,
)


def in_wizard(user, steps):
    with user.dialogs(steps):
        user.press("Ctrl+T")


def go_on(user, wizard, title):
    user.click("Next")
    user.settle()
    assert wizard.page.title == title
    return wizard.page


def test_the_whole_fuzzy_path_applies_saves_and_reopens(user, tmp_path):
    def fill_in(wizard):
        user.choose(wizard.page.method, "Fuzzy evaluation")
        page = go_on(user, wizard, "Parts")
        user.enter(page.parts, 2, "state", "Fi")
        user.enter(page.parts, 0, "max", "0,15")
        page = go_on(user, wizard, "Factors")
        user.enter(page.factors, 4, "name", "Finish")
        user.click_cell(page.factors, 4)
        user.enter(page.grades, 1, "9", "40")
        page = go_on(user, wizard, "Memberships")
        before = float(page.parts.model().index(0, 1).data())
        user.choose(page.boxes[1].grade, "Intricate")
        user.settle()
        assert float(page.parts.model().index(0, 1).data()) > before
        user.fill(page.boxes[3].dials[0].number, "0.9")
        with user.dialogs(lambda dialog: (user.type("75\n"), user.click("Done"))):
            user.click("Preferences…", page.boxes[2])
        page = go_on(user, wizard, "Importance")
        user.choose(page.origin, "Rank example parts (conjoint analysis)")
        user.until(lambda: "order they came in" in page.message.text())
        user.click_cell(page.cards, 0)
        user.press("Alt+End", "Alt+Up")
        user.click("Add expert")
        user.choose(page.way, "Rate")
        user.enter(page.ratings, 0, "rating", "9")
        page = go_on(user, wizard, "Quality loss")
        user.type("y\t\t\t0.2\t8\n")
        user.click("Back")
        go_on(user, wizard, "Quality loss")
        page = go_on(user, wizard, "Result")
        assert page.validation.rowCount() == 4
        assert page.loss.columnCount() == 3
        user.click("Apply")

    user.open(STACK)
    in_wizard(user, fill_in)
    assert user.project.dimensions[:2] != STACK.dimensions[:2]
    assert user.project.dimensions[2].half_width == 0.05
    assert user.headline.startswith("✓")
    with user.dialogs(tmp_path / "a.tolproj"):
        user.press("Ctrl+S")
    user.press("Ctrl+Z")
    assert user.project.dimensions == STACK.dimensions
    user.press("Ctrl+Y", "Ctrl+N")
    with user.dialogs(tmp_path / "a.tolproj"):
        user.press("Ctrl+O")

    def find_again(wizard):
        def shown(table, row, column):
            return table.model().index(row, column).data()

        assert wizard.page.method.currentText() == "Fuzzy evaluation"
        page = go_on(user, wizard, "Parts")
        assert (shown(page.parts, 2, 1), shown(page.parts, 0, 4)) == ("Fixed", "0.15")
        page = go_on(user, wizard, "Factors")
        user.click_cell(page.factors, 4)
        assert (shown(page.factors, 4, 0), shown(page.grades, 1, 10)) == ("Finish", "40")
        page = go_on(user, wizard, "Memberships")
        assert [box.grade.currentText() for box in page.boxes[:3]] == [
            "From the nominal",
            "Intricate",
            "From preferences",
        ]
        assert page.boxes[3].dials[0].number.value() == 0.9
        assert user.project.allocation.dimensions["Housing"].preferences["Material"][0][1] == 75
        page = go_on(user, wizard, "Importance")
        assert user.project.allocation.fce.conjoint.experts[0].ranks[0] == 2
        user.choose(page.expert, "Expert 2 of 2")
        assert (page.way.currentText(), shown(page.ratings, 0, 5)) == ("Rate", "9")
        page = go_on(user, wizard, "Quality loss")
        assert [shown(page.table, 0, column) for column in (3, 4, 5)] == ["0.2", "8", "200"]
        user.click("Close")

    in_wizard(user, find_again)
    assert user.project == tolstudio.load(tmp_path / "a.tolproj")


def test_a_curve_is_fitted_to_prices_and_the_result_rounded(user):
    def steps(wizard):
        page = go_on(user, wizard, "Parts")
        user.click_cell(page.prices, 0)
        user.type("0.05\t11\n0.25\t3\n")
        user.click("Fit to prices")
        user.settle()
        cost = user.project.allocation.dimensions["Housing"].cost
        assert (cost.a, cost.b) == approx((1, 0.5))
        go_on(user, wizard, "Quality loss")
        page = go_on(user, wizard, "Result")
        user.choose(page.rounding, "Two digits")
        user.settle()
        user.click("Apply")

    user.open(STACK)
    in_wizard(user, steps)
    # T ∝ √b gives 0.1418, 0.0634 and 0.0448.
    assert [d.half_width for d in user.project.dimensions] == [0.14, 0.064, 0.045]


def test_a_rule_skips_pages_and_an_impossible_goal_cannot_be_applied(user):
    def steps(wizard):
        user.choose(wizard.page.method, "Equal")
        user.enter(go_on(user, wizard, "Parts").parts, 0, "min", "0.3")
        page = go_on(user, wizard, "Result")
        assert "cannot be met" in page.message.text()
        assert not user.button("Apply").isEnabled()
        user.click("Close")

    user.open(STACK)
    in_wizard(user, steps)
    user.press(*["Ctrl+Z"] * 8)
    assert user.project.allocation is None


def test_a_rule_that_misleads_says_so_and_one_click_mends_it(user):
    def steps(wizard):
        go_on(user, wizard, "Parts")
        page = go_on(user, wizard, "Result")
        assert page.summary.text().startswith("⚠ RSS misleads")
        user.click("Stack by Reject rate, with a target of 2700 ppm")
        user.until(lambda: page.result and page.result.verification)
        assert page.summary.text().startswith("Equal, stacked by Reject rate")
        assert not page.restack.isVisible()
        user.click("Apply")

    gaps = formula("min(0.15 - a, 0.16 - c)", dim("a", 0, 0.01), dim("c", 0, 0.05), min=0, check="rss")
    allocation = {"method": "equal", "stacking": "rss", "dimensions": {"c": {"max": 1}}}
    user.open(gaps.replace(allocation=allocation))
    in_wizard(user, steps)
    assert user.project.dimensions[1].half_width == approx(0.48 / 2.782, rel=0.01)  # Φ(−2.782) = 2700 ppm


def test_a_cpk_target_is_typed_and_met(user):
    def steps(wizard):
        user.choose(wizard.page.method, "Equal")
        user.choose(wizard.page.stacking, "Cpk")
        user.enter(wizard.page.limits, 0, "target_cpk", "1.33")
        go_on(user, wizard, "Parts")
        go_on(user, wizard, "Result")
        user.click("Apply")

    user.open(STACK)
    in_wizard(user, steps)
    assert [d.half_width for d in user.project.dimensions] == [0.11, 0.11, 0.1]  # 0.25/1.33/√3 = 0.1085
