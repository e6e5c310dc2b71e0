"""From an annotation's shape aspects to the faces that they stand for."""

from tolstudio.engine.cad.pmi import Faces
from tolstudio.files.step.records import Records, Reference, listed_in

USAGES = "GEOMETRIC_ITEM_SPECIFIC_USAGE", "ITEM_IDENTIFIED_REPRESENTATION_USAGE"
RELATIONSHIPS = (
    "SHAPE_ASPECT_RELATIONSHIP",
    "SHAPE_ASPECT_DERIVING_RELATIONSHIP",
    "FEATURE_FOR_DATUM_TARGET_RELATIONSHIP",
)
TARGETS = "DATUM_TARGET", "PLACED_DATUM_TARGET_FEATURE"
SIZES = (
    "DIMENSIONAL_SIZE",
    "DIMENSIONAL_SIZE_WITH_PATH",
    "DIMENSIONAL_SIZE_WITH_DATUM_FEATURE",
    "ANGULAR_SIZE",
)
LOCATIONS = (
    "DIMENSIONAL_LOCATION",
    "DIRECTED_DIMENSIONAL_LOCATION",
    "DIMENSIONAL_LOCATION_WITH_PATH",
    "DIMENSIONAL_LOCATION_WITH_DATUM_FEATURE",
    "ANGULAR_LOCATION",
)


class Aspects:
    """An aspect that is tied to an edge, a point or a sketch has no face."""

    def __init__(self, records: Records) -> None:
        self._records, faces = records, set(records.of("ADVANCED_FACE", "FACE_SURFACE"))
        self._own: dict[int, set[int]] = {}
        self._members: dict[int, list[int]] = {}
        for usage in records.of(*USAGES):
            _, _, aspect, _, items = records.values(usage, "ITEM_IDENTIFIED_REPRESENTATION_USAGE")[:5]
            if isinstance(aspect, Reference):
                own = (each for each in listed_in(items) if isinstance(each, Reference) and each in faces)
                self._own.setdefault(aspect, set()).update(own)
        # A datum or a target is established by what is related to it. A group is made of what it relates.
        established = set(records.of("DATUM", "COMMON_DATUM", *TARGETS))
        for number in set(records.of(*RELATIONSHIPS)) - set(records.of(*LOCATIONS)):
            whole, part = records.values(number, "SHAPE_ASPECT_RELATIONSHIP")[2:4]
            if isinstance(whole, Reference) and isinstance(part, Reference):
                whole, part = (part, whole) if part in established else (whole, part)
                self._members.setdefault(whole, []).append(part)
        for number in records.of(*SIZES):
            if (aspect := self.ends_of(number)[0]) != number and isinstance(aspect, Reference):
                self._members.setdefault(number, []).append(aspect)

    def ends_of(self, dimension: int) -> list[object]:
        """The one aspect of a size, or the two of a location."""
        entity = self._records[dimension]
        if list(entity) == ["DIMENSIONAL_SIZE_WITH_DATUM_FEATURE"]:
            return self._records.values(dimension, "")[4:5]
        if any(name in entity for name in SIZES):
            return self._records.values(dimension, "DIMENSIONAL_SIZE")[:1]
        return self._records.values(dimension, "SHAPE_ASPECT_RELATIONSHIP")[2:4]

    def faces(self, aspect: object) -> Faces:
        found, seen, waiting = set[int](), set[int](), [aspect] if isinstance(aspect, int) else []
        while waiting:
            if (each := waiting.pop()) not in seen:
                seen.add(each)
                found |= (own := self._own.get(each, set()))
                is_group = any("COMPOSITE" in name or "ALL_AROUND" in name for name in self._records[each])
                waiting += self._members.get(each, ()) if is_group or not own else ()
        return frozenset(map(int, found))
