"""Subset simulation: a small probability as a product of larger conditional ones."""

import math
from collections.abc import Callable, Sequence

import numpy as np
import scipy

from .arrays import Array
from .limit_states import Correlations, LimitState, LimitStates, Variables
from .sampling import Estimate, random_stream

CHAIN = 10  # each level keeps one sample in ten


def subset_simulation(
    g: LimitState | Sequence[LimitState],
    variables: Variables = None,
    *,
    correlations: Correlations = (),
    samples: int = 2000,
    runs: int = 10,
    seed: int = 0,
    parallel: bool = False,
    max_levels: int = 30,
) -> Estimate:
    """P(g < 0) without gradients or design points, from ``samples`` per level.

    The interval comes from the scatter of independent ``runs``, since the usual one-run formula
    ignores the correlation between levels and is too narrow.
    """
    if samples < 10 * CHAIN or runs < 2:
        raise ValueError(f"subset simulation needs at least {10 * CHAIN} samples per level and 2 runs")
    states = LimitStates(g, variables, correlations)

    def margin(u: Array) -> Array:
        return states.margin(states.space.physical(u), parallel)

    shape = (samples // CHAIN * CHAIN, states.space.size)
    results = [_run(margin, random_stream(seed, k), shape, max_levels) for k in range(runs)]
    values, calls, failures = np.array(results).T
    pf, stuck = float(values.mean()), int((failures == 0).sum())
    warnings = (f"{stuck} of {runs} runs reached no failure in {max_levels} levels.",) if stuck else ()
    if pf == 0:
        return Estimate(0.0, (0.0, 1.0), math.inf, int(calls.sum()), 0, warnings)
    cov = float((values / pf).std(ddof=1)) / math.sqrt(runs)
    spread = math.exp(scipy.special.stdtrit(runs - 1, 0.975) * cov)
    return Estimate(pf, (pf / spread, min(pf * spread, 1.0)), cov, int(calls.sum()), int(failures.sum()), warnings)


def _run(
    margin: Callable[[Array], Array], rng: np.random.Generator, shape: tuple[int, int], max_levels: int
) -> tuple[float, int, int]:
    u = rng.standard_normal(shape)
    g, pf, calls, spread, keep = margin(u), 1.0, shape[0], 0.6, shape[0] // CHAIN
    for _ in range(max_levels):
        threshold = np.partition(g, keep)[keep]
        seeds = np.flatnonzero(g < threshold)
        if threshold <= 0 or not seeds.size:
            break
        pf *= seeds.size / len(g)
        chosen = np.resize(rng.permutation(seeds), keep)
        points, values = [u[chosen]], [g[chosen]]
        for step in range(1, CHAIN):
            # This proposal leaves the normal density unchanged, so it works in any dimension.
            trial = math.sqrt(1 - spread**2) * points[-1] + spread * rng.standard_normal(points[-1].shape)
            trial_g = margin(trial)
            accept = trial_g < threshold
            points.append(np.where(accept[:, None], trial, points[-1]))
            values.append(np.where(accept, trial_g, values[-1]))
            spread = min(1.0, spread * math.exp((accept.mean() - 0.44) / math.sqrt(step)))
        u, g, calls = np.vstack(points), np.concatenate(values), calls + keep * (CHAIN - 1)
    return pf * float((g < 0).mean()), calls, int((g < 0).sum())
