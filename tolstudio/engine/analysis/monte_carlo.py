"""Monte Carlo: every sampled assembly solved in full, in blocks, on all cores.

Each block has a random stream of its own and the blocks are added up in order, so a seed gives the same
bits on any number of threads.
"""

import math
import os
import threading
import time
from collections import deque
from collections.abc import Generator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import numpy as np

from tolstudio.engine.analysis import sampling_errors
from tolstudio.engine.analysis.outcome import (
    PPM,
    RANGE_TAIL,
    RATES,
    Figures,
    Outcome,
    Task,
    Unavailable,
    capability,
    reject_rates,
)
from tolstudio.engine.analysis.tally import Histogram, Ruler, Tally
from tolstudio.engine.arrays import Array
from tolstudio.engine.faults import quoted
from tolstudio.engine.formula.program import Scratch
from tolstudio.engine.progress import Cancelled

BLOCK = 2**18
"""With smaller blocks, the threads lose more time in handing over the interpreter lock than the cache
saves.
"""
FIRST_BLOCK = 2**16
"""The first block runs alone, as it lays out the ruler. Long sums use this size throughout."""
NUMBERS_PER_THREAD = 2**23
BINNED_SAMPLES = 2**20
PUBLISH_EVERY = 0.4


@dataclass(frozen=True, kw_only=True)
class Simulation(Figures):
    """`history` holds the figures at growing sample sizes. `samples` is under `planned` until the end."""

    samples: int
    planned: int
    standard_moment_errors: tuple[float, ...]
    seconds: float = 0.0
    histogram: Histogram | None = None
    history: tuple["Simulation", ...] = ()


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def stream(seed: int, *path: int) -> np.random.Generator:
    """One of a seed's independent random streams."""
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=path)))


def monte_carlo(task: Task) -> Outcome:
    run = _Run(task)
    first = run.draw(0, Scratch())
    assembled = int(np.isfinite(first).sum())
    if assembled < 20:
        return Unavailable(f"Only {assembled} of the first {len(first):,} samples could be assembled.")
    return run.finish(first)


