"""Compiling a project: every fault is found, and whatever is sound can still be analysed."""

import math

import numpy as np

from tolstudio.engine.arrays import Array
from tolstudio.engine.assembly.copula import Copula, checked_pairs
from tolstudio.engine.assembly.definitions import build_in_order, source_of
from tolstudio.engine.assembly.function import Function
from tolstudio.engine.assembly.implicit import ImplicitFunction
from tolstudio.engine.assembly.loops import CompiledLoop, equation_condition
from tolstudio.engine.assembly.mechanism import Mechanism
from tolstudio.engine.assembly.nominal import solve_nominal
from tolstudio.engine.assembly.response import Response
from tolstudio.engine.assembly.scope import Scope, Site
from tolstudio.engine.assembly.system import System
from tolstudio.engine.assembly.variate import Variate
from tolstudio.engine.faults import Fault, FaultyProject, Notice, Place, listed, quoted
from tolstudio.engine.formula.functions import suggestion
from tolstudio.engine.model.names import mentioned_by
from tolstudio.engine.model.project import Dimension, Project, Requirement
from tolstudio.engine.model.units import UNCONVERTED, conversion
from tolstudio.engine.numbers import signed, typed


class Assembly:
    """A compiled project. `faults` stop the requirements that they touch; `cautions` stop nothing."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self._scope = scope = Scope()
        self._general = scope.drafts(Site("settings", 0, "Settings"), project.settings)
        self.variates: dict[str, Variate] = {}
        for index, dimension in enumerate(project.dimensions):
            self._add_dimension(index, dimension)
        self._order = {name: index for index, name in enumerate(self.variates)}
        self._pairs = checked_pairs(scope, project.correlations, self.variates)
        sources = [source_of(scope, index, item) for index, item in enumerate(project.definitions)]
        self._declare_unknowns()
        self.loops = [
            CompiledLoop(scope, Site.named("loops", i, o.name), o) for i, o in enumerate(project.loops)
        ]
        build_in_order(scope, sources + [loop.source() for loop in self.loops])
        self.mechanism: Mechanism | None = None
        self.unknowns = {unknown.name: unknown.guess for unknown in project.unknowns}
        """The solved values, or else the best attempt at them."""
        self._solve()
        self._requirement_names: set[str] = set()
        self._nodes = [self._add_requirement(index, item) for index, item in enumerate(project.requirements)]
        nominals = {name: v.nominal for name, v in self.variates.items() if name not in scope.blockers}
        self._values = scope.check_defined(nominals | (self.unknowns if self.mechanism else {}))
        self._check_chains_are_defined()
        self.faults = tuple(scope.faults)
        self.cautions = tuple(scope.cautions)

    def _add_dimension(self, index: int, dimension: Dimension) -> None:
        scope, site = self._scope, Site.named("dimensions", index, dimension.name)
        faults = scope.drafts(site, dimension)
        if dimension.upper < dimension.lower:
            upper, lower = signed(dimension.upper), signed(dimension.lower)
            cause = f"the upper deviation ({upper}) is below the lower ({lower})"
            faults.append(scope.report(site.fault("tolerance", cause)))
        if dimension.unit.strip() in UNCONVERTED:
            cause = (
                f"its unit {quoted(dimension.unit)} is only a label, "
                f"and is not converted to {self.project.unit}"
            )
            scope.cautions.append(site.fault("unit", cause))
        if scope.declare(dimension.name, site, dimension.unit):
            self.variates[dimension.name] = Variate.of(dimension, self.project.unit)
            if faults:
                scope.blockers[dimension.name] = faults[0]

    def _declare_unknowns(self) -> None:
        for index, unknown in enumerate(self.project.unknowns):
            site = Site.named("unknowns", index, unknown.name)
            self._scope.drafts(site, unknown)
            self._scope.declare(unknown.name, site, unknown.unit, in_formulas=True)
            self._check_unit_label(site, unknown.unit)

    def _check_unit_label(self, site: Site, unit: str) -> None:
        if conversion(unit, self.project.unit) != 1:
            cause = f"its unit {quoted(unit)} is only a label: lengths enter it in {self.project.unit}"
            self._scope.cautions.append(site.fault("unit", cause))

    def _solve(self) -> None:
        scope, project = self._scope, self.project
        conditions = [condition for loop in self.loops for condition in loop.conditions]
        conditions += [equation_condition(scope, index, text) for index, text in enumerate(project.equations)]
        if not conditions and not project.unknowns:
            return
        fault = next((fault for fault in scope.faults if fault.place.section == "unknowns"), None)
        fault = fault or scope.blocker(*(node for condition in conditions for node in condition.nodes))
        if fault is None:
            system = System(scope.graph, conditions, self.variates, project.unknowns)
            nominal = solve_nominal(system, project.unit)
            self.unknowns = dict(zip(system.unknowns, nominal.unknowns.tolist(), strict=True))
            if not nominal.faults:
                self.mechanism = Mechanism(system, system.nominals, nominal.unknowns)
                return
            scope.faults += nominal.faults
            fault = nominal.faults[0]
        scope.blockers |= dict.fromkeys(self.unknowns, fault)

    def _add_requirement(self, index: int, requirement: Requirement) -> int:
        scope, site = self._scope, Site.named("requirements", index, requirement.name)
        scope.drafts(site, requirement)
        if not requirement.name.strip():
            scope.report(site.fault("name", "it needs a name"))
        elif requirement.name in self._requirement_names:
            scope.report(site.fault("name", "another requirement has this name"))
        self._requirement_names.add(requirement.name)
        low, high = requirement.min, requirement.max
        if low is not None and high is not None and low > high:
            scope.report(site.fault("max", f"the max ({typed(high)}) is below the min ({typed(low)})"))
        self._check_unit_label(site, requirement.unit)
        if requirement.chain is None:
            return scope.translate(requirement.formula or "", site, "formula")
        if not requirement.chain:
            scope.report(site.fault("chain", "the chain has no dimensions yet"))
        terms = []
        for row, link in enumerate(requirement.chain):
            scope.drafts(site.within(row, "row"), link)
            if link.dimension in scope.names:
                terms.append((link.sensitivity, scope.names[link.dimension]))
            else:
                hint = suggestion(link.dimension, list(scope.names)) if len(scope.faults) < 20 else ""
                cause = f"there is no dimension {quoted(link.dimension)}{hint}"
                scope.report(site.within(row, "row").fault("name", cause))
        return scope.graph.sum(terms)

    def _check_chains_are_defined(self) -> None:
        for index, (requirement, node) in enumerate(zip(self.project.requirements, self._nodes, strict=True)):
            if requirement.chain and not math.isfinite(self._values.get(node, 0)):
                site = Site.named("requirements", index, requirement.name)
                self._scope.report(site.fault("chain", "a row is undefined at the nominal sizes"))

    def nominal_values(self) -> dict[str, float]:
        """The value of every name that has one when all dimensions are at their nominals."""
        values = {name: self._values.get(node, math.nan) for name, node in self._scope.names.items()}
        return {name: value for name, value in values.items() if math.isfinite(value)}

    def uses_loop(self, requirement: int, loop: int) -> bool:
        graph, compiled = self._scope.graph, self.loops[loop]
        used = set(graph.variables_of([self._nodes[requirement]]))
        if compiled.loop.closed:
            return not used.isdisjoint(self.unknowns)
        return used.issuperset(graph.variables_of(compiled.lengths)) and not used.isdisjoint(
            graph.variables_of(compiled.lengths + compiled.directions)
        )

    def sample(self, names: list[str], count: int) -> dict[str, Array]:
        """Some random values of these dimensions, the same each time."""
        normals = np.random.default_rng(0).standard_normal((len(names), count))
        if copula := Copula.among([self.variates[name] for name in names], self._pairs):
            normals = copula.mixed(normals)
        return {name: self.variates[name].from_normal(row) for name, row in zip(names, normals, strict=True)}

    def refuse_faults(self) -> None:
        if self.faults:
            raise FaultyProject(self.faults)

    def notices(self) -> tuple[Notice, ...]:
        """Warnings about the project as a whole."""
        fields = [quoted(path) for path in self.project.unknown_fields()]
        if not fields:
            return ()
        message = (
            f"This version does not know {listed(fields)}: kept in the file, but not used in any result."
        )
        return (Notice("unknown_field", message),)

    def obstacle(self, index: int) -> Fault | None:
        """The fault that keeps a requirement from being analysed."""
        own = (f for f in self.faults if (f.place.section, f.place.index) == ("requirements", index))
        return next(own, None) or self._scope.blocker(self._nodes[index]) or next(iter(self._general), None)

    def response(self, index: int) -> Response:
        if fault := self.obstacle(index):
            raise FaultyProject((fault,))
        requirement = self.project.requirements[index]
        function = self._function(self._nodes[index], mentioned_by(requirement))
        cautions = (
            Notice("unit_label" if caution.place.field == "unit" else "angle_unit", f"{caution}.")
            for caution in self.cautions
            if self._concerns(caution.place, index, function)
        )
        return Response(
            requirement,
            self.project.unit_of(requirement),
            function,
            tuple(self.variates[name] for name in function.names),
            tuple(cautions),
            self._pairs,
        )

    def _concerns(self, place: Place, requirement: int, function: Function) -> bool:
        if place.section == "dimensions":
            return self.project.dimensions[place.index].name in function.names
        return place.index == requirement if place.section == "requirements" else function.linear is None

    def _function(self, node: int, mentioned: list[str]) -> Function:
        """A dimension that is mentioned but cancels out stays an input, with a slope of zero."""
        graph = self._scope.graph
        sound = (name for name in mentioned if name in self.variates and name not in self._scope.blockers)
        used = {*graph.variables_of([node]), *sound}
        mechanism = self.mechanism if used & self.unknowns.keys() else None
        used.update(mechanism.system.dimensions if mechanism else ())
        names = sorted(used & self._order.keys(), key=self._order.__getitem__)
        return ImplicitFunction(mechanism, names, node) if mechanism else Function(graph, names, node)
