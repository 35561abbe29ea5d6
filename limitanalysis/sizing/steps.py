"""From one trial design to the next, on the forecast alone."""

from collections.abc import Callable
from itertools import permutations

import numpy as np
import scipy

from reliability.arrays import Array

from .cuts import Cuts
from .groups import Sizing

Excess = Callable[[Array], tuple[Array, Array]]  # of each demand at these sizes, with its slopes over ln(sizes)
PENALTY = 3.0  # of the weight, for a unit of excess that the step cannot remove
MOST_SWAPS = 60


def scaled_to(beta: float, cuts: Cuts, sizes: Array) -> Array:
    """One factor on all sizes, within their bounds, that brings the likeliest cut to this index."""
    sizing = cuts.sizing

    def at(log: float) -> Array:
        return np.clip(sizes * np.exp(log), sizing.low, sizing.high)

    def excess(log: float) -> float:
        return float(np.clip(cuts.design_points(at(log))[0].min(), -40, 40)) - beta

    if excess(-8) >= 0 or excess(8) <= 0:
        return at(8 if excess(8) <= 0 else -8)
    return at(scipy.optimize.brentq(excess, -8, 8, xtol=5e-3))


def lightest_near(sizes: Array, radius: Array, excess: Excess, sizing: Sizing, free: Array) -> Array:
    """The ``free`` groups move by at most ``radius`` in ln(size). The last unknown is the excess that remains."""
    scale = sum(group.weight(size)[0] for group, size in zip(sizing.groups, sizes))

    def cost(v: Array) -> tuple[float, Array]:
        weights, slopes = np.array([g.weight(size) for g, size in zip(sizing.groups, np.exp(v[:-1]))]).T / scale
        return weights.sum() + PENALTY * v[-1], np.append(slopes, PENALTY)

    def slopes(v: Array) -> Array:
        own = excess(np.exp(v[:-1]))[1]
        return np.column_stack([-own, np.ones(len(own))])

    start = np.log(sizes)
    reach = radius * free
    low = np.maximum(start - reach, np.log(sizing.low))
    high = np.minimum(start + reach, np.log(sizing.high))
    result = scipy.optimize.minimize(
        cost,
        np.append(start, max(excess(np.exp(start))[0].max(), 0)),
        jac=True,
        method="SLSQP",
        bounds=[*zip(np.minimum(low, high), high), (0, None)],
        constraints={"type": "ineq", "fun": lambda v: v[-1] - excess(np.exp(v[:-1]))[0], "jac": slopes},
        options={"maxiter": 25 + len(sizes), "ftol": 2e-5},
    )
    return np.exp(result.x[:-1])


def best_profiles(sizes: Array, excess: Excess, sizing: Sizing, barred: Callable[[Array], bool]) -> Array:
    """Round up; step up until the demands are met; then step down, or swap a step, while that saves weight."""
    stepped = np.flatnonzero(sizing.stepped).tolist()

    def moved(own: Array, *steps: tuple[int, int]) -> Array:
        own = own.copy()
        for k, by in steps:
            group = sizing.groups[k]
            own[k] = group.sizes[np.clip(group.step(own[k]) + by, 0, len(group.sizes) - 1)]
        return own

    def lack(own: Array) -> float:
        return float(np.maximum(excess(own)[0], 0).sum()) + 1e-3 * barred(own)

    best = sizing.available(sizes)
    while (lacking := lack(best)) > 0:
        ups = [moved(best, (k, 1)) for k in stepped if best[k] < sizing.high[k]]
        gains = [(lacking - lack(up)) / (sizing.weight(up) - sizing.weight(best)) for up in ups]
        if max(gains, default=0) <= 0:
            return best
        best = ups[int(np.argmax(gains))]
    floor = np.array([moved(best, (k, -2))[k] if sizing.stepped[k] else 0 for k in range(len(best))])
    while True:
        weight = sizing.weight(best)
        (level, slopes) = excess(best)
        downs = [moved(best, (k, -1)) for k in stepped]
        swaps = [moved(best, (j, -1), (k, 1)) for j, k in permutations(stepped, 2)]
        hopeful = [s for s in swaps if (level + slopes @ np.log(s / best)).max() < 0.05]
        trials = [t for t in downs + hopeful if sizing.weight(t) < weight * (1 - 1e-9) and (t >= floor).all()]
        trials = sorted(trials, key=sizing.weight)[: len(downs) + MOST_SWAPS]
        if (lighter := next((trial for trial in trials if not lack(trial)), None)) is None:
            return best
        best = lighter