class _Run:
    def __init__(self, task: Task) -> None:
        self._task = task
        self._response = task.response
        self._planned = task.settings.samples
        fitting = NUMBERS_PER_THREAD // self._response.rows_needed
        self._block = min(
            BLOCK if len(self._response.variates) <= 32 else FIRST_BLOCK, max(4096, fitting // 4096 * 4096)
        )
        self._first = min(FIRST_BLOCK, self._block)
        self._started = time.perf_counter()
        self._local = threading.local()
        self._history: list[Simulation] = []

    def draw(self, start: int, scratch: Scratch) -> Array:
        """The block that begins with this sample."""
        size = min(self._block if start else self._first, self._planned - start)
        return self._response.simulate(
            stream(self._task.settings.seed, start), size, scratch, self._task.progress
        )

    def _count(self, start: int, ruler: Ruler) -> Tally:
        scratch = vars(self._local).setdefault("scratch", Scratch())
        return ruler.count(self.draw(start, scratch), scratch, with_core=start < BINNED_SAMPLES)

    def _later_blocks(self, ruler: Ruler) -> Generator[Tally, None, None]:
        blocks = iter(range(self._first, self._planned, self._block))
        threads = self._task.threads or core_count()
        with ThreadPoolExecutor(threads, "monte-carlo") as pool:
            pending: deque[Future[Tally]] = deque()
            pending.extend(pool.submit(self._count, block, ruler) for block in islice(blocks, 3 * threads))
            while pending:
                yield pending.popleft().result()
                pending.extend(pool.submit(self._count, block, ruler) for block in islice(blocks, 1))

    def finish(self, first: Array) -> Simulation:
        task, ruler, scratch = self._task, Ruler(first, self._response.limits), Scratch()
        for size in (2**power for power in range(8, 16) if 2**power < len(first)):
            self._record(ruler, ruler.count(first[:size], scratch, with_core=True))
        total = ruler.count(first, scratch, with_core=True)
        self._record(ruler, total)
        published = time.perf_counter()
        try:
            with closing(self._later_blocks(ruler)) as blocks:
                for tally in blocks:
                    total.add(tally)
                    self._record(ruler, total)
                    task.progress.report(total.samples / self._planned, "Monte Carlo")
                    if task.publish and time.perf_counter() - published > PUBLISH_EVERY:
                        task.publish(self._snapshot(ruler, total))
                        published = time.perf_counter()
        except Cancelled:
            if task.publish:
                task.publish(self._snapshot(ruler, total))
            raise
        return self._snapshot(ruler, total)

    def _record(self, ruler: Ruler, tally: Tally) -> None:
        if tally.powers[0] > 8 and (not self._history or tally.samples >= 1.4 * self._history[-1].samples):
            self._history.append(self._figures(ruler, tally))

    def _snapshot(self, ruler: Ruler, tally: Tally) -> Simulation:
        figures = self._figures(ruler, tally)
        earlier = [point for point in self._history if point.samples < tally.samples]
        return replace(
            figures,
            seconds=time.perf_counter() - self._started,
            histogram=ruler.histogram(tally),
            history=(*earlier, figures),
        )

    def _figures(self, ruler: Ruler, tally: Tally) -> Simulation:
        response, samples, assembled = self._response, tally.samples, float(tally.powers[0])
        mean, std, standard = ruler.moments(tally)
        varies = std > response.rounding
        std = std if varies else 0.0
        errors = (
            sampling_errors.moment_errors(std, standard, assembled) if varies else {"mean": 0.0, "std": 0.0}
        )

        low, high = ruler.tail_points(tally, RANGE_TAIL)
        swing = 2 * math.sqrt(RANGE_TAIL * (1 - RANGE_TAIL) / assembled)
        inner, outer = (ruler.tail_points(tally, RANGE_TAIL + s) for s in (swing, -swing))
        errors |= {"min": (inner[0] - outer[0]) / 4, "max": (outer[1] - inner[1]) / 4}

        below, above, failed = tally.rejects / samples
        rates = dict(zip(RATES, (*reject_rates(response, below, above), PPM * float(failed)), strict=True))
        counted = {key: ppm for key, ppm in rates.items() if ppm is not None}
        errors |= {key: sampling_errors.rate_error(ppm, samples) for key, ppm in counted.items()}

        cp, cpk = capability(response, mean, std)
        if cp is not None:
            errors["cp"] = cp * errors["std"] / std
        if cpk is not None:
            side = 1 if mean - response.limits[0] < response.limits[1] - mean else -1
            errors["cpk"] = sampling_errors.influence_error(
                [cpk / 2, side / 3, -cpk / 2], standard, assembled
            )
        note, doubtful = self._doubts(assembled) if varies else (None, ())
        return Simulation(
            min=low,
            max=high,
            mean=mean,
            std=std,
            skewness=float(standard[3]) if varies else None,
            kurtosis=float(standard[4]) if varies else None,
            ppm_below=rates["ppm_below"],
            ppm_above=rates["ppm_above"],
            ppm_failed=rates["ppm_failed"],
            cp=cp,
            cpk=cpk,
            errors=errors,
            upper_bounds={
                key: sampling_errors.unseen_bound(samples) for key, ppm in counted.items() if not ppm
            },
            note=note,
            doubtful=doubtful,
            samples=samples,
            planned=self._planned,
            standard_moment_errors=sampling_errors.standard_moment_errors(samples),
        )

    def _doubts(self, assembled: float) -> tuple[str | None, tuple[str, ...]]:
        if assembled * RANGE_TAIL < 4:
            return "There are too few samples to place the 0.135% points.", ("min", "max")
        if self._heavy_tailed:
            name, doubtful = self._heavy_tailed
            return f"{quoted(name)} has tails so heavy that the marked moments do not settle.", doubtful
        return None, ()

    @cached_property
    def _heavy_tailed(self) -> tuple[str, tuple[str, ...]] | None:
        """The error of a moment of order k needs the moment of order 2k to exist."""
        for order, doubtful in (
            (4, ("std", "skewness", "kurtosis")),
            (6, ("skewness", "kurtosis")),
            (8, ("kurtosis",)),
        ):
            for variate in self._response.variates:
                if variate.std and math.isinf(variate.shape.moments.standard[order]):
                    return variate.name, doubtful
        return None
