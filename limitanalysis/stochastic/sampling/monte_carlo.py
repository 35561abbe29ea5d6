"""The failure probability of a frame by plain Monte Carlo."""

from dataclasses import dataclass, replace

import numpy as np

from frames import Frame
from limitanalysis.criteria.collapse.plastic_collapse import PlasticCollapse
from limitanalysis.criteria.indicator import TRIALS, Indicator
from limitanalysis.presentation import Presentable
from reliability.batches import Progress, single_threaded
from reliability.sampling.monte_carlo import Estimate, count_failures

CANNOT_FAIL = "The frame cannot fail: its variables are bounded, and it carries the worst loads on its least strengths."


@dataclass(frozen=True)
class Simulation(Estimate, Presentable):
    """Plain Monte Carlo on a frame."""


def simulate(
    frame: Frame,
    samples: int = 100_000,
    *,
    combination: str | None = None,
    seed: int = 0,
    n_jobs: int | None = None,
    progress: Progress = None,
) -> Simulation:
    """Plain Monte Carlo, with every sample decided as the collapse LP would decide it.

    Args:
        frame: A frame with random strengths or loads.
        samples: How many to draw.
        combination: Take this load combination alone. By default the worst counts.
        seed: The same seed gives the same result.
        n_jobs: Worker processes; -1 for one per core. They do not change the result.
        progress: Called with the samples done and due.

    Returns:
        The probability of failure, with its 95% interval.
    """
    with single_threaded():
        cases = PlasticCollapse.cases(frame, combination)
        indicator = Indicator(cases)
        space = cases[0].randomness.space
        indicator.fit(space.sample(np.random.default_rng(0), TRIALS))
    estimate = count_failures(indicator.fails, space, samples, seed, n_jobs, progress)
    if not estimate.failures and all(case.cannot_fail() for case in cases):
        estimate = replace(estimate, interval=(0.0, 0.0), cov=0.0, warnings=(CANNOT_FAIL,))
    return Simulation(**vars(replace(estimate, warnings=(*PlasticCollapse.warnings(cases), *estimate.warnings))))
