from tolstudio.files.examples import examples


def test_f1_opens_the_page_about_what_has_the_focus(user):
    user.open(examples()["clutch-loop"].load(), samples=200)
    user.press("Alt+3", "F1")
    manual = user.window.help.manual
    user.until(manual.isActiveWindow)
    assert manual.browser.toPlainText().startswith("Vector loops")
    user.press("Ctrl+F")
    user.type("gaussian copula\n")
    assert manual.browser.toPlainText().startswith("Methods")
    assert manual.browser.textCursor().selectedText() == "Gaussian copula"


def test_the_tutorial(user):
    user.click("New dimension chain")
    user.type("Housing\t50\t0.1\t+\nShoulder\t40\t0.1\t-\nSpacer\t9.7\t0.05\t-\n")
    user.press("Ctrl+L")
    user.type("0.1\t0.5\n")
    user.settle()
    assert "Fails by Worst case" in user.headline
    assert [float(user.compared(method, "Max")) for method in ("Worst case", "RSS")] == [0.55, 0.45]
