def test_callouts_are_typed_and_a_class_follows_its_nominal(user):
    user.press("Return")
    user.type("Bore\tØ25 H7\nShaft\t25\tg6\t-\n")
    assert (user.compared("Worst case", "Min"), user.compared("Worst case", "Max")) == ("0.00700", "0.04100")
    user.enter(user.page.editor.table, 0, "nominal", "40")
    assert user.project.dimensions[0].upper == 0.025
