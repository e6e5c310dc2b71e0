"""A part of a graph as a flat list of steps, which runs on whole arrays without allocating."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from tolstudio.engine.arrays import Array
from tolstudio.engine.formula.graph import Graph, Node


class Scratch:
    """Work arrays that one thread reuses from block to block."""

    def __init__(self) -> None:
        self._arrays: dict[object, Array] = {}

    def take(self, owner: object, rows: int, columns: int) -> Array:
        """An uninitialised array, valid until `owner` asks again."""
        held = self._arrays.get(owner)
        if held is None or held.size < rows * columns:
            held = self._arrays[owner] = np.empty(rows * columns)
        return held[: rows * columns].reshape(rows, columns)

    def run(self, program: "Program", inputs: Sequence[Array] | Array, size: int) -> list[Array]:
        """A program's outputs for `size` points, valid until it is run again. A subclass may be quicker."""
        return program.run(inputs, size, self)


class Program:
    """Computes `outputs` from `inputs`. Slots hold first the inputs and then each step's result."""

    def __init__(self, graph: Graph, inputs: Sequence[str], outputs: Sequence[int]) -> None:
        self.input_count = len(inputs)
        slots = {graph.variable(name): slot for slot, name in enumerate(inputs)}
        self.steps: list[Node] = []
        for number in graph.ancestry(outputs):
            node = graph.nodes[number]
            if node.variable is None:
                slots[number] = len(inputs) + len(self.steps)
                self.steps.append(replace(node, arguments=tuple(slots[a] for a in node.arguments)))
        self.slots = slots
        self.outputs = [slots[number] for number in outputs]
        self._registers = self._assign_registers()
        self.register_count = max(self._registers, default=0) + 1

    def _assign_registers(self) -> list[int]:
        """A work array for each step, reused once its value is no longer needed. Array 0 is a spare."""
        last_use = {slot: index for index, step in enumerate(self.steps) for slot in step.arguments}
        last_use |= dict.fromkeys(self.outputs, -1)
        registers: list[int] = []
        free: list[int] = []
        count = 0
        for index, step in enumerate(self.steps):
            if not step.arguments:
                registers.append(0)
                continue
            dead = [
                s for s in dict.fromkeys(step.arguments) if s >= self.input_count and last_use[s] == index
            ]
            released = [registers[slot - self.input_count] for slot in dead]
            # Working in place spares the cache. A sum can do so only on its first term.
            if any(released) and (step.operation or dead[0] == step.arguments[0]):
                released.remove(register := next(filter(None, released)))
            elif free:
                register = free.pop()
            else:
                register = count = count + 1
            registers.append(register)
            free.extend(filter(None, released))
        return registers

    @property
    def is_linear(self) -> bool:
        return all(step.is_sum for step in self.steps)

    def run(self, inputs: Sequence[Array] | Array, size: int, scratch: Scratch | None = None) -> list[Array]:
        """The outputs for `size` points. They are valid until the next run with the same scratch."""
        work = (scratch or Scratch()).take(self, self.register_count, size)
        values: list[Any] = list(inputs)
        with np.errstate(all="ignore"):
            for step, register in zip(self.steps, self._registers, strict=True):
                arguments = [values[slot] for slot in step.arguments]
                if step.operation:
                    values.append(step.operation.apply(*arguments, out=work[register]))
                elif arguments:
                    values.append(_weighted_sum(step, arguments, work[register], work[0]))
                else:
                    values.append(np.float64(step.offset))
        results = (values[slot] for slot in self.outputs)
        return [result if result.ndim else np.broadcast_to(result, size) for result in results]

    def values_at(self, point: Array) -> list[Any]:
        """Every slot's value at one point."""
        values: list[Any] = list(point)
        with np.errstate(all="ignore"):
            for step in self.steps:
                arguments = [values[slot] for slot in step.arguments]
                if step.operation:
                    values.append(step.operation.apply(*arguments))
                else:
                    terms = (w * a for w, a in zip(step.weights, arguments, strict=True))
                    values.append(sum(terms, np.float64(step.offset)))
        return values


def _weighted_sum(step: Node, arguments: list[Array], out: Array, spare: Array) -> Array:
    total = arguments[0] if step.weights[0] == 1 else np.multiply(arguments[0], step.weights[0], out=out)
    for weight, argument in zip(step.weights[1:], arguments[1:], strict=True):
        if weight == -1:
            total = np.subtract(total, argument, out=out)
        else:
            term = argument if weight == 1 else np.multiply(argument, weight, out=spare)
            total = np.add(total, term, out=out)
    if step.offset:
        np.add(total, step.offset, out=out)
    return out
