"""A vector loop to scale: labelled arrows, angle arcs, any gap, and the scatter of its joints."""

import cmath
import math
from collections.abc import Collection

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QPainter

from tolstudio.engine.assembly.geometry import LoopShape
from tolstudio.engine.formula.syntax import variables
from tolstudio.engine.model.units import with_unit
from tolstudio.engine.numbers import places_for, significant
from tolstudio.graphics.pens import CENTRE, LEFT, RIGHT, arrow, pen, polygon, resized, write
from tolstudio.graphics.theme import Theme
from tolstudio.present.chart import shortened

ARC = 26
SCATTER_SIZE = 22


def _xy(z: complex) -> QPointF:
    return QPointF(z.real, -z.imag)


class LoopDrawing:
    """Positions are complex numbers in the area's pixels, with y upwards."""

    def __init__(self, shape: LoopShape, area: QRectF, unit: str) -> None:
        self._shape, self._area, self._unit = shape, area, unit
        joints = shape.joints
        room = area.adjusted(min(90, area.width() / 5), 36, -min(90, area.width() / 5), -48)
        size = max(np.ptp(joints.real) / max(room.width(), 1), np.ptp(joints.imag) / max(room.height(), 1))
        self._scale = 1 / size if size else 1.0
        middle = complex(joints.real.max() + joints.real.min(), joints.imag.max() + joints.imag.min()) / 2
        self.joints = [
            complex(z)
            for z in (joints - middle) * self._scale + complex(room.center().x(), -room.center().y())
        ]
        self._taken: list[QRectF] = []

    def middle_of(self, row: int) -> QPointF:
        return _xy((self.joints[row] + self.joints[row + 1]) / 2)

    def row_at(self, point: QPointF) -> int | None:
        """The vector under a point. Of two that overlap, the shorter."""
        here, near = complex(point.x(), -point.y()), []
        for row, (tail, head) in enumerate(zip(self.joints, self.joints[1:], strict=False)):
            along = min(max(((here - tail) / (head - tail)).real, 0), 1) if head != tail else 0
            if (distance := abs(tail + along * (head - tail) - here)) < 10:
                near.append((round(distance / 4), abs(head - tail), row))
        return min(near)[2] if near else None

    def paint(
        self, painter: QPainter, theme: Theme, selected: Collection[int] = (), *, scatter: bool = False
    ) -> None:
        shape, joints, self._taken = self._shape, self.joints, []
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        rows = sorted(range(len(shape.lengths)), key=lambda row: -abs(shape.lengths[row]))
        for row in rows:
            if row in selected:
                painter.setPen(pen(theme.colour("selection"), 11))
                painter.drawLine(_xy(joints[row]), _xy(joints[row + 1]))
        for row in rows:
            unknown = shape.unknown_lengths[row]
            stroke = pen(theme.colour("negative" if unknown else "accent"), 2, dashed=unknown)
            arrow(painter, _xy(joints[row]), _xy(joints[row + 1]), stroke)
        painter.setPen(pen(theme.colour("text"), 1.2))
        painter.setBrush(theme.colour("paper"))
        for joint in joints:
            painter.drawEllipse(_xy(joint), 2.5, 2.5)
        caption = self._paint_scatter(painter, theme) if scatter else ""
        self._paint_end(painter, theme)
        for row in reversed(rows):
            text, length = (
                shape.loop.vectors[row].length,
                significant(
                    round(float(shape.lengths[row]), places_for(float(np.abs(shape.lengths).max()), 6)), 5
                ),
            )
            run = joints[row + 1] - joints[row]
            spots = [joints[row] + share * run for share in (0.5, 0.35, 0.65, 0.2)]
            label = f"{shortened(text, 24)} = {length}" if variables(text) else length
            self._label(
                painter, theme, label, "negative" if shape.unknown_lengths[row] else "text", spots, 1j * run
            )
        for row in rows:
            self._paint_angle(painter, theme, row, row in selected)
        self._paint_key(painter, theme, caption)

    def _label(
        self, painter: QPainter, theme: Theme, text: str, colour: str, spots: list[complex], away: complex
    ) -> None:
        """Write beside the first of `spots` at which the text covers no other label and no vector."""
        size = QSizeF(painter.fontMetrics().horizontalAdvance(text) + 4, painter.fontMetrics().height())
        away = away / abs(away) if away else 1j
        samples = [
            _xy(a + (b - a) * t / 24)
            for a, b in zip(self.joints, self.joints[1:], strict=False)
            for t in range(25)
        ]
        boxes = []
        for gap in (6, 22):
            for spot in spots:
                for side in (away, -away, 1j * away, -1j * away):
                    reach = gap + abs(side.real) * size.width() / 2 + abs(side.imag) * size.height() / 2
                    box = QRectF(QPointF(), size)
                    box.moveCenter(_xy(spot + side * reach))
                    boxes.append(box)

        def clashes(box: QRectF) -> int:
            covered = 5 * sum(map(box.intersects, self._taken)) + 9 * (not self._area.contains(box))
            return covered + any(map(box.contains, samples))

        box = next((box for box in boxes if not clashes(box)), None) or min(boxes, key=clashes)
        self._taken.append(box)
        write(painter, box, text, theme.colour(colour), CENTRE)

    def _paint_angle(self, painter: QPainter, theme: Theme, row: int, selected: bool) -> None:
        shape, vector, joint = self._shape, self._shape.loop.vectors[row], self.joints[row]
        start = float(shape.directions[row - 1]) if row and vector.turn is not None else 0.0
        turned = float(shape.directions[row]) - start
        names = [token.text for token in variables(vector.direction)]
        if not names and not selected and (turned % 90 == 0):
            return
        span = math.remainder(turned, 360) if abs(turned) > 180 else turned
        colour = "negative" if shape.unknown_angles[row] else "text" if names else "muted"
        radius = ARC * (1.7 if abs(span) < 25 else 1)
        painter.setPen(pen(theme.colour("muted", 0.7), dashed=True))
        painter.drawLine(_xy(joint), _xy(joint + cmath.rect(radius + 12, math.radians(start))))
        painter.setPen(pen(theme.colour(colour), 1.3))
        arc = joint + radius * np.exp(1j * np.radians(np.linspace(start, start + span, 25)))
        painter.drawPolyline(polygon(arc.real, -arc.imag))
        value = with_unit(significant(round(turned, 4), 5), "deg")
        text = f"{shortened(vector.direction, 24)} = {value}" if names else value
        self._label(
            painter, theme, text, colour, [complex(arc[i]) for i in (12, 0, 24)], complex(arc[12]) - joint
        )

    def _paint_end(self, painter: QPainter, theme: Theme) -> None:
        shape, start, end = self._shape, self.joints[0], self.joints[-1]
        tip = complex(shape.joints[-1])
        if not shape.loop.closed:
            text = (
                f"{shortened(shape.loop.name, 24)} ({significant(round(tip.real, 9), 5)}, "
                f"{significant(round(tip.imag, 9), 5)})"
            )
            self._label(painter, theme, text, "text", [end], end - self.joints[-2])
        elif not shape.solved and abs(end - start) > 1e-6:
            painter.setPen(pen(theme.colour("fail"), 2.5, dashed=True))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawLine(_xy(end), _xy(start))
            painter.drawEllipse(_xy(end), 5, 5)
            gap = f"gap {with_unit(significant(abs(tip)), self._unit)}"
            self._label(painter, theme, gap, "fail", [(start + end) / 2], 1j * (start - end))

    def _paint_scatter(self, painter: QPainter, theme: Theme) -> str:
        shape = self._shape
        if shape.scatter is None:
            return "" if shape.solved else "No scatter until the loop is solved"
        if not shape.scatter.size:
            return f"None of {shape.failed} sampled assemblies closes"
        offsets = (shape.scatter - shape.joints[:, None]) * self._scale
        reach = float(np.quantile(np.abs(offsets), 0.99, axis=1).max())
        wanted = max(SCATTER_SIZE / reach, 1.0) if reach > 1e-7 else 1.0
        power = 10 ** math.floor(math.log10(wanted))
        factor = max(m * power for m in (1, 2, 5) if m * power <= wanted)
        points = (np.array(self.joints)[:, None] + factor * offsets).ravel()
        painter.setPen(pen(theme.colour("#1fa59a", 0.5), 2.4))
        painter.drawPoints(polygon(points.real, -points.imag))
        failed = f"; {shape.failed} more did not assemble" if shape.failed else ""
        return f"Joints of {shape.scatter.shape[1]} assemblies, scatter × {factor:,}{failed}"

    def _paint_key(self, painter: QPainter, theme: Theme, caption: str) -> None:
        font, area = painter.font(), self._area
        painter.setFont(resized(font, 0.9))
        line = QRectF(area.left() + 8, area.bottom() - 20, area.width() - 16, 16)
        for x, colour, text in ((0, "accent", "given"), (76, "negative", "unknown")):
            painter.setPen(pen(theme.colour(colour), 2, dashed=text == "unknown"))
            painter.drawLine(
                QLineF(line.left() + x, line.center().y(), line.left() + x + 22, line.center().y())
            )
            write(painter, line.adjusted(x + 26, 0, 0, 0), text, theme.colour("muted"), LEFT)
        state = "To scale" if self._shape.solved else "Not solved"
        write(painter, line, state, theme.colour("muted" if self._shape.solved else "warn"), RIGHT)
        write(
            painter,
            QRectF(line.left(), area.top() + 3, line.width(), 16),
            caption,
            theme.colour("muted"),
            LEFT,
        )
        painter.setFont(font)
