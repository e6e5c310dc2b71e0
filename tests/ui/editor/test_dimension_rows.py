def test_callouts_are_typed_and_a_class_follows_its_nominal(user):
    user.press("Return")
    user.type("Bore\tØ25 H7\nShaft\t25\tg6\t-\n")
    assert (user.compared("Worst case", "Min"), user.compared("Worst case", "Max")) == ("0.00700", "0.04100")
    user.enter(user.page.editor.table, 0, "nominal", "40")
    assert user.project.dimensions[0].upper == 0.025


def sizes(user):
    return [(d.nominal, d.upper, d.lower) for d in user.project.dimensions]


def test_fractions_and_sums_are_typed_and_a_single_limit_says_why_it_is_refused(user):
    user.press("Return")
    user.type("Slot\t1-1/2\t1/64\nKey\t=0.25+0.125\t=0.01/2\nBurr\t10 MAX\n")
    assert sizes(user)[:2] == [(1.5, 1 / 64, -1 / 64), (0.375, 0.005, -0.005)]
    assert "needs both limits" in user.project.dimensions[2].drafts["nominal"].cause
