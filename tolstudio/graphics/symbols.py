"""The symbols of the geometric contributors."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap, QPolygonF

from tolstudio.graphics.pens import arrow, pen, write
from tolstudio.graphics.theme import Theme


def _position(painter: QPainter, centre: QPointF, radius: float) -> None:
    painter.drawEllipse(centre, radius, radius)
    for reach in (QPointF(1.5 * radius, 0), QPointF(0, 1.5 * radius)):
        painter.drawLine(centre - reach, centre + reach)


def symbol_icon(key: str, theme: Theme) -> QIcon:
    picture, colour = QPixmap(96, 96), theme.colour("accent")
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen(colour, 7))
        if key == "position":
            _position(painter, QPointF(48, 48), 29)
        elif key in ("mmc", "lmc"):
            font = painter.font()
            font.setPixelSize(56)
            font.setBold(True)
            painter.setFont(font)
            painter.drawEllipse(QPointF(48, 48), 43, 43)
            write(painter, QRectF(0, 0, 96, 96), key[0].upper(), colour)
        elif key == "profile":
            painter.drawChord(QRectF(6, 28, 84, 84), 0, 180 * 16)
        elif key == "runout":
            arrow(painter, QPointF(22, 88), QPointF(76, 6), pen(colour, 9))
            painter.drawPolygon(QPolygonF([QPointF(80, 2), QPointF(42, 28), QPointF(72, 48)]))
        elif key == "flatness":
            painter.drawPolygon(
                QPolygonF([QPointF(28, 26), QPointF(90, 26), QPointF(68, 70), QPointF(6, 70)])
            )
        else:
            painter.drawEllipse(QPointF(48, 48), 42, 42)
            painter.setBrush(colour)
            painter.drawEllipse(QPointF(60, 48), 24, 24)
            painter.drawLine(QLineF(12, 48, 30, 48))
    return QIcon(picture)
