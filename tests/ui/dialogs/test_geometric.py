from builders import chain, dim


def test_position_with_its_bonus_becomes_two_rows(user):
    user.open(chain((1, dim("a", 5, 0.1))))
    with user.dialogs(lambda dialog: user.type("0,4\t10\t10.2\n")):
        user.pick(user.page.editor.geometric_menu, "Position at MMC")
    assert [d.name for d in user.project.dimensions] == ["a", "Position", "Position bonus"]
    assert user.compared("Worst case", "Max") == "5.4000"
