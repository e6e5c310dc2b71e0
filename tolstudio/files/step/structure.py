"""Faults in a STEP file's assemblies and shells. OpenCASCADE drops or misplaces such parts without a word."""

from collections.abc import Iterator

from tolstudio.engine.faults import Notice, listed
from tolstudio.files.step.records import Records, Reference, listed_in

FACES = "ADVANCED_FACE", "FACE_SURFACE", "FACE", "ORIENTED_FACE", "SUBFACE"


def structure_faults(records: Records) -> Iterator[Notice]:
    if unplaced := _unplaced(records):
        yield Notice(
            "unplaced_parts",
            f"The place of a component cannot be read, at {_numbers(unplaced)}. "
            "Parts may be missing or in the wrong place, so check the model, or export it again.",
        )
    faces = set(records.of(*FACES))
    shells = [
        shell
        for shell in records.of("CLOSED_SHELL", "OPEN_SHELL")
        if not all(
            isinstance(each, Reference) and each in faces
            for each in listed_in(records.values(shell, "CONNECTED_FACE_SET")[1])
        )
    ]
    if shells:
        yield Notice("missing_faces", f"A part has faces that cannot be read, at {_numbers(shells)}.")


def _numbers(records: list[int]) -> str:
    return listed([f"#{each}" for each in records], 4)


def _unplaced(records: Records) -> list[int]:
    """The components that have no placement, and the placements that are broken or have no component."""
    components, placed, broken = set(records.of("NEXT_ASSEMBLY_USAGE_OCCURRENCE")), set[int](), list[int]()
    for number in records.of("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION"):
        relationship, shape = records.values(number, "")[:2]
        component = records.values(shape, "")[2]
        if isinstance(component, Reference) and component in components and _moves(records, relationship):
            placed.add(component)
        else:
            broken.append(number)
    # Some systems place a component by a mapped item, in a shape of the component's own.
    for number in records.of("SHAPE_DEFINITION_REPRESENTATION"):
        if isinstance(owner := records.values(records.values(number, "")[0], "")[2], Reference):
            placed.add(owner)
    return broken or sorted(components - placed)


def _moves(records: Records, relationship: object) -> bool:
    """Whether a relationship's transformation can be read. Without one, the part stays where it is."""
    entity = records[relationship]
    if not (operator := entity.get("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION")):
        return any("REPRESENTATION_RELATIONSHIP" in name for name in entity)
    if "ITEM_DEFINED_TRANSFORMATION" in records[operator[-1]]:
        return all("AXIS2_PLACEMENT_3D" in records[each] for each in records.values(operator[-1], "")[2:4])
    return "CARTESIAN_TRANSFORMATION_OPERATOR_3D" in records[operator[-1]]
