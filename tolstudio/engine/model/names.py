"""The names in a project: which exist, where they are used, and how to change one everywhere."""

from collections.abc import Collection, Iterator
from itertools import count

from tolstudio.engine.faults import InputError, quoted
from tolstudio.engine.formula.functions import CONSTANTS, FUNCTIONS
from tolstudio.engine.formula.syntax import is_name, renamed, variables
from tolstudio.engine.model.paths import Path, at, put, removed, update
from tolstudio.engine.model.project import Project, Requirement


def fresh_name(stem: str, taken: Collection[str], *, numbered: bool = True) -> str:
    if not numbered and stem not in taken:
        return stem
    gap = "" if numbered or is_name(stem) else " "
    return next(name for n in count(1 if numbered else 2) if (name := f"{stem}{gap}{n}") not in taken)


def defined_names(project: Project) -> list[str]:
    """Everything that a chain or a formula can refer to."""
    named = (project.dimensions, project.definitions, project.unknowns)
    ends = [name for loop in project.loops for name in loop.outputs]
    return [record.name for records in named for record in records] + ends


def formulas(project: Project) -> Iterator[tuple[Path, str]]:
    for index, requirement in enumerate(project.requirements):
        yield from ((("requirements", index, *path), text) for path, text in requirement.source.formulas())
    for index, definition in enumerate(project.definitions):
        yield ("definitions", index, "formula"), definition.formula
    yield from closure_formulas(project)


def closure_formulas(project: Project) -> Iterator[tuple[Path, str]]:
    """The formulas of the loops and the equations."""
    for index, loop in enumerate(project.loops):
        for row, vector in enumerate(loop.vectors):
            yield ("loops", index, "vectors", row, "length"), vector.length
            yield ("loops", index, "vectors", row, vector.direction_field), vector.direction
        if loop.closing_turn is not None:
            yield ("loops", index, "closing_turn"), loop.closing_turn
    yield from ((("equations", index), text) for index, text in enumerate(project.equations))


def mentioned_by(requirement: Requirement) -> list[str]:
    return requirement.source.mentions()


def used_names(project: Project) -> set[str]:
    in_formulas = {token.text for _, text in formulas(project) for token in variables(text)}
    return in_formulas | {name for r in project.requirements for name in r.source.references()}


def missing_names(project: Project, *texts: str) -> list[str]:
    """The names in these formulas that nothing defines yet."""
    if not texts:
        return []
    known = {*defined_names(project), *CONSTANTS, *FUNCTIONS}
    spaced = [name for name in known if name and not is_name(name)]
    sound = (
        text for text in texts if not any(name in text for name in spaced)
    )  # those need renaming instead
    return list(dict.fromkeys(t.text for text in sound for t in variables(text) if t.text not in known))


def rename(project: Project, path: Path, name: str) -> Project:
    """Rename the dimension or other named quantity at `path`, and every use of it."""
    old, names = at(project, path).name, defined_names(project)
    if not name:
        raise InputError("it needs a name")
    if name == old:
        return project
    if name in names:
        raise InputError(f"the name {quoted(name)} is already in use")
    project = put(project, (*path, "name"), name)
    # With a duplicate name, the uses stay with the one that keeps it.
    return project if names.count(old) > 1 else redirect(project, {old: name})


def redirect(project: Project, names: dict[str, str]) -> Project:
    """Make every use of each key refer to its value."""
    for path, text in list(formulas(project)):
        used = {token.text for token in variables(text)}
        if not all(is_name(new) for old, new in names.items() if old in used):
            raise InputError("a formula uses this name, so it can have only letters, digits and _")
        if any(new in CONSTANTS and new in used for new in names.values()):
            raise InputError("a formula uses pi for the constant, so that cannot be a name as well")
        if used & names.keys():
            project = put(project, path, renamed(text, names))
    for index, requirement in enumerate(project.requirements):
        if changes := requirement.source.redirected(names):
            project = update(project, ("requirements", index), **changes)
    pairs = [
        pair.replace(between=[names.get(name, name) for name in pair.between])
        for pair in project.correlations
    ]
    if project.allocation:
        parts = {names.get(name, name): part for name, part in project.allocation.dimensions.items()}
        project = put(project, ("allocation", "dimensions"), parts)
    return project.replace(correlations=pairs)


def rename_loop(project: Project, index: int, name: str) -> Project:
    """An open loop's name is also that of its end, so the formulas that use the end follow."""
    old = project.loops[index]
    new = old.replace(name=name)
    if not name:
        raise InputError("it needs a name")
    others = {loop.name for loop in project.loops} | set(defined_names(project))
    if name != old.name and (others & set(new.outputs) or any(loop.name == name for loop in project.loops)):
        raise InputError(f"the name {quoted(name)} is already in use")
    return redirect(put(project, ("loops", index), new), dict(zip(old.outputs, new.outputs, strict=True)))


def rename_requirement(project: Project, index: int, name: str) -> Project:
    if not name:
        raise InputError("it needs a name")
    if any(other.name == name for i, other in enumerate(project.requirements) if i != index):
        raise InputError(f"another requirement is called {quoted(name)}")
    for row in _losses_on(project, index):
        project = put(project, ("allocation", "losses", row, "requirement"), name)
    old = project.requirements[index].name
    for row, baseline in enumerate(project.baselines):  # so that it is still compared with what it was
        if old in baseline.results and name not in baseline.results:
            pinned = [r.replace(name=name) if r.name == old else r for r in baseline.project.requirements]
            results = {name if key == old else key: result for key, result in baseline.results.items()}
            changed = baseline.replace(project=baseline.project.replace(requirements=pinned), results=results)
            project = put(project, ("baselines", row), changed)
    return put(project, ("requirements", index, "name"), name)


def _losses_on(project: Project, index: int) -> list[int]:
    losses = project.allocation.losses if project.allocation else ()
    return [row for row, loss in enumerate(losses) if loss.requirement == project.requirements[index].name]


def without_dimensions(project: Project, indices: Collection[int]) -> Project:
    """Remove dimensions. A chain or formula that uses one shows a fault, rather than quietly another
    result.
    """
    gone = {project.dimensions[index].name for index in indices}
    project = removed(project, ("dimensions",), indices)
    gone -= set(defined_names(project))
    if project.allocation:
        parts = {name: part for name, part in project.allocation.dimensions.items() if name not in gone}
        project = put(project, ("allocation", "dimensions"), parts)
    return project.replace(
        correlations=[pair for pair in project.correlations if gone.isdisjoint(pair.between)]
    )


def without_unused(project: Project, candidates: Collection[str]) -> Project:
    """Remove those of these dimensions that nothing uses any more."""
    unused = set(candidates) - used_names(project)
    return without_dimensions(project, [i for i, d in enumerate(project.dimensions) if d.name in unused])


def without_requirement(project: Project, index: int) -> Project:
    """A chain takes along the dimensions that only it used."""
    chain = project.requirements[index].source.links
    if rows := _losses_on(project, index):
        project = removed(project, ("allocation", "losses"), rows)
    return without_unused(removed(project, ("requirements",), [index]), [link.dimension for link in chain])
