"""Compiling a project: every fault is found, and whatever is sound can still be analysed."""

import math

import numpy as np

from tolstudio.engine.arrays import Array
from tolstudio.engine.assembly.compilers import COMPILERS, CompiledSource
from tolstudio.engine.assembly.copula import Copula, checked_pairs
from tolstudio.engine.assembly.definitions import build_in_order, definer_of
from tolstudio.engine.assembly.groups import LoopGroups
from tolstudio.engine.assembly.loops import CompiledLoop, equation_closure
from tolstudio.engine.assembly.quantity import Quantity
from tolstudio.engine.assembly.response import Response
from tolstudio.engine.assembly.scope import Scope, Site
from tolstudio.engine.assembly.variate import Variate
from tolstudio.engine.faults import Fault, FaultyProject, Notice, listed, quoted
from tolstudio.engine.model.cases import ASSEMBLED, Case
from tolstudio.engine.model.project import Dimension, Project, Requirement
from tolstudio.engine.model.units import UNCONVERTED, conversion
from tolstudio.engine.numbers import signed, typed


class Assembly:
    """A compiled project. `faults` stop the requirements that they touch; `cautions` stop nothing.

    Requirements and loops are given by their positions in the project.
    """

    def __init__(self, project: Project) -> None:
        self.project = project
        self._scope = scope = Scope()
        self._general = scope.drafts(Site("settings", 0, "Settings"), project.settings)
        self.variates: dict[str, Variate] = {}
        self._positions: dict[str, int] = {}
        for index, dimension in enumerate(project.dimensions):
            self._add_dimension(index, dimension)
        self._pairs = checked_pairs(scope, project.correlations, self.variates)
        definers = [definer_of(scope, index, item) for index, item in enumerate(project.definitions)]
        unknowns = self._declare_unknowns()
        self.loops = [
            CompiledLoop(scope, Site.named("loops", i, o.name), o) for i, o in enumerate(project.loops)
        ]
        build_in_order(scope, definers + [loop.definer() for loop in self.loops])
        self._solver = self._solve(unknowns)
        self.groups = self._solver.groups
        """The closed loops, equations and unknowns, in groups that are solved apart."""
        self.unknowns = self._solver.values
        """Each unknown's nominal value, or the best attempt at it if its group has a fault."""
        self._requirement_names: set[str] = set()
        self._sources = [self._add_requirement(i, item) for i, item in enumerate(project.requirements)]
        self._groups_used = [self._solver.behind(source.nodes) for source in self._sources]
        self._mechanisms = [self._solver.mechanism(groups) for groups in self._groups_used]
        self._values = self._check_defined()
        self.faults = tuple(scope.faults)
        self.cautions = tuple(scope.cautions)
        self._first_faults = {(f.place.section, f.place.index): f for f in reversed(self.faults)}
        self._cautions: dict[tuple[str, int], list[Fault]] = {}
        for caution in self.cautions:
            self._cautions.setdefault((caution.place.section, caution.place.index), []).append(caution)
        self.cases = tuple(Case(index) for index in range(len(project.requirements)))
        """Each requirement in each condition in which it must hold."""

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
            self._positions[dimension.name] = index
            if faults:
                scope.blockers[dimension.name] = faults[0]

    def _declare_unknowns(self) -> dict[str, Site]:
        """Returns the site of each unknown whose name can be used."""
        scope, sites = self._scope, {}
        for index, unknown in enumerate(self.project.unknowns):
            site = Site.named("unknowns", index, unknown.name)
            faults = scope.drafts(site, unknown)
            if scope.declare(unknown.name, site, unknown.unit, in_formulas=True):
                sites[unknown.name] = site
                if faults:
                    scope.blockers[unknown.name] = faults[0]
            self._check_unit_label(site, unknown.unit)
        return sites

    def _check_unit_label(self, site: Site, unit: str) -> None:
        if conversion(unit, self.project.unit) != 1:
            cause = f"its unit {quoted(unit)} is only a label: lengths enter it in {self.project.unit}"
            self._scope.cautions.append(site.fault("unit", cause))

    def _solve(self, unknowns: dict[str, Site]) -> LoopGroups:
        scope, project = self._scope, self.project
        closures = [closure for loop in self.loops for closure in loop.closures]
        closures += [equation_closure(scope, i, text) for i, text in enumerate(project.equations)]
        guesses = {name: project.unknowns[site.index].guess for name, site in unknowns.items()}
        return LoopGroups(scope, closures, unknowns, guesses, self.variates, project.unit)

    def _add_requirement(self, index: int, requirement: Requirement) -> CompiledSource:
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
        return COMPILERS[requirement.kind](scope, site, requirement.source)

    def _check_defined(self) -> dict[int, float]:
        """Report what is undefined at the nominal sizes, and return each node's value there."""
        scope = self._scope
        nominals = {name: v.nominal for name, v in self.variates.items() if name not in scope.blockers}
        values = scope.check_defined(nominals | self._solver.solved_values)
        for source in self._sources:
            if source.if_undefined and not all(math.isfinite(values.get(node, 0)) for node in source.nodes):
                scope.report(source.if_undefined)
        return values

    def nominal_values(self) -> dict[str, float]:
        """The value of every name that has one when all dimensions are at their nominals."""
        values = {name: self._values.get(node, math.nan) for name, node in self._scope.names.items()}
        return {name: value for name, value in values.items() if math.isfinite(value)}

    def uses_loop(self, requirement: int, loop: int) -> bool:
        """Whether a loop belongs with a requirement.

        A closed loop does if it is solved for the requirement. An open one does if the requirement depends
        on it, and on all of its lengths.
        """
        graph, compiled = self._scope.graph, self.loops[loop]
        if compiled.loop.closed:
            return any(group.holds("loops", loop) for group in self._groups_used[requirement])
        used = set(graph.variables_of(self._sources[requirement].nodes))
        return used.issuperset(graph.variables_of(compiled.lengths)) and not used.isdisjoint(
            graph.variables_of(compiled.nodes)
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

    def obstacle(self, requirement: int, condition: str = ASSEMBLED) -> Fault | None:
        """The fault that keeps a requirement from being analysed in a condition, if there is one."""
        if condition != ASSEMBLED:
            site = Site.named("requirements", requirement, self.project.requirements[requirement].name)
            return site.fault("conditions", f"there is no condition {quoted(condition)}")
        return (
            self._first_faults.get(("requirements", requirement))
            or self._scope.blocker(*self._sources[requirement].nodes)
            or next(iter(self._general), None)
        )

    def response(self, requirement: int, condition: str = ASSEMBLED) -> Response:
        """A requirement in a condition, ready for analysis. Raises `FaultyProject` if it has an obstacle."""
        if fault := self.obstacle(requirement, condition):
            raise FaultyProject((fault,))
        record, names = self.project.requirements[requirement], self._inputs(requirement)
        function = self._sources[requirement].build(names, self._mechanisms[requirement])
        nominals = np.array([self.variates[name].nominal for name in names])
        function = function.with_angles_near(nominals, (record.min, record.max))
        notices = [
            Notice("unit_label" if caution.place.field == "unit" else "angle_unit", f"{caution}.")
            for caution in self._cautions_for(requirement, names, function)
        ]
        if self._mechanisms[requirement]:
            notices += self._solver.notices()
        dimensions = [self.project.dimensions[self._positions[name]] for name in names]
        return Response(
            record,
            self.project.unit_of(record, dimensions),
            function,
            tuple(self.variates[name] for name in names),
            tuple(notices),
            self._pairs,
            condition=condition,
        )

    def _inputs(self, requirement: int) -> list[str]:
        """The dimensions that a requirement depends on, in the project's order.

        One that it mentions but that cancels out stays an input, with a slope of zero.
        """
        mentioned = self.project.requirements[requirement].source.mentions()
        used = {name for name in mentioned if name not in self._scope.blockers}
        used.update(self._scope.graph.variables_of(self._sources[requirement].nodes))
        if mechanism := self._mechanisms[requirement]:
            used.update(mechanism.system.dimensions)
        return sorted((name for name in used if name in self._positions), key=self._positions.__getitem__)

    def _cautions_for(self, requirement: int, inputs: list[str], function: Quantity) -> list[Fault]:
        """The cautions about a requirement, its dimensions, and the formulas that may lie behind it."""
        if not self.cautions:
            return []
        places = [("dimensions", self._positions[name]) for name in inputs]
        if function.linear is None:
            groups = self._groups_used[requirement]
            places += [("definitions", index) for index in range(len(self.project.definitions))]
            places += [("loops", index) for index, loop in enumerate(self.project.loops) if not loop.closed]
            sites = [site for group in groups for site in group.sites]
            places += dict.fromkeys((site.section, site.index) for site in sites)
        places.append(("requirements", requirement))
        return [caution for place in places for caution in self._cautions.get(place, ())]
