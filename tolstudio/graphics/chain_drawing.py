"""A dimension chain as arrows, head to tail, with the gap that closes it."""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import accumulate

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainter

from tolstudio.engine.model.project import Project, Requirement
from tolstudio.engine.model.units import conversion, with_unit
from tolstudio.engine.numbers import significant, typed
from tolstudio.graphics.pens import LEFT, RIGHT, arrow, pen, write
from tolstudio.graphics.theme import Theme

LEVEL = 26
MARGIN = 16


@dataclass(frozen=True)
class Step:
    name: str
    size: str
    length: float
    forward: bool


class ChainDrawing:
    """Faces keep their order but not their scale, so that a shim is as easy to see as a housing."""

    def __init__(self, project: Project, requirement: Requirement, others: dict[str, float]) -> None:
        """`others` gives the nominal values of any names in the chain that are not dimensions."""
        dimensions = {dimension.name: dimension for dimension in project.dimensions}
        self.steps = []
        for link in requirement.source.links:
            found = dimensions.get(link.dimension)
            size = (
                found.nominal * conversion(found.unit, project.unit)
                if found
                else others.get(link.dimension, 0)
            )
            factor = "" if abs(link.sensitivity) == 1 else f"{typed(abs(link.sensitivity))} × "
            length = link.sensitivity * size
            forward = length > 0 if length else link.sensitivity >= 0
            self.steps.append(Step(link.dimension, factor + significant(size, 7), length, forward))
        stations = np.array([0.0, *accumulate(step.length for step in self.steps)])
        largest = float(np.abs(stations).max()) or 1.0
        stations = np.round(stations / largest, 12)
        gap = significant(float(stations[-1]) * largest, 7)
        self.gap = f"{requirement.name} = {with_unit(gap, project.unit_of(requirement))}"
        # A dimension of size zero still gets a short arrow, in its own direction.
        nudges = [0.0, *accumulate(0 if s.length else 1e-14 if s.forward else -1e-14 for s in self.steps)]
        faces, order = np.unique(stations + nudges, return_inverse=True)
        even = np.linspace(0, 1, len(faces))
        true = (faces - faces[0]) / (np.ptp(faces) or 1)
        self._x = (0.6 * even + 0.4 * true)[order].tolist()
        turns = (a.forward != b.forward for a, b in zip(self.steps, self.steps[1:], strict=False))
        self._levels = list(accumulate(turns, initial=0))

    @property
    def height(self) -> int:
        """The least height at which the labels do not collide."""
        return LEVEL * (self._levels[-1] + 2) + 6

    def _pitch(self, area: QRectF) -> float:
        return min(1.8 * LEVEL, (area.height() - 6) / (self._levels[-1] + 2))

    def _point(self, area: QRectF, station: int, level: int) -> QPointF:
        pitch = self._pitch(area)
        top = area.center().y() - pitch * (self._levels[-1] + 2) / 2
        x = area.left() + MARGIN + self._x[station] * (area.width() - 2 * MARGIN)
        return QPointF(x, top + pitch * (level + 0.5) + min(7, pitch / 4))

    def box_of(self, area: QRectF, row: int) -> QRectF:
        """The arrow of a row, with its label."""
        tail, head = (self._point(area, station, self._levels[row]) for station in (row, row + 1))
        return QRectF(tail, head).normalized().adjusted(0, -19, 0, 6)

    def row_at(self, area: QRectF, point: QPointF) -> int | None:
        return next((row for row in range(len(self.steps)) if self.box_of(area, row).contains(point)), None)

    def paint(
        self,
        painter: QPainter,
        area: QRectF,
        theme: Theme,
        selected: Collection[int] = (),
        visible: QRectF | None = None,
    ) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        count, last, pitch = len(self.steps), self._levels[-1] + 1, self._pitch(area)
        start, end = self._point(area, 0, last), self._point(area, count, last)
        painter.setPen(pen(theme.colour("muted", 0.6), dashed=True))
        painter.drawLine(self._point(area, 0, 0) - QPointF(0, 8), start + QPointF(0, 8))
        painter.drawLine(self._point(area, count, last - 1), end + QPointF(0, 8))
        top = self._point(area, 0, 0).y()
        # The visible width as shares of the drawing's, with room for an arrow's head.
        seen, width = (visible or area).adjusted(-12, 0, 12, 0), max(area.width() - 2 * MARGIN, 1)
        left, right = ((x - area.left() - MARGIN) / width for x in (seen.left(), seen.right()))
        for row, step in enumerate(self.steps):
            level = self._levels[row]
            if visible and not visible.top() - 2 * pitch < top + level * pitch < visible.bottom() + 2 * pitch:
                continue
            if visible and (max(ends := self._x[row : row + 2]) < left or min(ends) > right):
                continue
            box = self.box_of(area, row)
            if row in selected:
                painter.fillRect(box.adjusted(-1, 0, 1, 0), theme.colour("selection"))
            tail, head = self._point(area, row, level), self._point(area, row + 1, level)
            turns = row + 1 < count and self._levels[row + 1] != level
            painter.setPen(pen(theme.colour("muted", 0.7)))
            painter.drawLine(QLineF(head.x(), head.y() - 6, head.x(), head.y() + 6 + pitch * turns))
            colour = theme.colour("accent" if step.forward else "negative")
            arrow(painter, tail, head, pen(colour, 2.6 if row in selected else 1.6))
            if box.width() > 22 and pitch > 18:
                label = f"{step.name}  {step.size}"
                fits = painter.fontMetrics().horizontalAdvance(label) < box.width() - 8
                write(painter, box.adjusted(3, 0, -3, -8), label if fits else step.name, theme.colour("text"))
        self._paint_gap(painter, area, theme, start, end)

    def _paint_gap(self, painter: QPainter, area: QRectF, theme: Theme, start: QPointF, end: QPointF) -> None:
        colour = theme.colour("text")
        band = QRectF(start, end).normalized().adjusted(0, -6, 0, 6)
        painter.fillRect(band, theme.colour("muted", 0.18))
        arrow(painter, start, end, pen(colour, 2))
        left, right = band.left() - area.left() - 8, area.right() - band.right() - 8
        if max(left, right) < painter.fontMetrics().horizontalAdvance(self.gap) and band.width() > max(
            left, right
        ):
            write(painter, band.translated(0, -14), self.gap, colour)
        elif right > left:
            write(painter, QRectF(band.right() + 8, band.top(), right, band.height()), self.gap, colour, LEFT)
        else:
            write(painter, QRectF(area.left(), band.top(), left, band.height()), self.gap, colour, RIGHT)
