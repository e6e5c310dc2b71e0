"""Where the vectors of a loop lie, for drawing it."""

from dataclasses import dataclass

import numpy as np

from tolstudio.engine.arrays import Array
from tolstudio.engine.assembly.assembly import Assembly
from tolstudio.engine.assembly.loops import CompiledLoop
from tolstudio.engine.formula.program import Program, Scratch
from tolstudio.engine.model.loops import Loop

SCATTER_SAMPLES = 400


@dataclass(frozen=True)
class LoopShape:
    """The vectors up to the first that has a fault. Joints are complex numbers, and the first is 0.

    `scatter[joint, sample]` holds the joints of sampled assemblies, without the `failed` ones.
    """

    loop: Loop
    lengths: Array
    directions: Array
    unknown_lengths: tuple[bool, ...]
    unknown_angles: tuple[bool, ...]
    solved: bool
    scatter: Array | None = None
    failed: int = 0

    @property
    def joints(self) -> Array:
        return _joints(self.lengths, self.directions)


def _joints(lengths: Array, directions: Array) -> Array:
    steps = lengths * np.exp(1j * np.radians(directions))
    return np.concatenate([np.zeros((1, *steps.shape[1:])), steps.cumsum(axis=0)])


def loop_shapes(assembly: Assembly) -> tuple[LoopShape, ...]:
    return tuple(_shape(assembly, compiled) for compiled in assembly.loops)


def _shape(assembly: Assembly, compiled: CompiledLoop) -> LoopShape:
    graph, nodes = compiled.scope.graph, [*compiled.lengths, *compiled.directions]
    names = graph.variables_of(nodes)
    program = Program(graph, names, nodes)
    known = {name: variate.nominal for name, variate in assembly.variates.items()} | assembly.unknowns
    values = np.array(program.run(np.array([[known.get(n, np.nan)] for n in names]), 1)).reshape(2, -1)
    count = int(np.isfinite(values).all(axis=0).cumprod().sum())
    solved = count == len(compiled.lengths) > 0 and compiled.scope.blocker(*nodes) is None
    solved = solved and (assembly.mechanism is not None or not compiled.loop.closed)
    scatter = _scatter(assembly, program, names) if solved else None

    def unknown(each: list[int]) -> tuple[bool, ...]:
        return tuple(not assembly.unknowns.keys().isdisjoint(graph.variables_of([node])) for node in each)

    return LoopShape(
        compiled.loop,
        values[0, :count],
        values[1, :count],
        unknown(compiled.lengths),
        unknown(compiled.angles),
        solved,
        scatter,
        0 if scatter is None else SCATTER_SAMPLES - scatter.shape[1],
    )


def _scatter(assembly: Assembly, program: Program, names: list[str]) -> Array:
    mechanism = assembly.mechanism
    needed = {*names, *(mechanism.system.dimensions if mechanism else ())}
    rows = assembly.sample([name for name in assembly.variates if name in needed], SCATTER_SAMPLES)
    if mechanism:
        unknowns = mechanism.solve(
            [rows[name] for name in mechanism.system.dimensions], SCATTER_SAMPLES, Scratch()
        )
        rows |= dict(zip(mechanism.system.unknowns, unknowns, strict=True))
    values = np.array(program.run([rows[name] for name in names], SCATTER_SAMPLES))
    lengths, directions = np.split(values[:, np.isfinite(values).all(axis=0)], 2)
    return _joints(lengths, directions)
