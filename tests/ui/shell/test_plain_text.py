from builders import chain, dim
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget

STACK = chain((1, dim("<b>x</b>", 30, 0.3, description="<b>x</b>")), (-1, dim("=1+1", 20, 0.4)), min=9.2)


def test_no_label_or_tooltip_takes_a_name_for_markup(user):
    user.open(STACK.replace(title="<b>x</b>", requirements=[STACK.requirements[0].replace(name="<b>x</b>")]))
    labels = set()
    for keys in (*(f"Ctrl+{n}" for n in range(1, 7)), *(f"Alt+{n}" for n in range(6))):
        user.press(keys)
        user.settle()
        labels |= {label for label in user.window.findChildren(QLabel) if "<b>x" in label.text()}
        assert not [w for w in user.window.findChildren(QWidget) if "<b>x" in w.toolTip()]
    assert {label.textFormat() for label in labels} == {Qt.TextFormat.PlainText}
