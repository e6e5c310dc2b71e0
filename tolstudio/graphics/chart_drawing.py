"""A chart as vectors, for paper and for files. Unlike a widget, it can be drawn on any thread."""

import math

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from tolstudio.engine.arrays import Array
from tolstudio.engine.numbers import fixed, places_for
from tolstudio.graphics.legend import paint_legend
from tolstudio.graphics.pens import LEFT, RIGHT, pen, polygon, write
from tolstudio.graphics.theme import Theme
from tolstudio.present.chart import Axis, Chart, Series, finite_runs


def _ticks(axis: Axis, most: float) -> list[tuple[float, str]]:
    if levels := axis.tick_levels():
        return levels[0]
    low, high = axis.span
    rough = (high - low) / max(most, 2)
    power = 10.0 ** -places_for(rough, 1)
    step = next(m * power for m in (1, 2, 5, 10) if m * power >= rough)
    return [
        (k * step, fixed(k * step, places_for(step * 1.01, 1)))
        for k in range(math.ceil(low / step), math.floor(high / step) + 1)
    ]


class _Frame:
    def __init__(self, chart: Chart, box: QRectF) -> None:
        self.chart, self.box = chart, box

    def x(self, placed: Array | float) -> Array:
        low, high = self.chart.x.span
        return np.asarray(self.box.left() + np.clip((placed - low) / (high - low), -3, 4) * self.box.width())

    def y(self, placed: Array | float) -> Array:
        low, high = self.chart.y.span
        return np.asarray(
            self.box.bottom() - np.clip((placed - low) / (high - low), -3, 4) * self.box.height()
        )


def paint_chart(painter: QPainter, area: QRectF, theme: Theme, chart: Chart) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    measure, line = painter.fontMetrics().horizontalAdvance, painter.fontMetrics().height() + 2
    y_ticks = _ticks(chart.y, area.height() / (3.5 * line))
    left, right = (
        max((measure(text) + 10 for _, text in ticks), default=12) for ticks in (y_ticks, chart.right_ticks)
    )
    box = area.adjusted(
        left + line * bool(chart.y.title), line * bool(chart.legend) + 6, -right, -2 * line - 6
    )
    frame, text, muted = _Frame(chart, box), theme.colour("text"), theme.colour("muted")
    paint_legend(painter, QRectF(box.left(), area.top(), box.width(), line), theme, chart.legend)
    painter.save()
    painter.setClipRect(box, Qt.ClipOperation.IntersectClip)
    for series in chart.series:
        _paint_series(painter, frame, theme, series)
    painter.restore()
    painter.setPen(pen(muted, 0.8))
    painter.drawLines([QLineF(box.topLeft(), box.bottomLeft()), QLineF(box.bottomLeft(), box.bottomRight())])
    for value, label in _ticks(chart.x, box.width() / (6 * line)):
        x = float(frame.x(value))
        painter.setPen(pen(muted, 0.8))
        painter.drawLine(QLineF(x, box.bottom(), x, box.bottom() + 3))
        write(painter, QRectF(x - 60, box.bottom() + 3, 120, line), label, text)
    for ticks, start, width, align in (
        (y_ticks, box.left() - left, left - 5, RIGHT),
        (chart.right_ticks, box.right() + 5, right, LEFT),
    ):
        for value, label in ticks:
            write(painter, QRectF(start, float(frame.y(value)) - line / 2, width, line), label, text, align)
    write(painter, QRectF(area.left(), area.bottom() - line, area.width(), line), chart.x.title, muted)
    painter.save()
    painter.translate(area.left(), box.bottom())
    painter.rotate(-90)
    write(painter, QRectF(0, 0, box.height(), line), chart.y.title, muted)
    painter.restore()
    _paint_rules(painter, frame, theme, line)


def _paint_rules(painter: QPainter, frame: _Frame, theme: Theme, line: float) -> None:
    chart, box = frame.chart, frame.box
    for number, reference in enumerate(chart.references):
        colour, width = (
            theme.colour(reference.colour),
            painter.fontMetrics().horizontalAdvance(reference.label) + 4,
        )
        painter.setPen(pen(colour))
        if reference.vertical:
            x = float(frame.x(chart.x.placed(reference.value)))
            painter.drawLine(QLineF(x, box.top(), x, box.bottom()))
            outwards = (
                x - width - 2 if x - width > box.left() and (not number or x + width > box.right()) else x + 2
            )
            write(painter, QRectF(outwards, box.top(), width, line), reference.label, colour)
        else:
            y = float(frame.y(chart.y.placed(reference.value)))
            painter.drawLine(QLineF(box.left(), y, box.right(), y))
            write(
                painter, QRectF(box.left() + 4 + 90 * number, y - line, width, line), reference.label, colour
            )


def _paint_series(painter: QPainter, frame: _Frame, theme: Theme, series: Series) -> None:
    chart, colour = frame.chart, theme.colour(series.colour, series.opacity)
    x, y = frame.x(chart.x.placed(series.x)), frame.y(chart.y.placed(series.y))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    if series.kind == "area":
        across, up = chart.outline(series)
        painter.drawPolygon(polygon(frame.x(across), frame.y(up)))
    elif series.kind == "bars":
        half, zero = 0.33 * float(frame.y(0.0) - frame.y(1.0)), float(frame.x(0.0))
        for end, middle in zip(x.tolist(), y.tolist(), strict=True):
            painter.drawRect(QRectF(QPointF(zero, middle - half), QPointF(end, middle + half)).normalized())
    elif series.kind == "points":
        for point in zip(x.tolist(), y.tolist(), strict=True):
            painter.drawEllipse(QPointF(*point), 2.2, 2.2)
    else:
        painter.setPen(pen(colour, 1.4, dashed=series.kind == "dashes"))
        for piece in finite_runs(x + y):
            painter.drawPolyline(polygon(x[piece], y[piece]))
