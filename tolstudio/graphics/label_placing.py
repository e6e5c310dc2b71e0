"""Finding places for labels that keep clear of a drawing's lines and of each other.

Points are complex numbers x + iy, in pixels.
"""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QRectF

from tolstudio.engine.arrays import Array

GAPS = (4, 10, 18, 30, 46, 66, 90)
"""The distances from its anchor at which a label is tried, nearest first."""
_TRIALS = [*((gap, True) for gap in GAPS[:4]), *((gap, False) for gap in GAPS)]
"""A label across a line from its anchor seems to name something else, so such places come last."""
_TURNS = np.exp(
    1j * np.radians([0, 180, *(side * a for a in (20, 45, 70, 90, 115, 140, 160) for side in (1, -1))])
)
"""The directions that are tried, from the preferred one."""


class LabelPlacer:
    def __init__(self, area: QRectF) -> None:
        self._area = area
        self._tails: list[complex] = []
        self._heads: list[complex] = []
        self._boxes: list[tuple[float, float, float, float]] = []

    def avoid(self, points: Sequence[complex]) -> None:
        """Keep later labels off the line through these points."""
        self._tails += points[:-1]
        self._heads += points[1:]

    def place(
        self, size: complex, anchors: Sequence[complex], away: complex, *, either_side: bool
    ) -> QRectF | None:
        """The nearest free box of `size` to one of `anchors`, or None if there is none.

        The direction `away` is preferred. Its opposite comes next with `either_side`, and otherwise last.
        """
        turns = _TURNS if either_side else np.concatenate([_TURNS[:1], _TURNS[2:], _TURNS[1:2]])
        sides, half, area = turns * (away / abs(away) if away else 1), size / 2, self._area
        spots = np.array(anchors)
        # From the corner, or the middle of the side, that faces the anchor to the middle of the box.
        edges = np.sign(sides.real.round(1)) * half.real + 1j * np.sign(sides.imag.round(1)) * half.imag
        for gap, in_sight in _TRIALS:
            centres = ((edges + gap * sides)[:, None] + spots).ravel()
            x, y = centres.real, centres.imag
            free = (np.abs(x - area.center().x()) + half.real <= area.width() / 2) & (
                np.abs(y - area.center().y()) + half.imag <= area.height() / 2
            )
            if self._boxes:
                left, top, right, bottom = np.array(self._boxes).T[:, :, None]
                apart = (x + half.real <= left) | (x - half.real >= right)
                free &= (apart | (y + half.imag <= top) | (y - half.imag >= bottom)).all(axis=0)
            if in_sight:
                free &= ~self._behind_line(np.tile(spots, len(sides)), centres, half)
            centres = centres[free]
            for centre in centres[~self._crossed(centres, half + 1 + 1j)][:1]:
                box = QRectF(centre.real - half.real, centre.imag - half.imag, size.real, size.imag)
                self._boxes.append((box.left(), box.top(), box.right(), box.bottom()))
                return box
        return None

    def _behind_line(self, anchors: Array, centres: Array, half: complex) -> Array:
        """Whether a line runs between each anchor and its box."""
        offset = anchors - centres
        ends = (
            centres + offset.real.clip(-half.real, half.real) + 1j * offset.imag.clip(-half.imag, half.imag)
        )
        starts = anchors + 0.01 * (ends - anchors)  # off the line that the anchor itself lies on
        tails, heads = np.array(self._tails, complex)[:, None], np.array(self._heads, complex)[:, None]

        def parts(a: Array, b: Array, c: Array, d: Array) -> Array:
            """Whether c and d lie on opposite sides of the line through a and b."""
            apart: Array = ((c - a) * (b - a).conj()).imag * ((d - a) * (b - a).conj()).imag < 0
            return apart

        return np.asarray((parts(tails, heads, starts, ends) & parts(starts, ends, tails, heads)).any(axis=0))

    def _crossed(self, centres: Array, half: complex) -> Array:
        """Whether a line passes through each box, by the separating axis theorem."""
        tails, heads = np.array(self._tails, complex)[:, None], np.array(self._heads, complex)[:, None]
        run, offset = (heads - tails) / 2, (heads + tails) / 2 - centres
        wide, high = np.abs(run.real), np.abs(run.imag)
        crossed: Array = (
            (np.abs(offset.real) <= half.real + wide)
            & (np.abs(offset.imag) <= half.imag + high)
            & (np.abs((offset * run.conj()).imag) <= half.real * high + half.imag * wide)
        ).any(axis=0)
        return crossed
