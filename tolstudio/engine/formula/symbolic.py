"""Derivatives and Gaussian elimination as further nodes of a graph, to run on whole blocks of samples."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from tolstudio.engine.arrays import Array
from tolstudio.engine.formula import operations as op
from tolstudio.engine.formula.graph import Graph
from tolstudio.engine.formula.operations import Operation

Sparse = dict[tuple[int, int], int]
"""The nodes of a matrix's entries that are not always zero, by row and column."""

MOST_UPDATES = 4000


@cache
def _slope_operation(operation: Operation, position: int) -> Operation:
    def apply(*operands: Any, out: Array | None = None) -> Any:
        return np.positive(operation.slopes(*operands)[position], out=out)

    return Operation(f"slope of {operation.name}", apply, lambda *_: ())


def _local_slope(graph: Graph, number: int, position: int) -> int:
    node = graph.nodes[number]
    if node.operation is None:
        return graph.constant(node.weights[position])
    if node.operation is op.MULTIPLY:
        return node.arguments[1 - position]
    if node.operation is op.SQUARE:
        return graph.scaled(2, node.arguments[0])
    if node.operation is op.SIN:
        return graph.apply(op.COS, *node.arguments)
    if node.operation is op.COS:
        return graph.scaled(-1, graph.apply(op.SIN, *node.arguments))
    return graph.apply(_slope_operation(node.operation, position), number, *node.arguments)


def jacobian(graph: Graph, outputs: Sequence[int], variables: Sequence[str]) -> Sparse:
    slopes = {graph.variable(name): {column: graph.constant(1)} for column, name in enumerate(variables)}
    for number in graph.ancestry(outputs):
        terms: dict[int, list[tuple[float, int]]] = {}
        for position, argument in enumerate(graph.nodes[number].arguments):
            for column, inner in slopes.get(argument, {}).items():
                terms.setdefault(column, []).append(
                    (1.0, graph.product(_local_slope(graph, number, position), inner))
                )
        if terms:
            slopes[number] = {column: graph.sum(parts) for column, parts in terms.items()}
    entries = (((row, c), n) for row, output in enumerate(outputs) for c, n in slopes.get(output, {}).items())
    return {place: number for place, number in entries if number != graph.zero}


def eliminate(
    graph: Graph, matrix: Sparse, right: Sequence[int], typical: Array
) -> tuple[list[int], list[int]] | None:
    """The nodes of the solution of matrix·x = right, and of the pivots. None if that takes too many.

    The pivots are those that suit `typical`, a well-scaled value of the matrix.
    """
    size, typical = len(right), typical.copy()
    rows: list[dict[int, int]] = [{size: number} for number in right]
    for (row, column), number in matrix.items():
        rows[row][column] = number
    waiting, order, updates = set(range(size)), [], 0
    while waiting:
        sound = 0.3 * np.abs(typical).max(axis=0)
        options = [
            (r, c)
            for r in sorted(waiting)
            for c in rows[r]
            if c < size and abs(typical[r, c]) >= sound[c] > 0
        ]
        # Short rows fill in least.
        row, column = min(options, key=lambda at: (len(rows[at[0]]), -abs(typical[at])))
        waiting.remove(row)
        pivot = rows[row].pop(column)
        order.append((row, column, pivot))
        for other in sorted(waiting):
            if column in rows[other]:
                factor = graph.quotient(rows[other].pop(column), pivot)
                for c, number in rows[row].items():
                    terms = [(1.0, rows[other].get(c, graph.zero)), (-1.0, graph.product(factor, number))]
                    rows[other][c] = graph.sum(terms)
                updates += len(rows[row])
        if updates > MOST_UPDATES:
            return None
        typical -= np.outer(typical[:, column] / typical[row, column], typical[row])
    solution: dict[int, int] = {}
    for row, column, pivot in reversed(order):
        known = [(-1.0, graph.product(number, solution[c])) for c, number in rows[row].items() if c < size]
        solution[column] = graph.quotient(graph.sum([(1.0, rows[row][size]), *known]), pivot)
    return [solution[column] for column in range(size)], [pivot for _, _, pivot in order]
