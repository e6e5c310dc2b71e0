"""The one renderer of charts. It needs only a QPainter, so it works on any thread and gives vectors."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from tolstudio.engine.arrays import Array
from tolstudio.graphics.chart_layout import SWATCH_WIDTH, TICK_LENGTH, ChartLayout
from tolstudio.graphics.pens import CENTRE, LEFT, RIGHT, pen, polygon, write
from tolstudio.graphics.theme import Theme
from tolstudio.present.chart import Chart, Series, Ticks, finite_runs


def paint_chart(
    painter: QPainter, area: QRectF, theme: Theme, chart: Chart, ticks: tuple[Ticks, Ticks] | None = None
) -> None:
    """Lay a chart out in the painter's font, and draw all of it. For `ticks`, see `ChartLayout`."""
    layout = ChartLayout(chart, area, painter.font(), ticks)
    paint_contents(painter, theme, layout)
    _paint_axis_lines(painter, theme, layout)


def paint_contents(painter: QPainter, theme: Theme, layout: ChartLayout) -> None:
    """Draw the series, reference lines, labels and legend: all but the axes' lines and tick marks."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setFont(layout.font)
    painter.save()
    painter.setClipRect(layout.box, Qt.ClipOperation.IntersectClip)
    for series in layout.chart.series:
        if series.label not in layout.chart.hidden:
            _paint_series(painter, theme, layout, series)
    painter.restore()
    for reference, line, _ in layout.references:
        painter.setPen(pen(theme.colour(reference.colour), 1.2))
        painter.drawLine(line)
    for reference, _, box in layout.references:
        if reference.label:
            painter.fillRect(box, theme.colour("paper", 0.8))
            write(painter, box, reference.label, theme.colour(reference.colour))
    _paint_labels(painter, theme, layout)
    _paint_legend(painter, theme, layout)


def _paint_axis_lines(painter: QPainter, theme: Theme, layout: ChartLayout) -> None:
    box, (x_ticks, y_ticks) = layout.box, layout.ticks
    lines = [QLineF(box.topLeft(), box.bottomLeft()), QLineF(box.bottomLeft(), box.bottomRight())]
    for x in (float(layout.x(value)) for value, _ in x_ticks):
        lines.append(QLineF(x, box.bottom(), x, box.bottom() + TICK_LENGTH))
    for y in (float(layout.y(value)) for value, _ in y_ticks):
        lines.append(QLineF(box.left() - TICK_LENGTH, y, box.left(), y))
    painter.setPen(pen(theme.colour("muted"), 0.8))
    painter.drawLines(lines)


def _paint_labels(painter: QPainter, theme: Theme, layout: ChartLayout) -> None:
    colour, muted = theme.colour("text"), theme.colour("muted")
    for labels, align in ((layout.x_labels, CENTRE), (layout.y_labels, RIGHT), (layout.details, LEFT)):
        for box, text in labels:
            write(painter, box, text, colour, align)
    write(painter, *layout.x_title, muted)
    painter.save()
    painter.translate(layout.y_title.bottomLeft())
    painter.rotate(-90)
    write(painter, QRectF(QPointF(), layout.y_title.size().transposed()), layout.chart.y.title, muted)
    painter.restore()


def _paint_legend(painter: QPainter, theme: Theme, layout: ChartLayout) -> None:
    for box, series in layout.legend:
        x, y, words = box.left(), box.center().y(), box.adjusted(SWATCH_WIDTH, 0, 0, 0)
        colour = theme.colour(series.colour, series.opacity)
        if series.label in layout.chart.hidden:
            write(painter, words, series.label, theme.colour("muted"), LEFT)
            painter.drawLine(QLineF(words.left(), y, words.right() - 12, y))
            continue
        if series.kind in ("line", "dashes"):
            painter.setPen(pen(colour, 2, dashed=series.kind == "dashes"))
            painter.drawLine(QLineF(x + 2, y, x + 20, y))
        elif series.kind == "points":
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colour)
            painter.drawEllipse(QPointF(x + 14, y), 3.5, 3.5)
        else:
            painter.fillRect(QRectF(x + 6, y - 5, 14, 10), colour)
        write(painter, words, series.label, theme.colour("text"), LEFT)


def _paint_series(painter: QPainter, theme: Theme, layout: ChartLayout, series: Series) -> None:
    colour, box = theme.colour(series.colour, series.opacity), layout.box
    x, y = layout.x(series.x), layout.y(series.y)
    known = np.isfinite(x) & np.isfinite(y)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    if series.kind == "area":
        base = np.full(len(x), box.bottom()) if series.base is None else layout.y(series.base)
        x, y, base = x[known], y[known], base[known]
        outline = np.concatenate([x, x[::-1], x[:1]]), np.concatenate([y, base[::-1], y[:1]])
        painter.drawPolygon(polygon(*cropped(*outline, box)))
    elif series.kind == "bars":
        half, zero = 0.33 * float(layout.y(0.0) - layout.y(1.0)), float(layout.x(0.0))
        for end, middle in zip(x[known].tolist(), y[known].tolist(), strict=True):
            painter.drawRect(QRectF(QPointF(zero, middle - half), QPointF(end, middle + half)).normalized())
    elif series.kind == "points":
        radius = layout.line_height / (5.5 if len(x) < 60 else 9)
        for point in zip(x[known].tolist(), y[known].tolist(), strict=True):
            painter.drawEllipse(QPointF(*point), radius, radius)
    else:
        painter.setPen(pen(colour, layout.line_height / 9, dashed=series.kind == "dashes"))
        for piece in finite_runs(np.where(known, x, np.nan)):
            painter.drawPolyline(polygon(*cropped(x[piece], y[piece], box)))


def cropped(x: Array, y: Array, box: QRectF) -> tuple[Array, Array]:
    """A path that is the same inside `box`, but runs just outside its edge wherever it strayed further.

    A zoomed curve reaches millions of pixels away, which is slow to dash and more than PDF readers accept.
    """
    edge = box.adjusted(-5, -5, 5, 5)
    x, y = _held_between(x, y, edge.left(), edge.right())
    y, x = _held_between(y, x, edge.top(), edge.bottom())
    return x, y


def _held_between(u: Array, v: Array, low: float, high: float) -> tuple[Array, Array]:
    """Sutherland and Hodgman's clipping of the path (u, v) to low ≤ u ≤ high."""
    for bound, beyond in ((low, np.less), (high, np.greater)):
        if (outside := beyond(u, bound)).any():
            at = np.flatnonzero(outside[:-1] != outside[1:])
            crossings = v[at] + (v[at + 1] - v[at]) * ((bound - u[at]) / (u[at + 1] - u[at]))
            kept = ~np.insert(outside, at + 1, False)
            u, v = np.insert(u, at + 1, bound)[kept], np.insert(v, at + 1, crossings)[kept]
    return u, v
