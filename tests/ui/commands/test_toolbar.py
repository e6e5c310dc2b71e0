from tolstudio.files.examples import examples


def test_the_toolbar_shares_the_menus_row_only_in_a_short_window(user):
    user.open(examples()["crankcase"].load(), samples=200)
    window = user.window
    for size, shared in (((1366, 730), True), ((1900, 1000), False), ((1366, 730), True)):
        window.resize(*size)
        user.qtbot.wait(20)
        assert (window.centralWidget().y() < window.menuBar().height() + 5) == shared
        assert window.finder.isVisible()
    user.press("Ctrl+W")
    assert not window.toolbar.isVisible()


def test_undo_takes_back_the_text_being_typed_and_redo_returns_it(user):
    user.press("Ctrl+N")
    user.type("Housing\t50\t0.1\n")
    user.click_cell(user.page.editor.table, 0, "nominal")
    user.type("60")
    user.click("Undo", user.window.toolbar)
    assert (user.project.dimensions[0].nominal, user.project.dimensions[0].upper) == (50, 0.1)
    user.click("Redo", user.window.toolbar)
    assert user.project.dimensions[0].nominal == 60


def test_a_page_s_button_first_enters_the_text_being_typed(user):
    user.open(examples()["four-bar"].load(), samples=200)
    user.menu("Model", "Loops")
    user.page.name.setFocus()
    user.press("Ctrl+A")
    user.type("linkage")
    user.click("New loop")
    assert [loop.name for loop in user.project.loops] == ["linkage", "loop"]
