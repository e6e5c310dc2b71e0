from builders import chain, dim

from tolstudio import Link, Requirement

STACK = chain((1, dim("A", 30, 0.3)), (-1, dim("B", 20, 0.4)), min=9.2, max=10.9)


def test_the_overview_shows_what_drives_what(user):
    other = Requirement(name="z", chain=[Link(dimension="B")])
    user.open(STACK.replace(requirements=[*STACK.requirements, other]))
    user.press("Alt+5")
    model = user.page.table.model()
    cells = [[model.index(row, column).data() or "" for column in range(3)] for row in range(2)]
    assert cells == [["A", "36.0%", ""], ["B", "64.0%", "100.0%"]]
