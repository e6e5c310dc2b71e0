"""The parts of the first few rejects that Monte Carlo counts, from which Tail can search for more."""

from collections.abc import Callable, Sequence

import numpy as np

from tolstudio.engine.arrays import Array
from tolstudio.engine.sampling.tally import ABOVE, BELOW, TAIL_BINS, Tally

MOST_WITNESSES = 64


class Witnesses:
    """Up to `room[result, kind]` rejects of each result and kind, in the order in which they were drawn."""

    def __init__(self, limits: Sequence[tuple[float, float]], room: Array) -> None:
        self._limits, self._room, self._counted = limits, room, np.zeros_like(room)
        self._wants_any = bool(room.any())
        self._points: dict[tuple[int, int], list[Array]] = {}

    @classmethod
    def of(cls, limits: Sequence[tuple[float, float]], wanted: Sequence[bool]) -> "Witnesses":
        return cls(limits, np.outer(wanted, np.full(TAIL_BINS, MOST_WITNESSES)))

    def for_block(self) -> "Witnesses":
        """An empty set for a later block, which need not keep what this one no longer has room for."""
        return Witnesses(self._limits, self._room.copy())

    def look(self, values: Array, parts: Callable[[int, Array], Array], tally: Tally | None = None) -> None:
        """Keep rejects among `values` [result, sample]. `parts` gives a result's dimensions in some columns.

        The block's `tally`, with these values counted, shows which results have any, and so saves the search.
        """
        if not self._wants_any:
            return
        wanted = self._room > 0
        if tally:
            counts = tally.counts[:, :TAIL_BINS]
            wanted &= counts > self._counted
            self._counted = counts.copy()
        for row, kind in np.argwhere(wanted).tolist():
            own, (low, high) = values[row], self._limits[row]
            finite = np.isfinite(own)
            hits = (
                finite & (own < low) if kind == BELOW else finite & (own > high) if kind == ABOVE else ~finite
            )
            self.keep(row, kind, parts(row, np.flatnonzero(hits)[: self._room[row, kind]]))

    def keep(self, row: int, kind: int, points: Array) -> None:
        if (points := points[:, : self._room[row, kind]]).size:
            self._points.setdefault((row, kind), []).append(points)
            self._room[row, kind] -= points.shape[1]

    def extend(self, later: "Witnesses") -> None:
        for (row, kind), points in later._points.items():
            self.keep(row, kind, np.hstack(points))

    def points(self, row: int) -> dict[int, Array]:
        """One result's rejects [dimension, sample], by their column among a tally's counts."""
        return {kind: np.hstack(each) for kind in range(TAIL_BINS) if (each := self._points.get((row, kind)))}
