from builders import chain, dim, formula

from tolstudio import Link, Requirement, analyze
from tolstudio.engine.analysis.baselines import with_baseline

STACK = chain((1, dim("A", 30, 0.3)), (-1, dim("B", 20, 0.4)), min=9.2, max=10.9)


def test_the_matrix_shows_what_drives_what(user):
    other = Requirement(name="z", chain=[Link(dimension="B")])
    user.open(STACK.replace(requirements=[*STACK.requirements, other]))
    user.press("Alt+0")
    model = user.page.matrix.model()
    cells = [[model.index(row, column).data() or "" for column in range(3)] for row in range(2)]
    assert cells == [["A", "36.0%", ""], ["B", "64.0%", "100.0%"]]


def test_a_part_without_a_slope_gets_its_share_in_the_matrix_and_the_panel(user):
    user.open(formula("a + b^2", dim("a", 0, 3), dim("b", 0, 3), max=16))  # Var a = 1, and Var b² = 2
    panel = user.panel("Contributors")
    assert "would give “b” only 0%" in panel.explanation.text()
    assert "“b” off either way" in panel.drivers.text()
    user.press("Alt+0")
    assert user.page.matrix.model().index(1, 1).data() in ("66%", "67%")


def test_the_overall_rate_is_shown_beside_the_baselines(user):
    before = chain((1, dim("A", 0, 3)), max=2)
    found = analyze(before, methods=["tail"])
    pinned = with_baseline(before, "Old", found.requirements, found.overall)
    user.open(pinned.replace(requirements=[before.requirements[0].replace(max=3)]))
    user.press("Alt+0")
    assert user.page.overall.text() == (
        "Overall, 1350 ppm of assemblies miss a limit: a yield of 99.865%. The baseline “Old” had 22750 ppm."
    )


def test_several_requirements_show_their_overall_rate_under_their_list(user):
    other = Requirement(name="z", chain=[Link(dimension="B")], max=3)
    project = chain((1, dim("A", 0, 3)), max=3)
    user.open(
        project.replace(
            dimensions=[*project.dimensions, dim("B", 0, 3)], requirements=[*project.requirements, other]
        )
    )
    line = user.window.workspace.navigator.overall
    assert line.isVisible()
    assert line.text() == "Overall rejects\n2698 ppm\nYield 99.730%"  # 1 − Φ(3)²
