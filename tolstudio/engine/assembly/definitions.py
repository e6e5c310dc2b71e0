"""Named quantities, built in the order in which they need each other."""

from collections.abc import Callable
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from tolstudio.engine.assembly.scope import Scope, Site
from tolstudio.engine.formula.syntax import variables
from tolstudio.engine.model.project import Definition


@dataclass(frozen=True, eq=False)
class Source:
    """Something that defines `names` from `formulas`. `build` gives a node for each name."""

    site: Site
    field: str
    names: tuple[str, ...]
    formulas: tuple[str, ...]
    build: Callable[[], tuple[int, ...]]


def source_of(scope: Scope, index: int, definition: Definition) -> Source:
    site = Site.named("definitions", index, definition.name)
    scope.drafts(site, definition)
    declared = scope.declare(definition.name, site, in_formulas=True)
    return Source(
        site,
        "formula",
        (definition.name,) if declared else (),
        (definition.formula,),
        lambda: (scope.translate(definition.formula, site, "formula"),),
    )


def build_in_order(scope: Scope, sources: list[Source]) -> None:
    owners = {name: source for source in sources for name in source.names}
    needs = {
        source: [owners[t.text] for text in source.formulas for t in variables(text) if t.text in owners]
        for source in sources
    }
    while True:
        try:
            order = list(TopologicalSorter(needs).static_order())
            break
        except CycleError as error:
            circle: list[Source] = error.args[1][::-1]
            path = [source.names[0] for source in circle]
            shown = " → ".join(path if len(path) < 12 else [*path[:10], "…", path[-1]])
            for source in circle[1:]:
                fault = scope.report(source.site.fault(source.field, f"circular definition: {shown}"))
                scope.blockers |= dict.fromkeys(source.names, fault)
                needs[source] = []
    for source in order:
        for name, node in zip(source.names, source.build(), strict=False):
            scope.bind(name, node)
