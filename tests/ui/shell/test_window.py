import subprocess
import sys

from driver import pixels_of
from PySide6.QtWidgets import QToolButton

from tolstudio.graphics.theme import DARK

BUILD_THE_WINDOW = """
import sys
from PySide6.QtWidgets import QApplication
from tolstudio.ui.application import MainWindow
application = QApplication([])
window = MainWindow()
print(*(name for name in ("numba", "pyqtgraph", "qtawesome", "scipy") if name in sys.modules))
"""


def test_the_first_paint_waits_for_no_heavy_import():
    run = subprocess.run([sys.executable, "-c", BUILD_THE_WINDOW], capture_output=True, text=True, check=True)
    assert run.stdout.split() == []


def test_the_file_dialog_s_arrows_show_in_the_dark(user):
    def inspect(dialog):
        light.append(pixels_of(dialog.findChild(QToolButton, "toParentButton"), DARK.muted, 40))
        dialog.reject()

    light = []
    user.menu("View", "Dark")
    with user.dialogs(inspect):
        user.press("Ctrl+O")
    user.menu("View", "Follow")
    assert light[0] > 10
