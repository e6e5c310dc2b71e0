from builders import chain, dim

STACK = chain((1, dim("<b>x</b>", 30, 0.3, description="<b>x</b>")), (-1, dim("=1+1", 20, 0.4)), min=9.2)


def test_a_report_is_a_pdf_unless_told_otherwise(user, tmp_path):
    user.open(STACK)
    with user.dialogs(tmp_path / "r"):
        user.menu("File", "Export")
    assert (tmp_path / "r.pdf").read_bytes().startswith(b"%PDF")


def test_opening_an_exported_workbook_makes_a_new_project(user, tmp_path):
    def accept(dialog):
        user.settle()
        user.click("Import")

    user.open(STACK)
    with user.dialogs(tmp_path / "r.xlsx"):
        user.press("Ctrl+Shift+E")
    with user.dialogs(tmp_path / "r.xlsx", accept):
        user.press("Ctrl+O")
    assert (user.project.dimensions, user.project.requirements) == (STACK.dimensions, STACK.requirements)
    assert user.window.isWindowModified()
