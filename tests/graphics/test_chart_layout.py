from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QRectF

from tolstudio.graphics.chart_layout import ChartLayout
from tolstudio.graphics.rendering import print_font
from tolstudio.present.chart import Axis, Chart, ReferenceLine, Series


@pytest.mark.parametrize("vertical", [True, False])
@pytest.mark.parametrize("width", [280, 900])
def test_no_label_covers_another_or_leaves_the_area(qapp, width, vertical):
    axis, area = Axis("Gap (mm)", 1000.0001, 1000.0009), QRectF(10, 20, width, 260)
    series = tuple(Series("line", np.zeros(2), np.zeros(2), "text", f"Method {n}") for n in range(5))
    lines = tuple(ReferenceLine(1000.0005 + n * 1e-6, "limit", vertical=vertical) for n in (0, 1, 2, 1000))
    layout = ChartLayout(Chart(axis, axis, series, lines), area, print_font())
    assert [line for line, _, _ in layout.references] == list(lines[:3])
    boxes = [box for box, _ in (*layout.legend, *layout.x_labels, *layout.y_labels, layout.x_title)]
    boxes += [box for _, _, box in layout.references]
    assert all(area.contains(box) for box in boxes)
    inked = [box.adjusted(1, 3, -1, -3) for box in boxes]  # without the space around a line of digits
    assert not [(one, other) for one, other in combinations(inked, 2) if one.intersects(other)]
