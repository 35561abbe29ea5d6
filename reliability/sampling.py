"""Plain Monte Carlo, and the result that all sampling methods return."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy

from .arrays import Array, index
from .batches import Progress, run_batches
from .limit_states import Correlations, LimitState, LimitStates, Variables
from .space import Space


@dataclass(frozen=True)
class Estimate:
    """A sampled probability with its 95% interval and coefficient of variation."""

    pf: float
    interval: tuple[float, float]
    cov: float
    samples: int
    failures: int
    warnings: tuple[str, ...] = ()

    @property
    def beta(self) -> float:
        return index(self.pf)


def batch_sizes(samples: int, size: int) -> list[int]:
    return [min(size, samples - start) for start in range(0, samples, size)]


def random_stream(seed: int, *key: int) -> np.random.Generator:
    """A stream that depends only on the seed and on the batch it is for."""
    if seed < 0:
        raise ValueError(f"the seed must not be negative, not {seed}")
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=key)))


def count_failures(
    fails: Callable[[Array], Array],
    space: Space,
    samples: int,
    seed: int,
    n_jobs: int | None = None,
    progress: Progress = None,
) -> Estimate:
    """Monte Carlo on any event: ``fails`` marks the failing rows of a batch of x."""
    if not (samples >= 1 and samples == int(samples)):
        raise ValueError(f"the number of samples must be a positive whole number, not {samples}")
    samples = int(samples)
    sizes = batch_sizes(samples, max(500, min(50_000, 4_000_000 // space.size)))
    failures = done = 0
    task = partial(_count, fails, space, seed)
    for size, count in zip(sizes, run_batches(task, list(enumerate(sizes)), n_jobs), strict=True):
        failures, done = failures + count, done + size
        if progress:
            progress(done, samples)
    pf = failures / samples
    cov = math.sqrt((1 - pf) / failures) if failures else math.inf
    few = (f"Only {failures} of {samples} samples failed: read the interval, not the estimate.",)
    return Estimate(pf, binomial_interval(failures, samples), cov, samples, failures, few if failures < 10 else ())


def binomial_interval(failures: int, samples: int) -> tuple[float, float]:
    """The Clopper-Pearson interval, which also holds with few failures or none."""
    low = scipy.special.betaincinv(failures, samples - failures + 1, 0.025) if failures else 0.0
    high = scipy.special.betaincinv(failures + 1, samples - failures, 0.975) if failures < samples else 1.0
    return float(low), float(high)


def _count(fails: Callable[[Array], Array], space: Space, seed: int, batch: int, size: int) -> int:
    return int(fails(space.sample(random_stream(seed, batch), size)).sum())


def monte_carlo(
    g: LimitState | Sequence[LimitState],
    variables: Variables = None,
    *,
    correlations: Correlations = (),
    samples: int = 100_000,
    seed: int = 0,
    parallel: bool = False,
    n_jobs: int | None = None,
) -> Estimate:
    """P(g < 0) by plain sampling. A list is a series system, or a parallel one with ``parallel=True``."""
    states = LimitStates(g, variables, correlations)
    return count_failures(lambda x: states.margin(x, parallel) < 0, states.space, samples, seed, n_jobs)
