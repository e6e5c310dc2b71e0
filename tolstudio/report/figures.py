"""A report's figures as drawings of a given size, which the PDF and the HTML share."""

import os
import sys
from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QGuiApplication, QPainter

from tolstudio.engine.analysis.results import RequirementResult
from tolstudio.engine.assembly.geometry import LoopShape
from tolstudio.graphics.chart_drawing import paint_chart
from tolstudio.graphics.loop_drawing import LoopDrawing
from tolstudio.graphics.range_bars import RangeBars
from tolstudio.graphics.rendering import Paint, paint_picture, picture_of
from tolstudio.graphics.source_drawings import DRAWINGS, SourceDrawing
from tolstudio.graphics.theme import Theme
from tolstudio.present.chart import Chart
from tolstudio.present.comparison import compare
from tolstudio.report.model import Figure, Report

TALLEST = 780
_applications: list[QGuiApplication] = []


def ensure_fonts() -> None:
    """Start a Qt application if there is none, as drawing text needs one. It needs no display."""
    if QGuiApplication.instance() is None:
        headless = ["-platform", "offscreen"] if os.name != "nt" and sys.platform != "darwin" else []
        _applications.append(QGuiApplication(["tolstudio", *headless]))


def drawings(figure: Figure, report: Report) -> Iterator[tuple[Paint, int]]:
    """A figure's drawings, each with its height in pixels: one, or several for a chain taller than a page."""
    content = figure.content
    if isinstance(content, Chart):
        rows = len(content.y.names)
        yield partial(paint_chart, chart=content), 62 + 18 * rows if rows else 210
    elif isinstance(content, RequirementResult):
        table = compare(content)
        yield (
            RangeBars(content.requirement, table).paint_all,
            19 * (1 + sum(bool(r.figures and r.figures.min is not None) for r in table.rows)),
        )
    elif isinstance(content, LoopShape):
        yield (
            lambda painter, area, theme: LoopDrawing(content, area, report.project.unit).paint(
                painter, theme
            ),
            320,
        )
    elif isinstance(content, str):
        image = picture_of(content)
        yield partial(paint_picture, image=image), 20 if image.isNull() else min(image.height(), 260)
    elif draw := DRAWINGS[content.kind]:
        drawing = draw(report.project, content, report.values)
        for top in range(0, drawing.height, TALLEST):
            yield partial(_slice, drawing, top), min(drawing.height - top, TALLEST)


def _slice(drawing: SourceDrawing, top: int, painter: QPainter, area: QRectF, theme: Theme) -> None:
    painter.save()
    painter.setClipRect(area, Qt.ClipOperation.IntersectClip)
    drawing.paint(
        painter, QRectF(area.left(), area.top() - top, area.width(), drawing.height), theme, visible=area
    )
    painter.restore()
