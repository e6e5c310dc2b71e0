"""A chart's legend, as one line that covers none of its data."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from tolstudio.graphics.pens import LEFT, pen, write
from tolstudio.graphics.theme import Theme
from tolstudio.present.chart import Series


def paint_legend(painter: QPainter, box: QRectF, theme: Theme, legend: list[Series]) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    widths = [painter.fontMetrics().horizontalAdvance(series.label) + 38.0 for series in legend]
    squeeze = min(1.0, box.width() / (sum(widths) or 1))
    x, y = box.center().x() - squeeze * sum(widths) / 2, box.center().y()
    for series, width in zip(legend, widths, strict=True):
        colour = theme.colour(series.colour, series.opacity)
        if series.kind in ("line", "dashes"):
            painter.setPen(pen(colour, 2, dashed=series.kind == "dashes"))
            painter.drawLine(QLineF(x + 2, y, x + 20, y))
        elif series.kind == "points":
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colour)
            painter.drawEllipse(QPointF(x + 14, y), 3.5, 3.5)
        else:
            painter.fillRect(QRectF(x + 6, y - 5, 14, 10), colour)
        write(
            painter,
            QRectF(x + 25, box.top(), squeeze * width - 25, box.height()),
            series.label,
            theme.colour("text"),
            LEFT,
        )
        x += squeeze * width
