"""What the benchmarks share: interleaved timing, and one way to print a result against its target."""

import statistics
import time


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def race(*works, rounds=5):
    """The median time of each. They take turns, so that a busy machine slows them all alike."""
    for work in works:
        work()
    times = [[seconds(work) for work in works] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def show(what, measured, target, met):
    print(f"{'ok  ' if met else 'MISS'} {what}: {measured}  (target: {target})", flush=True)


def long_chain(rows, **limits):
    from tolstudio import Dimension, Link, Project, Requirement

    dimensions = [Dimension(name=f"d{i}", nominal=10 + i % 7, upper=0.05, lower=-0.05) for i in range(rows)]
    links = [Link(dimension=d.name, sensitivity=1 if i < rows / 2 else -1) for i, d in enumerate(dimensions)]
    return Project(dimensions=dimensions, requirements=[Requirement(name="gap", chain=links, **limits)])
