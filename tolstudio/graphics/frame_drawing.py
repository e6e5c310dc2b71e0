"""Feature control frames and their symbols. They are drawn as lines, since few fonts have them."""

import re
from collections.abc import Sequence
from itertools import pairwise

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QIcon, QPainter, QPixmap

from tolstudio.graphics.pens import pen, resized, write

_Stroke = tuple[tuple[float, float], ...]
_STROKES: dict[str, tuple[_Stroke, ...]] = {
    "position": (((-1, 0), (1, 0)), ((0, -1), (0, 1))),
    "profile": (((-1, 0.5), (1, 0.5)),),
    "runout": (((-0.6, 0.9), (0.6, -0.9)), ((-0.2, -0.35), (0.6, -0.9), (0.42, 0.05), (-0.2, -0.35))),
    "flatness": (((-0.5, -0.5), (1, -0.5), (0.5, 0.5), (-1, 0.5), (-0.5, -0.5)),),
    "perpendicularity": (((-0.9, 0.8), (0.9, 0.8)), ((0, 0.8), (0, -0.9))),
    "parallelism": (((-0.8, 0.8), (0, -0.8)), ((0, 0.8), (0.8, -0.8))),
    "angularity": (((0.8, -0.6), (-0.9, 0.6), (0.9, 0.6)),),
    "tilt": (((-0.9, 0.8), (0.9, 0.8)), ((-0.6, -0.8), (0, 0.8), (0.6, -0.8))),
    "datum_shift": (((-0.8, 0.8), (0.8, 0.8), (0, -0.2), (-0.8, 0.8)), ((0, -0.2), (0, -1))),
}
_CIRCLES = {"position": ((0, 0.62),), "concentricity": ((0, 0.9), (0, 0.5)), "float": ((0, 0.9), (0.4, 0.5))}
"""The x of each centre, and the radius."""
_MODIFIER = re.compile(r" ?(\([MLU]\)) ?")
_PADDING = 4


def paint_symbol(painter: QPainter, box: QRectF, characteristic: str, colour: QColor) -> None:
    centre, scale = box.center(), min(box.width(), box.height()) / 2
    painter.setPen(pen(colour, max(1.1, scale / 8)))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for stroke in _STROKES.get(characteristic, ()):
        for start, end in pairwise(centre + QPointF(*point) * scale for point in stroke):
            painter.drawLine(QLineF(start, end))
    for x, radius in _CIRCLES.get(characteristic, ()):
        painter.drawEllipse(centre + QPointF(x * scale, 0), radius * scale, radius * scale)
    if characteristic == "profile":
        painter.drawArc(QRectF(centre.x() - scale, centre.y() - scale / 2, 2 * scale, 2 * scale), 0, 180 * 16)


def paint_modifier(painter: QPainter, box: QRectF, letter: str, colour: QColor) -> None:
    """A letter in a circle."""
    font, radius = painter.font(), min(box.width(), box.height()) / 2
    painter.setPen(pen(colour, max(1, radius / 11)))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawEllipse(box.center(), radius, radius)
    small = resized(font)
    small.setPixelSize(max(round(1.3 * radius), 1))
    painter.setFont(small)
    write(painter, box, letter, colour)
    painter.setFont(font)


def symbol_icon(key: str, colour: QColor) -> QIcon:
    """The symbol of a characteristic, or a modifier if `key` is one letter."""
    picture = QPixmap(64, 64)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        (paint_modifier if len(key) == 1 else paint_symbol)(painter, QRectF(4, 4, 56, 56), key, colour)
    return QIcon(picture)


def paint_frame(painter: QPainter, box: QRectF, compartments: Sequence[str], colour: QColor) -> None:
    """Draw what `present.frames.compartments` gives from the left of `box`, smaller if it would not fit."""
    height, metrics = box.height(), QFontMetricsF(painter.font())
    texts = [[piece for piece in _MODIFIER.split(text) if piece] for text in compartments[1:]]

    def width(piece: str) -> float:
        return height - 2 if _MODIFIER.fullmatch(piece) else metrics.horizontalAdvance(piece) + 1

    widths = [sum(map(width, pieces)) + 2 * _PADDING for pieces in texts]
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    scale = min(1, box.width() / (height + sum(widths)))
    painter.translate(box.left(), box.center().y() - scale * height / 2)
    painter.scale(scale, scale)
    paint_symbol(painter, QRectF(3, 3, height - 6, height - 6), compartments[0], colour)
    edges = [round(height)]
    for pieces, whole in zip(texts, widths, strict=True):
        x = float(edges[-1] + _PADDING)
        for piece in pieces:
            if _MODIFIER.fullmatch(piece):
                paint_modifier(painter, QRectF(x + 1.5, 2.5, height - 5, height - 5), piece[1], colour)
            else:
                write(painter, QRectF(x, 0, width(piece), height), piece, colour)
            x += width(piece)
        edges.append(round(edges[-1] + whole))
    painter.setPen(pen(colour))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(QRectF(0, 0, edges[-1], height))
    for edge in edges[:-1]:
        painter.drawLine(QLineF(edge, 0, edge, height))
    painter.restore()
