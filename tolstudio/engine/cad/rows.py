"""A way through a model as the rows of a chain. Lengths are in millimetres."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from tolstudio.engine.arrays import Array
from tolstudio.engine.cad.contacts import Contact
from tolstudio.engine.cad.features import SAME, CadFeature
from tolstudio.engine.cad.model import CadModel, Pick
from tolstudio.engine.cad.paths import Path, is_one_surface
from tolstudio.engine.cad.picking import Spot
from tolstudio.engine.cad.pmi import StatedDimension, StatedTolerance
from tolstudio.engine.cad.stated import LOCATING, PartSize, StatedSizes, middle_of
from tolstudio.engine.faults import listed, quoted
from tolstudio.engine.numbers import significant


@dataclass(frozen=True)
class CadRow:
    """A size of one instance, a pin's float in a hole, or the shift of a datum, in the chain's order.

    Its arrow runs from `tail` to `head` in the model's coordinates, and `faces` are those at its ends.
    """

    instance: int
    tail: Array
    head: Array
    length: float
    """Signed along the chain. It is 0 for a float or a shift."""
    faces: tuple[Pick, ...]
    step: PartSize | None = None
    contact: Contact | None = None
    shifted: CadFeature | None = None
    way: int = 1
    """For a float, 1 from the hole to the pin. For a shift, 1 from the datum to what it locates."""


@dataclass(frozen=True)
class CadChain:
    """`notes` say what it assumes. `along` is the direction, from `start` to `end`."""

    start: Spot
    end: Spot
    along: Array
    rows: tuple[CadRow, ...]
    contacts: tuple[Contact, ...]
    instances: tuple[int, ...]
    notes: tuple[str, ...]

    @property
    def nominal(self) -> float:
        """With all of its contacts closed."""
        return sum(row.length for row in self.rows)


class ChainBuilder:
    def __init__(self, model: CadModel, direction: Array) -> None:
        self._model, self._direction = model, direction
        self._stated = cache(lambda body: StatedSizes(model.bodies[body], model.pmi))

    def _name(self, spot: Spot) -> str:
        return quoted(self._model.instances[spot.instance].name)

    def chain(self, path: Path) -> CadChain:
        rows, notes = list[CadRow](), list[str]()
        for number, (entry, exit_) in enumerate(path.crossings):
            rows += self._through(entry, exit_, notes)
            for contact in path.contacts[number : number + 1]:
                notes += self._about(contact)
                if contact.is_float:
                    at, faces = contact.one.point, (*contact.one.picks, *contact.other.picks)
                    way = 1 if contact.one.instance == entry.instance else -1
                    rows.append(CadRow(contact.one.instance, at, at, 0.0, faces, contact=contact, way=way))
        start, end = path.crossings[0][0], path.crossings[-1][1]
        distance, nominal = float((end.point - start.point) @ self._direction), sum(r.length for r in rows)
        if abs(distance - nominal) > SAME:
            notes.append(
                f"With its contacts closed and its pins centred, the nominal is {_length(nominal)}; "
                f"the model has {_length(distance)}."
            )
        instances = tuple(entry.instance for entry, _ in path.crossings)
        return CadChain(
            start, end, self._direction, tuple(rows), path.contacts, instances, tuple(dict.fromkeys(notes))
        )

    def _about(self, contact: Contact) -> Iterator[str]:
        one, other = self._name(contact.one), self._name(contact.other)
        if contact.by_hand:
            yield f"{one} and {other} were joined by hand, across {_length(contact.gap)}."
        elif contact.gap > SAME:
            yield f"{one} and {other} are taken to touch, but are {_length(contact.gap)} off in the model."
        if contact.is_float and contact.other.feature.diameter > contact.one.feature.diameter + SAME:
            yield f"{other} is thicker than its hole in {one}, like a thread or a press fit."

    def _through(self, entry: Spot, exit_: Spot, notes: list[str]) -> Iterator[CadRow]:
        """The rows within one part."""
        if entry.feature is exit_.feature:
            return
        placed = self._model.instances[entry.instance]
        stated, direction = self._stated(placed.body), self._direction @ placed.rotation
        steps = stated.steps_between(entry.feature, exit_.feature, direction)
        if is_one_surface(entry, exit_) and not any(step.by for step in steps):
            what = "faces in one plane" if entry.feature.kind == "plane" else "cylinders on one axis"
            notes.append(f"Two {what} of {self._name(entry)} are taken as one, with no error between them.")
            return
        notes += self._left_out(entry, exit_, steps, stated)
        shifts = _shifts(steps)
        for step in steps:
            tail, head = (placed.placed(middle_of(end)) for end in (step.start, step.end))
            length = float((head - tail) @ self._direction)
            # The arrow is drawn from the smaller end, which the larger is likelier to reach over.
            if sum(each.area for each in step.start) > sum(each.area for each in step.end):
                tail = head - length * self._direction
            faces = tuple(Pick(entry.instance, n) for each in (*step.start, *step.end) for n in each.faces)
            yield CadRow(entry.instance, tail, tail + length * self._direction, length, faces, step)
            if datum := shifts.get(step):
                at = placed.placed(datum.point)
                faces = tuple(Pick(entry.instance, face) for face in datum.faces)
                way = 1 if step.start == (datum,) else -1
                yield CadRow(entry.instance, at, at, 0.0, faces, shifted=datum, way=way)
                notes.append(f"The shift of a datum of {self._name(entry)} is counted from its size at MMC.")
            if isinstance(step.by, StatedTolerance):
                moving = [
                    d.letter
                    for d in step.by.datums
                    if d.at and not (d is step.datum and _has_simple_shift(step))
                ]
                if moving:
                    notes.append(
                        f"The shift of datum {listed(moving)} of {self._name(entry)} is not counted."
                    )

    def _left_out(
        self, entry: Spot, exit_: Spot, steps: list[PartSize], stated: StatedSizes
    ) -> Iterator[str]:
        """The annotations on the two features that could move them, but are in no row."""
        used, is_whole = {step.by for step in steps}, all(step.by for step in steps)
        names = [
            f"{each.kind.replace('_', ' ')} #{each.id}"
            for spot in (entry, exit_)
            for each in stated.annotations_on(spot.feature)
            if each not in used
            and (
                not is_whole and each.kind != "diameter"
                if isinstance(each, StatedDimension)
                else each.kind not in LOCATING or each.doubt or not is_whole
            )
        ]
        if names:
            unused = listed(list(dict.fromkeys(names)))
            yield f"Not in the chain, though stated for these faces of {self._name(entry)}: {unused}."


def _length(millimetres: float) -> str:
    return f"{significant(round(millimetres, 4), 6)} mm"


def _has_simple_shift(step: PartSize) -> bool:
    """Whether the step's datum is one cylinder at maximum material."""
    datum = step.end if step.start == (step.controlled,) else step.start
    return bool(step.datum and step.datum.at == "mmc" and len(datum) == 1 and datum[0].kind != "plane")


def _shifts(steps: list[PartSize]) -> dict[PartSize, CadFeature]:
    """The datum feature that shifts, by step. Frames with the same datums shift together, which cancels."""
    shifting = {
        step: (step.end if step.start == (step.controlled,) else step.start)[0]
        for step in steps
        if _has_simple_shift(step)
    }
    for one, other in pairwise(steps):
        if isinstance(one.by, StatedTolerance) and isinstance(other.by, StatedTolerance):
            together = one.by.datums == other.by.datums and one in shifting and other in shifting
            if together and one.end == (shifting[one],) == other.start:
                del shifting[one], shifting[other]
    return shifting
