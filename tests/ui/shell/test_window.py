import subprocess
import sys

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
