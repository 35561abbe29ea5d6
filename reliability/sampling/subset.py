"""Subset simulation: a small probability as a product of larger conditional ones."""

import math
from collections.abc import Callable

import numpy as np
import scipy

from reliability.arrays import Array, whole_number
from reliability.limit_states.states import LimitStates, Modes
from reliability.variables.arguments import Correlations, Variables
from reliability.variables.landings import rare_values

from .monte_carlo import Estimate, random_stream
from .outcomes import margins, undecided_of, warnings_of

CHAIN = 10  # each level keeps one sample in ten
ACCEPTANCE = 0.44  # the share of accepted moves that the spread of the proposal is tuned to


def subset_simulation(
    g: Modes,
    variables: Variables = None,
    *,
    correlations: Correlations = (),
    samples: int = 2000,
    runs: int = 10,
    seed: int = 0,
    parallel: bool = False,
    max_levels: int = 30,
) -> Estimate:
    """Estimate the probability of failure without gradients or design points.

    Args:
        g: A linear expression or a function; failure is g < 0. A list is a series system.
        variables: The variables of a function, in the order of its arguments or as a dictionary by name.
        correlations: Triples ``(X, Y, coefficient)``, or a matrix over ``variables``.
        samples: How many to draw on each level of each run.
        runs: How many independent runs to make.
        seed: The same seed gives the same result.
        parallel: Take a list as a parallel system, which fails when all its modes do.
        max_levels: Each level divides the probability by ten.

    Returns:
        The estimate. Its interval comes from the scatter of the runs, since the usual one-run formula ignores the
            correlation between levels and is too narrow.
    """
    samples = whole_number(samples, "the number of samples")
    runs = whole_number(runs, "runs")
    max_levels = whole_number(max_levels, "max_levels", 0)
    if samples < 10 * CHAIN or runs < 2:
        raise ValueError(f"subset simulation needs at least {10 * CHAIN} samples per level and 2 runs")
    states = LimitStates(g, variables, correlations)

    def margin(u: Array) -> Array:
        return margins(states, states.space.physical(u), parallel)

    shape = (samples // CHAIN * CHAIN, states.space.size)
    results = []
    undecided = []
    for k in range(runs):
        level, u, last, count = _run(margin, random_stream(seed, k), shape, max_levels)
        results.append((level * (last < 0).mean(), count, (last < 0).sum()))
        undecided.append(undecided_of(states, states.space.physical(u), last, np.full(len(u), level / len(u))))
    values, calls, failures = np.array(results).T
    pf = float(values.mean())
    stuck = int((failures == 0).sum())
    short = (f"{stuck} of {runs} runs reached no failure in {max_levels} levels.",) if stuck else ()
    warnings = short + warnings_of(states, undecided, float(values.sum()))
    if rare := rare_values(states.space):
        warnings += (f"{rare}. Nothing leads the chains there, so pf may be far too low: use importance_sampling.",)
    if pf == 0:
        return Estimate(0.0, (0.0, 1.0), math.inf, int(calls.sum()), 0, warnings)
    cov = float((values / pf).std(ddof=1)) / math.sqrt(runs)
    spread = math.exp(scipy.special.stdtrit(runs - 1, 0.975) * cov)
    return Estimate(pf, (pf / spread, min(pf * spread, 1.0)), cov, int(calls.sum()), int(failures.sum()), warnings)


def _run(
    margin: Callable[[Array], Array], rng: np.random.Generator, shape: tuple[int, int], max_levels: int
) -> tuple[float, Array, Array, int]:
    """Return the probability of the last level, its points with their margins, and the number of evaluations."""
    u = rng.standard_normal(shape)
    g = margin(u)
    pf = 1.0
    calls = shape[0]
    spread = 0.6
    keep = shape[0] // CHAIN
    for _ in range(max_levels):
        threshold = np.partition(g, keep)[keep]
        seeds = np.flatnonzero(g < threshold)
        if threshold <= 0 or not seeds.size:
            break
        pf *= seeds.size / len(g)
        chosen = np.resize(rng.permutation(seeds), keep)
        points = [u[chosen]]
        values = [g[chosen]]
        for step in range(1, CHAIN):
            # This proposal leaves the normal density unchanged, so it works in any dimension.
            trial = math.sqrt(1 - spread**2) * points[-1] + spread * rng.standard_normal(points[-1].shape)
            trial_g = margin(trial)
            accept = trial_g < threshold
            points.append(np.where(accept[:, None], trial, points[-1]))
            values.append(np.where(accept, trial_g, values[-1]))
            spread = min(1.0, spread * math.exp((accept.mean() - ACCEPTANCE) / math.sqrt(step)))
        u = np.vstack(points)
        g = np.concatenate(values)
        calls += keep * (CHAIN - 1)
    return pf, u, g, calls
