"""Importance sampling around design points, with a defensive share for what lies elsewhere."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from .arrays import Array
from .batches import Progress, run_batches
from .first_order import solve
from .limit_states import Correlations, LimitState, LimitStates, Variables
from .linear_form import DesignPoints
from .mixture import ORIGIN_SHARE, Mixture
from .sampling import Estimate, batch_sizes, binomial_interval, random_stream
from .space import Space

# Marks the failing rows of a batch of x, and adds any note about them for the caller.
Judge = Callable[[Array], tuple[Array, Any]]
BATCH = 1000
PILOT = 2000
MAX_PILOTS = 4
MAX_SAMPLES = 1_000_000


@dataclass(frozen=True, eq=False)
class Batch:
    size: int
    weights: Array  # of the failing samples
    responsibility: Array
    note: Any


def centres_of(points: DesignPoints) -> Array:
    """Where to sample: every design point, or the origin for a mode that fails there."""
    nearest = np.where(points.beta[:, None] > 0, points.u, 0.0)[points.converged & (points.beta < np.inf)]
    return np.vstack([nearest, *(others for k, others in points.further.items() if points.beta[k] > 0)])


def sample_around(
    judge: Judge,
    space: Space,
    centres: Array,
    *,
    cov: float,
    seed: int,
    max_samples: int,
    learn: Callable[[list[Batch]], Array | None] | None = None,
    n_jobs: int | None = None,
    progress: Progress = None,
) -> tuple[Estimate, list[Batch]]:
    """Importance sampling on any event.

    Pilot runs tune the density and size the final run, which alone enters the estimate. After each pilot,
    ``learn`` may return a new set of centres, which starts another.
    """
    if not 0 < cov < 1:
        raise ValueError(f"the target coefficient of variation must lie between 0 and 1, not {cov:g}")
    if max_samples < 2:
        raise ValueError("max_samples must be at least 2")
    stage = done = 0

    def run(mixture: Mixture, samples: int) -> list[Batch]:
        nonlocal stage, done
        stage, total, batches = stage + 1, done + samples, []
        task = partial(_batch, judge, mixture, seed, stage)
        for batch in run_batches(task, list(enumerate(batch_sizes(samples, BATCH))), n_jobs):
            batches.append(batch)
            done += batch.size
            if progress:
                progress(done, total)
        return batches

    mixture = Mixture.around(space, centres)
    for remaining in reversed(range(MAX_PILOTS)):
        pilot = run(mixture, min(PILOT, max_samples))
        learnt = learn(pilot) if learn else None
        if learnt is None or not remaining:
            break
        mixture = Mixture.around(space, learnt)
    mixture = mixture.refit(np.sum([b.responsibility for b in pilot], axis=0))

    batches: list[Batch] = []
    estimate, drawn = _estimate(pilot), 0
    if estimate.pf > 0.25:  # weights would only add noise to a probability this large
        mixture = Mixture.plain(space)
    while drawn < max_samples and (not batches or estimate.cov > cov):
        # The margin makes a top-up rare, and with it the slight bias of stopping on what was seen.
        wanted = 1.25 * estimate.samples * (estimate.cov / cov) ** 2 if estimate.failures else 10 * PILOT
        if batches and not estimate.failures:
            break
        more = min(max(math.ceil(min(wanted, 20 * max(drawn, PILOT))) - drawn, PILOT), max_samples - drawn)
        if batches and mixture.tail_share:
            mixture = mixture.refit(np.sum([b.responsibility for b in batches], axis=0))
        batches += run(mixture, more)
        drawn += more
        estimate = _estimate(batches, cov)
    return estimate, batches


def _batch(judge: Judge, mixture: Mixture, seed: int, stage: int, batch: int, size: int) -> Batch:
    u = mixture.draw(random_stream(seed, stage, batch), size)
    failed, note = judge(mixture.space.physical(u))
    return Batch(size, *mixture.weigh(u[failed]), note)


def _estimate(batches: list[Batch], target: float = math.inf) -> Estimate:
    samples, weights = sum(b.size for b in batches), np.concatenate([b.weights for b in batches])
    pf = float(weights.sum()) / samples
    if pf == 0:
        warning = f"None of {samples} samples failed: the probability is zero or too small to sample."
        return Estimate(0.0, (0.0, min(1.0, 3.7 / (ORIGIN_SHARE * samples))), math.inf, samples, 0, (warning,))
    cov = math.sqrt(max(float(((weights / pf) ** 2).sum()) / samples - 1, 0.0) / (samples - 1))
    interval = (min(max(pf * (1 - 1.96 * cov), 0.0), 1.0), min(pf * (1 + 1.96 * cov), 1.0))
    short = f"Sampling stopped at {samples} samples with a coefficient of variation of {cov:.1%}, not {target:.1%}."
    if np.abs(weights - 1).max() < 1e-12:
        interval = binomial_interval(len(weights), samples)
    return Estimate(min(pf, 1.0), interval, cov, samples, len(weights), (short,) if cov > target else ())


def importance_sampling(
    g: LimitState | Sequence[LimitState],
    variables: Variables = None,
    *,
    correlations: Correlations = (),
    cov: float = 0.02,
    seed: int = 0,
    max_samples: int = MAX_SAMPLES,
    n_jobs: int | None = None,
) -> Estimate:
    """P(g < 0), or that of a series system, sampled until its coefficient of variation is ``cov``."""
    states = LimitStates(g, variables, correlations)
    centres = centres_of(solve(states).points)
    return sample_around(
        lambda x: (states.margin(x) < 0, None),
        states.space,
        centres,
        cov=cov,
        seed=seed,
        max_samples=max_samples,
        n_jobs=n_jobs,
    )[0]
