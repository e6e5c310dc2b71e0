"""Taking part of a project out as a project of its own, and adding such an excerpt to a project.

Records travel whole, so a field that is added to one later comes along with no change here.
"""

import re
from collections.abc import Collection, Iterable, Sequence
from itertools import count

from tolstudio.engine.editing.conversion import converted
from tolstudio.engine.formula.syntax import is_name
from tolstudio.engine.model.declarations import QUANTITY, REQUIREMENT, Defines, rewritten
from tolstudio.engine.model.names import defined_names, fresh_name, redirect, without_dependents
from tolstudio.engine.model.paths import inserted
from tolstudio.engine.model.project import Link, Project, Requirement
from tolstudio.engine.model.reach import Dependencies

_LISTS = ("dimensions", "definitions", "unknowns", "equations", "loops", "correlations")


def copy_name(name: str, taken: Collection[str]) -> str:
    """A free name for a requirement's copy: `Gap4` gives `Gap5`, and `Gap` gives `Gap copy`."""
    if match := re.fullmatch(r"(.*[^\d.,])(\d{1,2})", name):
        stem, digits = match.groups()
        return next(new for n in count(int(digits) + 1) if (new := f"{stem}{n:0{len(digits)}}") not in taken)
    return fresh_name(name if name.endswith(" copy") else f"{name} copy", taken, numbered=False)


def _part_name(name: str, taken: Collection[str], endings: Iterable[str] = ("",)) -> str:
    """`R1` gives `R1_2`, because a part's own number often means something, as in `Bearing 6204`."""
    gap = "_" if is_name(name) else " "
    stem = re.sub(r"_[2-9]$", "", name) or name
    candidates = (f"{stem}{gap}{n}" for n in count(2))
    return next(new for new in candidates if not any(new + ending in taken for ending in endings))


def excerpt(project: Project, requirement: Requirement) -> Project:
    """A project of one requirement and all that it needs, with their correlations and allocation data."""
    reach = Dependencies(project).reach(requirement.source.mentions())
    part = Project(
        unit=project.unit,
        requirements=(requirement,),
        dimensions=tuple(each for each in project.dimensions if each.name in reach.names),
        definitions=tuple(each for each in project.definitions if each.name in reach.names),
        unknowns=tuple(each for each in project.unknowns if each.name in reach.names),
        loops=tuple(project.loops[index] for index in sorted(reach.loops)),
        equations=tuple(project.equations[index] for index in sorted(reach.equations)),
        correlations=project.correlations,
        allocation=project.allocation and project.allocation.replace(drafts={}),
    )
    kept = {QUANTITY: reach.names, REQUIREMENT: {requirement.name}}
    return without_dependents(part, lambda namespace, name: name not in kept.get(namespace, ()))


def rows_excerpt(project: Project, links: Sequence[Link]) -> Project:
    """An excerpt whose one requirement is a nameless chain of these rows."""
    return excerpt(project, Requirement(name="", chain=tuple(links)))


def _renamed(part: Project, project: Project, shared: Collection[str]) -> Project:
    """The excerpt with new names for all that `project` already has, apart from the `shared` dimensions."""
    existing = {*defined_names(project), *(loop.name for loop in project.loops)}
    taken = existing | {*defined_names(part), *(loop.name for loop in part.loops)}
    own: dict[str, str] = {}
    for name in defined_names(part.replace(loops=())):
        if name in existing and name not in shared:
            own[name] = _part_name(name, taken)
            taken.add(own[name])
    uses, loops = dict(own), []
    for loop in part.loops:
        new = loop
        if existing.intersection([loop.name, *loop.outputs]):
            endings = ["", *(output.removeprefix(loop.name) for output in loop.outputs)]
            new = loop.replace(name=_part_name(loop.name, taken, endings))
            taken.update([new.name, *new.outputs])
            uses.update(zip(loop.outputs, new.outputs, strict=True))
        loops.append(new)

    def define(marker: Defines, name: str) -> str:
        return own.get(name, name) if marker.namespace == QUANTITY and not marker.through else name

    return redirect(rewritten(part.replace(loops=loops), Defines, define), uses)


def _joined(project: Project, part: Project, shared: Collection[str] = ()) -> Project:
    """The project with all of a renamed excerpt but its requirement, and what it has of `shared` parts."""
    part = part.replace(
        dimensions=[each for each in part.dimensions if each.name not in shared],
        correlations=[pair for pair in part.correlations if not set(pair.between) <= set(shared)],
    )
    project = project.replace(**{key: getattr(project, key) + getattr(part, key) for key in _LISTS})
    old, new = project.allocation, part.allocation
    if new is None or not (new.dimensions or new.losses):
        return project
    if old:
        entries = {name: entry for name, entry in new.dimensions.items() if name not in shared}
        new = old.replace(
            dimensions=old.dimensions | entries, losses=old.losses + new.losses, fce=old.fce or new.fce
        )
    return project.replace(allocation=new)


def duplicated(project: Project, index: int, *, share: bool = False) -> Project:
    """The project with a copy of a requirement at the end. Unless they `share`, all it needs is copied."""
    original = project.requirements[index]
    name = copy_name(original.name, defined_names(project, REQUIREMENT))
    part = redirect(excerpt(project, original), {original.name: name}, REQUIREMENT)
    part = _renamed(part, project, ())
    copy = (original if share else part.requirements[0]).replace(name=name)
    return inserted(project if share else _joined(project, part), ("requirements",), [copy])


def identical_dimensions(project: Project, part: Project) -> list[str]:
    """The names of an excerpt's dimensions that the project has too, alike in every field."""
    own = {each.name: each for each in project.dimensions} if part.unit == project.unit else {}
    return [each.name for each in part.dimensions if own.get(each.name) == each]


def with_rows(project: Project, part: Project, shared: Collection[str] = ()) -> tuple[Project, list[Link]]:
    """The project with what `rows_excerpt` took, in its own unit, and the rows under the names they got.

    Nothing of the project is overwritten: a name that is taken gets a suffix, unless it is `shared`.
    """
    part = _renamed(converted(part, project.unit).project, project, shared)
    return _joined(project, part, shared), [link for each in part.requirements for link in each.source.links]
