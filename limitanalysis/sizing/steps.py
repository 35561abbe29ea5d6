"""From one trial design to the next, on the forecast alone."""

from collections.abc import Callable, Sequence
from itertools import permutations

import numpy as np
import scipy

from reliability.arrays import Array

from .cuts import Cuts
from .groups import ROUNDING, Sizing

Excess = Callable[[Array], tuple[Array, Array]]  # of each demand at these sizes, with its slopes over ln(sizes)
PENALTY = 3.0  # of the weight, for a unit of excess that the step cannot remove
WEIGHT_TOLERANCE = 2e-5  # of the weight: far below a saving that is worth a trial, and above single precision
WIDEST_SCALING = 8  # in ln(size): enough to go from one default bound to the other
SCALING_TOLERANCE = 5e-3  # in ln(size): the scaling only gives a start
REMOTE_BETA = 40  # an infinite beta is clipped to this, for the root finder
REPEATED = 1e-3  # in ln(pf): the excess that is added to a design which has failed already, so that it is left
HOPEFUL = 0.05  # in ln(pf): a swap is tried only if its excess, by the slopes alone, is below this
MAX_SWAPS = 60
MAX_STEPS_DOWN = 2  # in a catalogue, at one time: the forecast holds only nearby


def scaled_to(beta: float, cuts: Cuts, sizes: Array) -> Array:
    """The sizes times one factor, within their bounds, so that the likeliest cut has this index."""

    def scaled(log: float) -> Array:
        return np.clip(sizes * np.exp(log), cuts.sizing.low, cuts.sizing.high)

    def surplus(log: float) -> float:
        betas, _ = cuts.design_points(scaled(log))
        return float(np.clip(betas.min(), -REMOTE_BETA, REMOTE_BETA)) - beta

    if surplus(WIDEST_SCALING) <= 0:
        return scaled(WIDEST_SCALING)
    if surplus(-WIDEST_SCALING) >= 0:
        return scaled(-WIDEST_SCALING)
    return scaled(scipy.optimize.brentq(surplus, -WIDEST_SCALING, WIDEST_SCALING, xtol=SCALING_TOLERANCE))


def next_design(sizing: Sizing, sizes: Array, radius: Array, excess: Excess, failed: Sequence[Array] = ()) -> Array:
    """The lightest available sizes that meet the demands, within about ``radius`` in ln(size).

    All sizes are first taken as continuous. Then the profiles are chosen, and the other groups are fitted to them.
    """
    sizes = _lightest_near(sizing, sizes, radius, excess)
    if sizing.catalogued.any():
        sizes = _best_profiles(sizing, sizes, excess, failed)
        if not sizing.catalogued.all():
            sizes = _lightest_near(sizing, sizes, radius * ~sizing.catalogued, excess)
    return sizing.available(sizes)


def is_among(sizes: Array, others: Sequence[Array]) -> bool:
    return any(np.array_equal(sizes, other) for other in others)


def _lightest_near(sizing: Sizing, sizes: Array, radius: Array, excess: Excess) -> Array:
    """The lightest continuous sizes. The unknowns v are ln(sizes), and last the excess that remains."""
    first_weight = sum(group.smooth_weight(size)[0] for group, size in zip(sizing.groups, sizes))

    def cost(v: Array) -> tuple[float, Array]:
        by_group = [group.smooth_weight(size) for group, size in zip(sizing.groups, np.exp(v[:-1]))]
        weights, slopes = np.array(by_group).T / first_weight
        return weights.sum() + PENALTY * v[-1], np.append(slopes, PENALTY)

    def slack(v: Array) -> Array:
        values, _ = excess(np.exp(v[:-1]))
        return v[-1] - values

    def slack_slopes(v: Array) -> Array:
        _, slopes = excess(np.exp(v[:-1]))
        return np.column_stack([-slopes, np.ones(len(slopes))])

    start = np.log(sizes)
    first_excess, _ = excess(np.exp(start))
    low = np.maximum(start - radius, np.log(sizing.low))
    high = np.minimum(start + radius, np.log(sizing.high))
    result = scipy.optimize.minimize(
        cost,
        np.append(start, max(first_excess.max(), 0)),
        jac=True,
        method="SLSQP",
        bounds=[*zip(np.minimum(low, high), high), (0, None)],
        constraints={"type": "ineq", "fun": slack, "jac": slack_slopes},
        options={"maxiter": 25 + len(sizes), "ftol": WEIGHT_TOLERANCE},
    )
    return np.exp(result.x[:-1])


def _best_profiles(sizing: Sizing, sizes: Array, excess: Excess, failed: Sequence[Array]) -> Array:
    """Round up; step up until the demands are met; then step down, or swap a step, while that saves weight."""
    catalogued = np.flatnonzero(sizing.catalogued).tolist()

    def moved(design: Array, steps: dict[int, int]) -> Array:
        design = design.copy()
        for k, step in steps.items():
            group = sizing.groups[k]
            design[k] = group.sizes[np.clip(group.profile_number(design[k]) + step, 0, len(group.sizes) - 1)]
        return design

    def shortfall(design: Array) -> float:
        values, _ = excess(design)
        return float(np.maximum(values, 0).sum()) + REPEATED * is_among(design, failed)

    best = sizing.available(sizes)
    while (lacking := shortfall(best)) > 0:
        ups = [moved(best, {k: 1}) for k in catalogued if best[k] < sizing.high[k]]
        gains = [(lacking - shortfall(up)) / (sizing.weight(up) - sizing.weight(best)) for up in ups]
        if max(gains, default=0) <= 0:
            return best
        best = ups[int(np.argmax(gains))]
    smallest = moved(best, dict.fromkeys(catalogued, -MAX_STEPS_DOWN))
    while True:
        to_beat = sizing.weight(best) * (1 - ROUNDING)
        values, slopes = excess(best)
        downs = [moved(best, {k: -1}) for k in catalogued]
        swaps = [moved(best, {j: -1, k: 1}) for j, k in permutations(catalogued, 2)]
        hopeful = [swap for swap in swaps if (values + slopes @ np.log(swap / best)).max() < HOPEFUL]
        lighter = [d for d in downs + hopeful if sizing.weight(d) < to_beat and (d >= smallest).all()]
        for design in sorted(lighter, key=sizing.weight)[: len(downs) + MAX_SWAPS]:
            if not shortfall(design):
                best = design
                break
        else:
            return best
