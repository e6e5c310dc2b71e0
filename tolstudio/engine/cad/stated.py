"""The model's own tolerances for a size: directly, or through its datums and its other dimensions.

A file links an annotation to faces loosely, so each dimension is used only between features that really lie
at the distance that it states.
"""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, count, product

import numpy as np

from tolstudio.engine.arrays import Array
from tolstudio.engine.cad.features import PARALLEL, SAME, CadFeature, features_of
from tolstudio.engine.cad.model import Body
from tolstudio.engine.cad.pmi import Faces, Pmi, StatedDatum, StatedDimension, StatedTolerance
from tolstudio.engine.model.units import MILLIMETRES

End = tuple[CadFeature, ...]
"""One feature, or the several of a datum, whose middle is then meant."""
LOCATING = ("position", "surface_profile", "concentricity", "coaxiality")


def middle_of(end: End) -> Array:
    return np.asarray(np.mean([each.point for each in end], axis=0))


@dataclass(frozen=True)
class PartSize:
    """A size within a part. `by` is what tolerances it, if anything does.

    For a frame, `controlled` is the end that it applies to, and `datum` the reference at the other.
    """

    start: End
    end: End
    by: StatedDimension | StatedTolerance | None = None
    controlled: CadFeature | None = None
    datum: StatedDatum | None = None

    def reversed(self) -> "PartSize":
        return PartSize(self.end, self.start, self.by, self.controlled, self.datum)


def agrees(dimension: StatedDimension, size: float) -> bool:
    """Whether a dimension with limits can be that of a size in millimetres."""
    scale = MILLIMETRES.get(dimension.unit)
    if scale is None or dimension.min is None or dimension.max is None or dimension.doubt:
        return False
    ends = dimension.min, dimension.max, dimension.min if dimension.nominal is None else dimension.nominal
    return scale * min(ends) - SAME <= size <= scale * max(ends) + SAME


