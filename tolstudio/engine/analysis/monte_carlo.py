"""Monte Carlo: every sampled assembly is solved in full, for all requirements in one pass."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from tolstudio.engine.analysis.outcome import Figures, Outcome, Task
from tolstudio.engine.analysis.size_shares import SizeShares, size_shares
from tolstudio.engine.analysis.variance_shares import VarianceShares, sampled_shares
from tolstudio.engine.arrays import Array
from tolstudio.engine.sampling.loading import load_kernels


@dataclass(frozen=True)
class Histogram:
    """A probability density, in which assemblies that failed take up their share but have no bin."""

    edges: Array
    density: Array


@dataclass(frozen=True, kw_only=True)
class Simulation(Figures):
    """`history` holds the figures at growing sample sizes. `samples` is under `planned` until the end."""

    samples: int
    planned: int
    standard_moment_errors: tuple[float, ...]
    seconds: float = 0.0
    histogram: Histogram | None = None
    variance_shares: VarianceShares | None = None
    history: tuple["Simulation", ...] = ()
    rejects: Mapping[str, Array] = field(default_factory=dict, compare=False, repr=False)
    """By the key of the rate, the first few rejects [dimension, sample] of a result that is not a sum."""
    size_shares: Mapping[str, SizeShares] = field(default_factory=dict)
    """By the name of each part that is chosen at assembly."""

    @property
    def selections(self) -> dict[str, tuple[float, ...]]:
        """By chosen part, the share of each of its `sizes`, in their order. A range has none."""
        return {name: each.shares for name, each in self.size_shares.items() if each.selection.sizes}

    @property
    def runs_out(self) -> dict[str, dict[str, float | None]]:
        """By chosen part, the share of assemblies that want a size `below` and `above` all that there are."""
        return {name: {"below": each.below, "above": each.above} for name, each in self.size_shares.items()}


def monte_carlo_together(tasks: Sequence[Task]) -> list[Outcome]:
    """An outcome for each task, from the same assemblies. The tasks share a project and its settings."""
    load_kernels(tasks[0].progress)
    from tolstudio.engine.analysis.sampling_pass import SamplingPass

    return SamplingPass(tasks).run()


def with_variance_shares(task: Task, figures: Figures) -> Outcome:
    """Monte Carlo's final figures: its provisional ones, and the shares that need sampling of their own."""
    assert isinstance(figures, Simulation)
    shares = figures.variance_shares or sampled_shares(
        task, figures.std or 0.0, figures.errors.get("std", 0.0)
    )
    return replace(figures, variance_shares=shares, size_shares=size_shares(task), provisional=False)


def monte_carlo(task: Task) -> Outcome:
    return monte_carlo_together([task])[0]
