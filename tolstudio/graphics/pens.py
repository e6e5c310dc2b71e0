"""Small things that several drawings need."""

import math

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen, QPolygonF

from tolstudio.engine.arrays import Array

CENTRE = Qt.AlignmentFlag.AlignCenter
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


_ONE_LINE = int(Qt.TextFlag.TextDontClip) | int(Qt.TextFlag.TextSingleLine)


def pen(colour: QColor, width: float = 1.0, *, dashed: bool = False) -> QPen:
    return QPen(
        colour, width, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap
    )


def polygon(x: Array, y: Array) -> QPolygonF:
    return QPolygonF([QPointF(a, b) for a, b in zip(x.tolist(), y.tolist(), strict=True)])


def resized(font: QFont, factor: float = 1.0, *, bold: bool = False) -> QFont:
    font = QFont(font)
    if font.pointSizeF() > 0:
        font.setPointSizeF(font.pointSizeF() * factor)
    else:
        font.setPixelSize(round(font.pixelSize() * factor))
    font.setBold(bold)
    return font


def write(
    painter: QPainter, box: QRectF, text: str, colour: QColor, align: Qt.AlignmentFlag = CENTRE
) -> None:
    """One line of plain text, cut short if the box is too narrow."""
    painter.setPen(colour)
    fitted = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, math.ceil(box.width()) + 1)
    painter.drawText(box, int(align) | _ONE_LINE, fitted)


def arrow(painter: QPainter, tail: QPointF, head: QPointF, stroke: QPen) -> None:
    run = head - tail
    length = math.hypot(run.x(), run.y())
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(stroke.color())
    if length < 1:
        painter.drawEllipse(head, 2.5, 2.5)
        return
    along = run * (min(6 + 1.5 * stroke.widthF(), length * 0.7) / length)
    across = QPointF(-along.y(), along.x()) * 0.38
    painter.drawPolygon(QPolygonF([head, head - along + across, head - along - across]))
    painter.setPen(stroke)
    painter.drawLine(tail, head - along * 0.9)
