"""What a chain or a formula depends on, and what removing something would break."""

from collections.abc import Iterable
from dataclasses import dataclass

from tolstudio.engine.faults import counted, listed, quoted
from tolstudio.engine.formula.syntax import variables
from tolstudio.engine.model.declarations import formulas
from tolstudio.engine.model.loops import Loop
from tolstudio.engine.model.names import defined_names
from tolstudio.engine.model.project import Project


@dataclass(frozen=True)
class Reach:
    """The quantities that something needs, and the indices of the loops and equations that settle them."""

    names: frozenset[str]
    loops: frozenset[int]
    equations: frozenset[int]


def _names_in(source: str | Loop) -> set[str]:
    texts = [source] if isinstance(source, str) else [text for _, text in formulas(source)]
    return {token.text for text in texts for token in variables(text)}


class Dependencies:
    """Follows names through a project's definitions, loops and equations, finished or not."""

    def __init__(self, project: Project) -> None:
        self._loops = project.loops
        self._unknowns = {unknown.name for unknown in project.unknowns}
        self._inputs = {each.name: _names_in(each.formula) for each in project.definitions}
        self._inputs |= {name: _names_in(loop) for loop in project.loops for name in loop.outputs}
        self._closed = {i: self._expanded(_names_in(k)) for i, k in enumerate(project.loops) if k.closed}
        self._equations = {i: self._expanded(_names_in(text)) for i, text in enumerate(project.equations)}

    def _expanded(self, names: Iterable[str]) -> set[str]:
        found = set(names)
        waiting = list(found)
        while waiting:
            new = self._inputs.get(waiting.pop(), set()) - found
            found |= new
            waiting += new
        return found

    def reach(self, names: Iterable[str]) -> Reach:
        """An unknown needs every closed loop and equation that it appears in, and all that those need."""
        found = self._expanded(names)
        while True:
            unknowns = found & self._unknowns
            loops = {index for index, used in self._closed.items() if used & unknowns}
            equations = {index for index, used in self._equations.items() if used & unknowns}
            found = found.union(*(self._closed[i] for i in loops), *(self._equations[i] for i in equations))
            if found & self._unknowns == unknowns:
                loops |= {i for i, loop in enumerate(self._loops) if found.intersection(loop.outputs)}
                return Reach(frozenset(found), frozenset(loops), frozenset(equations))

    def unknowns_in(self, source: str | Loop) -> set[str]:
        return self._expanded(_names_in(source)) & self._unknowns


def consequences(before: Project, after: Project, in_view: str | None = None) -> list[str]:
    """In sentences, what a removal breaks or takes along. `in_view` names a requirement to leave out."""
    gone = set(defined_names(before)) - set(defined_names(after))
    closures: list[str | Loop] = [text for text in before.equations if text not in after.equations]
    closures += [k for k in before.loops if k.closed and k.name not in {loop.name for loop in after.loops}]
    lines = []
    if gone or closures:
        dependencies = Dependencies(before)
        lost = gone.union(*map(dependencies.unknowns_in, closures))
        users = {
            "requirement": [
                each.name
                for each in after.requirements
                if each.name != in_view and dependencies.reach(each.source.mentions()).names & lost
            ],
            "definition": [each.name for each in after.definitions if _names_in(each.formula) & gone],
            "loop": [loop.name for loop in after.loops if _names_in(loop) & gone],
            "equation": [text for text in after.equations if _names_in(text) & gone],
        }
        lines += [
            f"The {noun}{'s' * (len(names) > 1)} {listed([quoted(name) for name in names])} "
            "will have no result until you repair " + ("them." if len(names) > 1 else "it.")
            for noun, names in users.items()
            if names
        ]
    # A correlation between two removed dimensions is theirs alone, so only the others are news.
    if pairs := [pair.between for pair in before.correlations if len(gone.intersection(pair.between)) == 1]:
        partners = [quoted(name) for pair in pairs for name in pair if name not in gone]
        lines.append(f"{counted(len(pairs), 'correlation')}, with {listed(partners)}, will be removed too.")
    removed = {each.name for each in before.requirements} - {each.name for each in after.requirements}
    if before.allocation and any(loss.requirement in removed for loss in before.allocation.losses):
        lines.append("Its quality loss will be removed from the allocation.")
    return lines + _of_parts_and_conditions(before, after)


def _of_parts_and_conditions(before: Project, after: Project) -> list[str]:
    lines = []
    owned = {each.name for each in before.dimensions if each.part}
    if loose := [quoted(each.name) for each in after.dimensions if not each.part and each.name in owned]:
        effect = ", and will not change with temperature" * bool(after.conditions)
        lines.append(f"{listed(loose)} will belong to no part{effect}.")
    if gone := set(before.condition_names) - set(after.condition_names):
        only = [quoted(r.name) for r in before.requirements if r.conditions and set(r.conditions) <= gone]
        fate = (
            "have no result until you choose another condition"
            if after.conditions
            else "be judged as assembled"
        )
        lines += [f"{listed(only)} had to hold only there, and will {fate}."] * bool(only)
    return lines
