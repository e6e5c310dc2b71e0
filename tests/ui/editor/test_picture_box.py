from builders import chain, dim
from driver import pixels_of
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QImage

from tolstudio.files.project_file import from_bytes, to_bytes

STACK = chain((1, dim("<b>x</b>", 30, 0.3, description="<b>x</b>")), (-1, dim("=1+1", 20, 0.4)), min=9.2)


def test_a_picture_is_kept_shown_and_reported(user, tmp_path):
    image = QImage(60, 40, QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.magenta)
    image.save(str(tmp_path / "a.png"))
    user.open(STACK)
    with user.dialogs(tmp_path / "a.png"):
        user.pick(user.page.picture.menu, "Attach")
    (tmp_path / "a.png").unlink()
    user.open(from_bytes(to_bytes(user.project), "copy"))
    assert pixels_of(user.page, "magenta") > 2000
    with user.dialogs(tmp_path / "r.html"):
        user.press("Ctrl+Shift+E")
    assert "The assembly" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_a_file_that_is_no_picture(user, tmp_path):
    (tmp_path / "a.png").write_text("words")
    user.open(STACK)
    with user.dialogs(tmp_path / "a.png", "OK") as seen:
        user.pick(user.page.picture.menu, "Attach")
    assert "not attached" in seen[1]
    assert not user.project.requirements[0].picture


def test_a_picture_takes_no_width_from_the_table(user):
    user.press("Ctrl+N")
    image = QImage(600, 300, QImage.Format.Format_RGB32)
    image.fill(0)
    QGuiApplication.clipboard().setImage(image)
    for kind in ("Add Chain", "Add Formula"):
        user.menu("Model", kind)
        user.settle()
        width = user.page.editor.table.width()
        user.pick(user.page.picture.menu, "Paste")
        user.until(user.page.picture.isVisible)
        user.settle()
        assert user.page.editor.table.width() == width
