"""Intervals that hold every value and every slope of a graph's nodes, over many boxes at once."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from tolstudio.engine.arrays import Array
from tolstudio.engine.formula.graph import Graph
from tolstudio.engine.formula.intervals import RULES, outward, scaled, times, weighted_sum


def has_rules(graph: Graph, outputs: Sequence[int]) -> bool:
    """Whether every operation behind these nodes has an interval rule."""
    operations = (graph.nodes[number].operation for number in graph.ancestry(outputs))
    return all(operation is None or operation in RULES for operation in operations)


class Enclosure:
    """`values` holds an interval [end, box] for each node in `order`, which is an ancestry.

    `boxes` is [end, input, box], with a row for each of the variables' nodes in `inputs`.
    """

    @np.errstate(all="ignore")
    def __init__(self, graph: Graph, order: Sequence[int], inputs: Sequence[int], boxes: Array) -> None:
        self._nodes, self._order, self._inputs, self._count = graph.nodes, order, inputs, boxes.shape[2]
        self._slopes: dict[int, tuple[Array, ...]] = {}
        self.values: dict[int, Array] = dict(zip(inputs, boxes.swapaxes(0, 1), strict=True))
        for number in order:
            node = graph.nodes[number]
            if node.operation:
                self.values[number] = RULES[node.operation].values(*self._arguments(number))
            elif node.arguments:
                self.values[number] = weighted_sum(node.weights, self._arguments(number), node.offset)
            elif node.variable is None:
                self.values[number] = np.full((2, self._count), node.offset)

    def _arguments(self, number: int) -> list[Array]:
        return [self.values[argument] for argument in self._nodes[number].arguments]

    @np.errstate(all="ignore")
    def local_slopes(self, number: int) -> tuple[Array, ...]:
        """The slopes of an operation's node by each of its arguments."""
        operation = self._nodes[number].operation
        if operation and number not in self._slopes:
            self._slopes[number] = RULES[operation].slopes(self.values[number], *self._arguments(number))
        return self._slopes[number]

    @np.errstate(all="ignore")
    def adjoints(self, output: int) -> dict[int, Array]:
        """The slope of `output` by each node behind it."""
        found = {output: np.ones((2, self._count))}
        for number in reversed(self._order):
            node, own = self._nodes[number], found.get(number)
            if own is None:
                continue
            if node.operation:
                parts = [times(own, slope) for slope in self.local_slopes(number)]
            else:
                parts = [scaled(weight, own) for weight in node.weights]
            for argument, part in zip(node.arguments, parts, strict=True):
                found[argument] = outward(found[argument] + part) if argument in found else part
        return found

    def gradient(self, adjoints: dict[int, Array]) -> Array:
        """The slopes by the inputs, as [end, input, box]."""
        slopes = np.zeros((2, len(self._inputs), self._count))
        for row, number in enumerate(self._inputs):
            slopes[:, row] = adjoints.get(number, 0.0)
        return slopes

    def domains(self) -> Iterator[tuple[int, Any, Any]]:
        """Each node that an operation restricts, innermost first, with the ends that it must stay within."""
        for number in self._order:
            node = self._nodes[number]
            if node.operation and (domain := RULES[node.operation].domain):
                position, low, high = domain(*self._arguments(number))
                yield node.arguments[position], low, high

    def defined(self) -> Array:
        """For each box, whether every node is sure to have a value all over it."""
        sure = np.ones(self._count, dtype=bool)
        for number, low, high in self.domains():
            sure &= (self.values[number][0] >= low) & (self.values[number][1] <= high)
        return sure
