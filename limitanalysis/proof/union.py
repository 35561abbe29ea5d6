"""An upper bound on the failure probability: the frame fails only where its stress rule breaks a limit."""

import numpy as np
import scipy

from reliability.arrays import Array, probability
from reliability.variables.space import Space

from .certificate import Certificate, Rule
from .limits import Limits
from .verify import features

REACH = 7.5  # deviations; a variable beyond counts as a failure
CELLS = 1500  # of each variable's range
MAX_TERMS = 70_000  # limits times variables
BINS = 150  # in a standard deviation of a limit's value
FAR = 6  # standard deviations: where failure is further from the mean, the bins are widened in proportion
BELOW = 4  # standard deviations: a partial sum further below is raised to there


def outside_ball(beta: float, size: int) -> float:
    """The probability that ``|u| > beta``, for this many variables."""
    return float(scipy.special.chdtrc(size, beta**2))


def union_bound(limits: Limits, space: Space, certificate: Certificate, rule: Rule) -> float:
    """The sum of the limits' probabilities of being broken, for independent variables. All rounding is upwards."""
    if space.factor is not None or len(limits.C) * space.size > MAX_TERMS:
        return 1.0
    z = np.union1d(np.linspace(-REACH, REACH, CELLS + 1), certificate.knots)
    masses = np.diff(probability(-z))
    values = features(space, certificate.knots, z)
    terms = limits.G @ rule.stresses
    terms[:, : limits.C.shape[1]] += limits.C
    total = 2 * space.size * float(probability(REACH))
    for constant, *slopes in terms:
        by_variable = np.reshape(slopes, (-1, space.size)).T
        f = np.vecdot(values, by_variable[:, None, :])
        total += _tail(np.maximum(f[:, :-1], f[:, 1:]), masses, -constant)
        if total >= 1:
            return 1.0
    return total


def _tail(values: Array, masses: Array, limit: float) -> float:
    """P(sum > limit), for a sum with one term from each row of values, by convolution."""
    if values.max(axis=1).sum() <= limit:
        return 0.0
    means = values @ masses
    values = values - means[:, None]
    limit = limit - means.sum()
    spread = float(np.sqrt((values**2 @ masses).sum()))
    if limit <= 0 or not spread:
        return 1.0
    width = max(spread, limit / FAR) / BINS
    low = -int(np.ceil(BELOW * spread / width))  # from here on, all is counted in bins
    high = int(limit / width)
    top = high - low  # a partial sum above this counts as a failure at once
    density = np.ones(1)  # of the partial sum, from the bin `first` on
    first = 0
    failed = 0.0
    for row in np.clip(np.ceil(values / width), low, 2 * top).astype(int):
        density = np.convolve(density, np.bincount(row - row.min(), masses))
        first += row.min()
        if 0 < low - first < len(density):
            raised = low - first + 1
            density = np.append(density[:raised].sum(), density[raised:])
            first = low
        kept = max(top - first, 0)
        failed += density[kept:].sum()
        density = density[:kept]
        if not density.size:
            break
    return float(failed + density[max(high + 1 - first, 0) :].sum())