class StatedSizes:
    """The annotations of one body."""

    def __init__(self, body: Body, pmi: Pmi) -> None:
        by_face = features_of(body).by_face
        self._pmi, self._by_id = pmi, dict[int, list[CadFeature]]()
        for index, feature in by_face.items() if pmi.dimensions or pmi.tolerances else ():
            self._by_id.setdefault(body.faces[index].id, []).append(feature)

    def features(self, faces: Faces) -> End:
        return tuple(dict.fromkeys(each for face in sorted(faces) for each in self._by_id.get(face, ())))

    def diameter_of(self, feature: CadFeature) -> StatedDimension | None:
        """Of several, the widest."""
        fitting = [
            each
            for each in self._pmi.dimensions
            if each.kind == "diameter"
            and any(feature in self.features(end) for end in each.ends)
            and agrees(each, feature.diameter)
        ]
        return max(fitting, key=_width, default=None)

    def annotations_on(self, feature: CadFeature) -> Iterator[StatedDimension | StatedTolerance]:
        """The toleranced dimensions and the frames that are linked to a feature."""
        for dimension in self._pmi.dimensions:
            if dimension.min is not None and any(feature in self.features(end) for end in dimension.ends):
                yield dimension
        yield from (each for each in self._pmi.tolerances if feature in self.features(each.faces))

    def pairs_of(self, dimension: StatedDimension) -> Iterator[tuple[CadFeature, CadFeature]]:
        """The features that a dimension may lie between."""
        ends = [self.features(end) for end in dimension.ends]
        if len(ends) == 2:
            yield from product(*ends)
        elif len(ends) == 1 and dimension.kind != "diameter":
            yield from combinations((each for each in ends[0] if each.kind == "plane"), 2)

    def _by_dimensions(self, direction: Array) -> Iterator[PartSize]:
        for dimension in self._pmi.dimensions:
            for one, other in self.pairs_of(dimension) if dimension.min is not None else ():
                offset = other.point - one.point
                if (
                    one.fixes(direction)
                    and other.fixes(direction)
                    and agrees(dimension, abs(offset @ direction))
                ):
                    # Between two axes, the file does not say which way it measures.
                    aside = abs(float(offset @ np.cross(direction, one.direction)))
                    if "plane" in (one.kind, other.kind) or not agrees(dimension, aside):
                        yield PartSize((one,), (other,), dimension)

    def _datum_along(self, frame: StatedTolerance, direction: Array) -> tuple[StatedDatum, End] | None:
        """The first datum that fixes the direction. Those before it must leave it wholly free.

        A round zone holds in any direction, so for one that runs aslant the remaining datums count together.
        """
        for number, datum in enumerate(frame.datums):
            features = self.features(datum.faces)
            if features and all(each.fixes(direction) for each in features):
                return datum, features
            cosines = [abs(float(each.direction @ direction)) for each in features]
            free = (
                c < PARALLEL if f.kind == "plane" else c > 1 - PARALLEL
                for f, c in zip(features, cosines, strict=True)
            )
            if not features or not all(free):
                rest = [self.features(each.faces) for each in frame.datums[number:]]
                is_held = frame.is_diameter and len(rest) > 1 and all(rest)
                return (datum, tuple(each for features in rest for each in features)) if is_held else None
        return None

    def _by_frames(self, direction: Array) -> Iterator[PartSize]:
        """Of a feature's frames the widest locates it: the lower segment of a composite one only refines."""
        widest: dict[CadFeature, tuple[float, PartSize]] = {}
        for frame in self._pmi.tolerances:
            usable = frame.kind in LOCATING and frame.unit in MILLIMETRES and not frame.doubt
            if usable and (found := self._datum_along(frame, direction)):
                for feature in self.features(frame.faces):
                    suits = (feature.kind == "plane") == (frame.kind == "surface_profile")
                    zone = frame.zone * MILLIMETRES[frame.unit]
                    is_wider = zone > widest.get(feature, (-1.0,))[0]
                    if suits and is_wider and feature.fixes(direction) and feature not in found[1]:
                        widest[feature] = zone, PartSize(found[1], (feature,), frame, feature, found[0])
        return (step for _, step in widest.values())

    def step_between(self, start: End, end: End, direction: Array) -> PartSize:
        """The one size between two ends, with the widest annotation that joins them directly, if any does."""
        steps = [*self._by_dimensions(direction), *self._by_frames(direction)]
        direct = [
            s
            for s in (*steps, *map(PartSize.reversed, steps))
            if (set(s.start), set(s.end)) == (set(start), set(end))
        ]
        return max(direct, key=lambda step: _width(step.by), default=PartSize(start, end))

    def steps_between(self, start: CadFeature, end: CadFeature, direction: Array) -> list[PartSize]:
        """The sizes that lead from one feature to another, along a direction in the body's coordinates.

        Where the annotations do not join the two, each is followed to its datum, and the rest is one step
        without a tolerance.
        """
        frames = list(self._by_frames(direction))
        steps = [*self._by_dimensions(direction), *frames]
        # The faces of a flat datum, which may be several pads, are the datum.
        for datum in {step.start for step in frames if len(step.start) > 1}:
            if all(
                f.kind == "plane"
                and f.fixes(direction)
                and abs((f.point - middle_of(datum)) @ direction) < SAME
                for f in datum
            ):
                steps += [PartSize(datum, (each,)) for each in datum]
        if (joined := _fewest(steps, (start,), (end,))) is not None:
            return [step for step in joined if step.by] or [PartSize((start,), (end,))]
        located = {step.end: step for step in frames if all(each.fixes(direction) for each in step.start)}
        before, after = (located.get((each,)) for each in (start, end))
        between = PartSize(before.start if before else (start,), after.start if after else (end,))
        return [*([before.reversed()] if before else []), between, *([after] if after else [])]


def _width(by: StatedDimension | StatedTolerance | None) -> float:
    """In millimetres."""
    if by is None:
        return 0.0
    return MILLIMETRES[by.unit] * (
        by.zone if isinstance(by, StatedTolerance) else (by.max or 0) - (by.min or 0)
    )


def _fewest(steps: list[PartSize], start: End, end: End) -> list[PartSize] | None:
    """The way with the fewest toleranced steps, and of those the widest."""
    leaving: dict[End, list[PartSize]] = {}
    for step in (*steps, *map(PartSize.reversed, steps)):
        leaving.setdefault(step.start, []).append(step)
    order, settled = count(), set()
    heap: list[tuple[int, float, int, End, list[PartSize]]] = [(0, 0.0, 0, start, [])]
    while heap:
        rows, narrowness, _, at, way = heapq.heappop(heap)
        if at == end:
            return way
        if at not in settled:
            settled.add(at)
            for step in leaving.get(at, ()):
                costs = rows + bool(step.by), narrowness - _width(step.by), next(order)
                heapq.heappush(heap, (*costs, step.end, [*way, step]))
    return None
