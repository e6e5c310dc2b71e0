import numpy as np
from PySide6.QtCore import QRectF

from tolstudio.graphics.chart_drawing import cropped


def test_a_cropped_line_keeps_its_course():
    x = np.array([-1e7, 50, 1e7])
    across, down = cropped(x, 20 + x / 2, QRectF(0, 0, 100, 100))
    np.testing.assert_allclose([across, down], [[-5, 50, 105], [17.5, 45, 72.5]])


def test_a_line_that_is_out_of_view_leaves_nothing():
    assert not len(cropped(np.array([200.0, 300]), np.array([0.0, 50]), QRectF(0, 0, 100, 100))[0])
