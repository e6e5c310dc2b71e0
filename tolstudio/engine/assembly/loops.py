"""Vector loops and equations, turned into residuals that are zero when the assembly closes."""

from dataclasses import dataclass, field

from tolstudio.engine.assembly.definitions import Source
from tolstudio.engine.assembly.scope import Scope, Site
from tolstudio.engine.formula.syntax import is_name
from tolstudio.engine.model.loops import Loop


@dataclass(frozen=True)
class Condition:
    """What must be zero: a loop's `gap` in x and y, its `turn` up to whole revolutions, or an `equation`."""

    site: Site
    kind: str
    nodes: tuple[int, ...]


@dataclass
class CompiledLoop:
    """The nodes of each vector's length and of its direction from +x, once the loop is built."""

    scope: Scope
    site: Site
    loop: Loop
    lengths: list[int] = field(default_factory=list)
    directions: list[int] = field(default_factory=list)
    angles: list[int] = field(default_factory=list)
    """Each vector's angle or turn, as it was given."""
    conditions: list[Condition] = field(default_factory=list)

    def source(self) -> Source:
        scope, site, loop = self.scope, self.site, self.loop
        scope.drafts(site, loop)
        if loop.outputs and not is_name(loop.outputs[0]):
            scope.report(site.fault("name", "an open loop’s name can have only letters, digits and _"))
            outputs: tuple[str, ...] = ()
        else:
            units = ("", "", "deg")
            declared = [
                scope.declare(name, site, unit) for name, unit in zip(loop.outputs, units, strict=False)
            ]
            outputs = loop.outputs if all(declared) else ()
        formulas = tuple(text for vector in loop.vectors for text in (vector.length, vector.direction))
        return Source(site, "name", outputs, (*formulas, loop.closing_turn or ""), self._build)

    def _angle(self, text: str, site: Site, key: str) -> int:
        node = self.scope.translate(text, site, key)
        self.scope.check_angle(node, "deg", site.fault(key, "a loop’s angles are in degrees. Use degrees(…)"))
        return node

    def _build(self) -> tuple[int, ...]:
        scope, graph, loop = self.scope, self.scope.graph, self.loop
        direction, across, up = graph.zero, [], []
        for row, vector in enumerate(loop.vectors):
            site = self.site.within(row, "vector")
            drafts = scope.drafts(site, vector)
            length = scope.spoil(drafts[0]) if drafts else scope.translate(vector.length, site, "length")
            angle = self._angle(vector.direction, site, "direction")
            direction = angle if vector.turn is None else graph.sum([(1.0, direction), (1.0, angle)])
            self.lengths.append(length)
            self.angles.append(angle)
            self.directions.append(direction)
            across.append((1.0, graph.product(length, graph.cosine_of_degrees(direction))))
            up.append((1.0, graph.product(length, graph.sine_of_degrees(direction))))
        x, y = graph.sum(across), graph.sum(up)
        if not loop.vectors:
            x = y = direction = scope.spoil(
                scope.report(self.site.fault("vectors", "the loop has no vectors yet"))
            )
        if not loop.closed:
            return x, y, direction
        self.conditions.append(Condition(self.site, "gap", (x, y)))
        if loop.closing_turn is not None:
            closing = self._angle(loop.closing_turn, self.site, "closing_turn")
            self.conditions.append(
                Condition(self.site, "turn", (graph.sum([(1.0, direction), (1.0, closing)]),))
            )
        return ()


def equation_condition(scope: Scope, index: int, text: str) -> Condition:
    site = Site.named("equations", index, "")
    return Condition(site, "equation", (scope.translate(text, site, "formula", equation=True),))
