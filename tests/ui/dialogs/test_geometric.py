import pytest
from builders import chain, dim
from PySide6.QtWidgets import QWidget
from pytest import approx

from tolstudio.present.frames import frame_text


def add(user, title, *steps):
    """Each step is a field of the dialog with the text to type in it, or to choose."""

    def answer(dialog):
        fill(user, dialog, steps)
        user.click("Add", dialog)

    with user.dialogs(answer):
        user.pick(user.page.editor.geometric_menu, title)


def fill(user, dialog, steps):
    for name, text in steps:
        field = next(w for w in dialog.findChildren(QWidget) if w.accessibleName() == name)
        assert field.isVisible()
        (user.choose if hasattr(field, "findText") else user.fill)(field, text)


def worst(user):
    return [float(user.compared("Worst case", end).replace("−", "-")) for end in ("Min", "Max")]


MMC = ("Zone", "0,4"), ("Material condition", "MMC"), ("Feature size: callout", "10 +0.2/0")


def test_a_position_follows_its_size_and_reopens_for_editing(user):
    user.open(chain((1, dim("a", 5, 0.1))))
    add(user, "Position", *MMC, ("Primary datum", "a"))
    assert frame_text(user.project.dimensions[-1], "mm") == "Position | Ø0.4 (M) | A"
    assert worst(user) == [4.6, 5.4]  # 0.1 + (0.4 + 0.2)/2
    before = user.project

    def edit(dialog):
        fill(user, dialog, [("Zone", "0"), ("Feature size: callout", "10 +0.3/0")])
        assert "wherever it is used" in dialog.outcome.text()
        user.click("Apply", dialog)

    user.click_cell(user.page.editor.table, 1, "tolerance")
    with user.dialogs(edit):
        user.press("F2")
    assert worst(user) == [4.75, 5.25]
    assert user.page.editor.canvas.drawing.words(1)[1] == "0 ± ½ bonus"
    user.press("Ctrl+Z")
    assert user.project == before
    user.click("Remove")
    assert [each.name for each in user.project.dimensions] == ["a"]


@pytest.mark.parametrize(
    ("title", "steps", "ends"),
    [
        ("Profile", [("Zone", "0.4"), ("Unequal part", "0.1")], [4.7, 5.1]),
        ("Runout", [("Zone", "0.05")], [4.975, 5.025]),
        ("Perp", [("Zone", "0.1"), ("Feature length (mm)", "20"), ("Lever arm (mm)", "50")], [4.75, 5.25]),
        ("Tilt", [("Zone", "45"), ("Lever arm (mm)", "2")], [3, 7]),
        (
            "Float",
            [
                ("Hole: callout", "6.6 ±0.2"),
                ("Fastener: callout", "6"),
                ("The part sits", "Pushed to the − side"),
            ],
            [4.6, 4.8],
        ),
    ],
)
def test_what_each_kind_adds(user, title, steps, ends):
    user.open(chain((1, dim("a", 5, 0))))
    add(user, title, *steps)
    assert worst(user) == approx(ends)


@pytest.mark.parametrize("modifier", ["MMC", "LMC"])
def test_a_simultaneous_requirement_cancels_its_datum_shift(user, modifier):
    user.open(chain((1, dim("a", 5, 0))))
    frame = ("Zone", "0.2"), ("Primary datum", "B"), ("Primary datum’s modifier", modifier)
    add(user, "Position", *frame, ("Datum size: callout", "8 +0.3/0"))
    assert worst(user) == [4.75, 5.25]
    back = ("Direction", "−  From the feature to the datums")
    add(user, "Position", *frame, ("Datum size: dimension", "Datum B size"), back)
    assert worst(user) == [4.8, 5.2]


def test_a_diameter_is_taken_to_its_edge(user):
    user.open(chain((1, dim("a", 20, 0.1)), (-1, dim("b", 10, 0.2))))
    user.click_cell(user.page.editor.table, 1)
    user.click("Diameter to edge")
    assert worst(user) == [14.8, 15.2]
    user.enter(user.page.editor.table, 0, "direction", "r")
    assert worst(user) == [4.85, 5.15]
