"""A graph of arithmetic in which equal subexpressions are one node and constants are folded."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tolstudio.engine.formula import operations as op
from tolstudio.engine.formula.operations import Operation

DEGREE = math.pi / 180


@dataclass(frozen=True, slots=True)
class Node:
    """An input (`variable`), an `operation` on `arguments`, or else offset + Σ weight·argument."""

    arguments: tuple[int, ...] = ()
    weights: tuple[float, ...] = ()
    offset: float = 0.0
    operation: Operation | None = None
    variable: str | None = None

    @property
    def is_sum(self) -> bool:
        return self.operation is None and self.variable is None


class Graph:
    """Nodes are numbered so that each comes after its arguments."""

    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self._numbers: dict[Node, int] = {}
        self._variables: dict[str, int] = {}
        self.zero = self.constant(0.0)

    def _add(self, node: Node) -> int:
        number = self._numbers.setdefault(node, len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(node)
        return number

    def variable(self, name: str) -> int:
        if name not in self._variables:
            self._variables[name] = self._add(Node(variable=name))
        return self._variables[name]

    def constant(self, value: float) -> int:
        return self._add(Node(offset=float(value)))

    def value_of(self, number: int) -> float | None:
        """The node's value if it is a constant."""
        node = self.nodes[number]
        return node.offset if node.is_sum and not node.arguments else None

    def terms_of(self, number: int) -> tuple[list[tuple[float, int]], float]:
        """The node as weighted terms and an offset."""
        node = self.nodes[number]
        if node.is_sum:
            return list(zip(node.weights, node.arguments, strict=True)), node.offset
        return [(1.0, number)], 0.0

    def sum(self, terms: Iterable[tuple[float, int]], offset: float = 0.0) -> int:
        weights: dict[int, float] = {}
        for factor, term in terms:
            inner, shift = self.terms_of(term)
            offset += factor * shift
            for weight, argument in inner:
                weights[argument] = weights.get(argument, 0.0) + factor * weight
        arguments = tuple(sorted(argument for argument, weight in weights.items() if weight))
        if len(arguments) == 1 and weights[arguments[0]] == 1 and not offset:
            return arguments[0]
        return self._add(Node(arguments, tuple(weights[argument] for argument in arguments), offset))

    def scaled(self, factor: float, number: int) -> int:
        return self.sum([(factor, number)])

    def apply(self, operation: Operation, *arguments: int) -> int:
        values = [self.value_of(argument) for argument in arguments]
        if None in values:
            return self._add(Node(arguments, operation=operation))
        with np.errstate(all="ignore"):
            return self.constant(operation.apply(*values))

    def _factored(self, number: int) -> tuple[float, int]:
        terms, offset = self.terms_of(number)
        return terms[0] if len(terms) == 1 and not offset else (1.0, number)

    def product(self, left: int, right: int) -> int:
        for one, other in ((left, right), (right, left)):
            if (factor := self.value_of(one)) is not None:
                return self.scaled(factor, other)
        (p, left), (q, right) = self._factored(left), self._factored(right)
        return self.scaled(p * q, self.apply(op.MULTIPLY, *sorted((left, right))))

    def quotient(self, top: int, bottom: int) -> int:
        divisor = self.value_of(bottom)
        if divisor and self.value_of(top) is None:
            return self.scaled(1 / divisor, top)
        return self.apply(op.DIVIDE, top, bottom)

    def power(self, base: int, exponent: int) -> int:
        value = self.value_of(exponent)
        if value == 0:
            return self.constant(1.0)
        if value == 1:
            return base
        if value == 2:
            return self.apply(op.SQUARE, base)
        return self.apply(op.POWER if value is None else op.FIXED_POWER, base, exponent)

    def sine_of_degrees(self, angle: int, quarter_turns: int = 0) -> int:
        """sin(angle + 90°·quarter_turns), exact at right angles.

        Whole right angles and the sign are taken outside, so that the vectors of a loop share their
        sines and cosines.
        """
        terms, offset = self.terms_of(angle)
        if not math.isfinite(offset):
            return self.constant(math.nan)
        sign = -1 if terms and terms[0][0] < 0 else 1
        quarters = round(sign * offset / 90)
        rest = self.sum(
            [(sign * DEGREE * w, term) for w, term in terms], (sign * offset - 90 * quarters) * DEGREE
        )
        quadrant = (quarters + sign * quarter_turns) % 4
        return self.scaled(
            -sign if quadrant > 1 else sign, self.apply(op.COS if quadrant % 2 else op.SIN, rest)
        )

    def cosine_of_degrees(self, angle: int) -> int:
        return self.sine_of_degrees(angle, 1)

    def rebuilt(
        self,
        output: int,
        replacement: Callable[[int, list[int]], int | None] = lambda number, arguments: None,
        source: "Graph | None" = None,
    ) -> int:
        """A node of this graph, or of `source`, built again here.

        `replacement` is given each node with its new arguments, and may return another to take its place.
        """
        source, new = source or self, dict[int, int]()
        for number in source.ancestry([output]):
            node = source.nodes[number]
            arguments = [new[argument] for argument in node.arguments]
            if (other := replacement(number, arguments)) is not None:
                new[number] = other
            elif node.variable is not None:
                new[number] = self.variable(node.variable)
            elif node.operation:
                new[number] = self.apply(node.operation, *arguments)
            else:
                new[number] = self.sum(zip(node.weights, arguments, strict=True), node.offset)
        return new[output]

    def with_choices(self, output: int, taken: Mapping[int, int]) -> int:
        """The output with each node in `taken` replaced by the one chosen, such as one of its arguments."""

        def choose(number: int, arguments: list[int]) -> int | None:
            if number not in taken:
                return None
            return dict(zip(self.nodes[number].arguments, arguments, strict=True)).get(
                taken[number], taken[number]
            )

        return self.rebuilt(output, choose)

    def copied(self, source: "Graph", outputs: Sequence[int], replacing: Mapping[str, int]) -> list[int]:
        """The nodes here of some nodes of `source`, with the variables in `replacing` given other values."""
        numbers: dict[int, int] = {}
        for number in source.ancestry(outputs):
            node = source.nodes[number]
            arguments = [numbers[argument] for argument in node.arguments]
            if node.variable is not None:
                numbers[number] = (
                    replacing[node.variable] if node.variable in replacing else self.variable(node.variable)
                )
            elif node.operation is None:
                numbers[number] = self.sum(zip(node.weights, arguments, strict=True), node.offset)
            elif node.operation is op.MULTIPLY:
                numbers[number] = self.product(*arguments)
            else:
                numbers[number] = self.apply(node.operation, *arguments)
        return [numbers[number] for number in outputs]

    def ancestry(self, outputs: Iterable[int]) -> list[int]:
        """The nodes that the outputs need, themselves included, in order."""
        needed = set(outputs)
        waiting = list(needed)
        while waiting:
            fresh = set(self.nodes[waiting.pop()].arguments) - needed
            needed |= fresh
            waiting.extend(fresh)
        return sorted(needed)

    def variables_of(self, outputs: Iterable[int]) -> list[str]:
        names = (self.nodes[number].variable for number in self.ancestry(outputs))
        return [name for name in names if name is not None]
