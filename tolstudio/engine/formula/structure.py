"""The structure of a graph that searches and proofs use: its branches, and its independent parts."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from tolstudio.engine.formula import operations as op
from tolstudio.engine.formula.graph import Graph

Terms = list[tuple[float, int]]


def pieces(graph: Graph, number: int) -> tuple[int, ...]:
    """The nodes that a min, max or abs chooses between. Any other node has none."""
    node = graph.nodes[number]
    if node.operation is op.ABS:
        return node.arguments[0], graph.scaled(-1, node.arguments[0])
    return node.arguments if node.operation in (op.MIN, op.MAX) else ()


def branches(graph: Graph, output: int) -> Iterator[int]:
    """For each argument of each min and max, the output as it is where that argument is the one taken."""
    order = graph.ancestry([output])
    choices = [number for number in order if graph.nodes[number].operation in (op.MIN, op.MAX)]
    for choice in reversed(choices):
        for argument in graph.nodes[choice].arguments:
            if graph.nodes[argument].operation in (op.MIN, op.MAX):
                continue
            taken, affected = {choice: argument}, {choice}
            for number in order:
                node = graph.nodes[number]
                if leading := [each for each in node.arguments if each in affected]:
                    affected.add(number)
                    if node.operation in (op.MIN, op.MAX):
                        taken[number] = leading[0]
            yield graph.with_choices(output, taken)


def dependence(graph: Graph, order: Sequence[int], varying: Collection[int]) -> dict[int, frozenset[int]]:
    """For each node of an ancestry, those of the `varying` variables that it depends on."""
    found: dict[int, frozenset[int]] = {}
    for number in order:
        own = frozenset([number] if number in varying else [])
        found[number] = own.union(*(found[argument] for argument in graph.nodes[number].arguments))
    return found


def independent_terms(terms: Iterable[tuple[float, int]], uses: Mapping[int, frozenset[int]]) -> list[Terms]:
    """The terms in the smallest groups that share no varying variable."""
    groups: list[tuple[frozenset[int], Terms]] = []
    for term in terms:
        variables, members, apart = uses[term[1]], [term], []
        for group in groups:
            if variables.isdisjoint(group[0]):
                apart.append(group)
            else:
                variables, members = variables | group[0], group[1] + members
        groups = [*apart, (variables, members)]
    return [members for _, members in groups]


@dataclass(frozen=True)
class Summand:
    """A weighted sum of nodes, through which alone its `variables` act on the output.

    The first term has the weight 1. One variable in that term's place, with zero in the place of the
    others, can stand for the whole part.
    """

    terms: Terms
    variables: frozenset[int]


def independent_parts(
    graph: Graph, order: Sequence[int], uses: Mapping[int, frozenset[int]]
) -> list[Summand]:
    """The largest parts, of two or more variables each, behind the last node of an ancestry."""
    users: dict[int, dict[int, float]] = {number: {} for number in order[:-1] if uses[number]}
    for number in order:
        node = graph.nodes[number]
        for position, argument in enumerate(node.arguments):
            if argument in users:
                users[argument][number] = node.weights[position] if node.is_sum else 0.0

    # Nodes that enter the same sums in the same proportions act only through their own weighted sum.
    alike: dict[object, Terms] = {}
    for number, weights in users.items():
        first = next(iter(weights.values()))
        if all(weights.values()):
            alike.setdefault(tuple((n, w / first) for n, w in weights.items()), []).append((first, number))
        else:
            alike[number] = [(1.0, number)]

    def is_closed(terms: Terms) -> bool:
        members = {number for _, number in terms}
        behind = set(graph.ancestry(members))
        return all(behind.issuperset(users[number]) for number in behind - members if uses[number])

    parts = []
    for candidates in alike.values():
        terms = [term for group in independent_terms(candidates, uses) if is_closed(group) for term in group]
        variables = frozenset[int]().union(*(uses[number] for _, number in terms))
        is_the_output = graph.nodes[order[-1]].is_sum and all(order[-1] in users[n] for _, n in terms)
        if len(variables) > 1 and not (is_the_output and variables == uses[order[-1]]):
            parts.append(Summand([(weight / terms[0][0], number) for weight, number in terms], variables))
    largest: list[Summand] = []
    for part in sorted(parts, key=lambda part: (-len(part.variables), -part.terms[0][1])):
        if all(part.variables.isdisjoint(other.variables) for other in largest):
            largest.append(part)
    return largest
