"""An upper bound on the failure probability: the frame fails only where its stress rule breaks a limit."""

import numpy as np
import scipy

from reliability.arrays import Array, probability
from reliability.variables.space import Space

from .certificate import Certificate, Rule
from .limits import Limits
from .verify import features

REACH = 7.5  # deviations; a variable beyond counts as a failure
CELLS = 1500
MAX_TERMS = 70_000  # limits times variables
BINS = 150  # in a standard deviation of a limit's value
BELOW = 4  # standard deviations: a partial sum further below is raised to there


def outside_ball(beta: float, size: int) -> float:
    return float(scipy.special.chdtrc(size, beta**2))


def union_bound(limits: Limits, space: Space, certificate: Certificate, rule: Rule) -> float:
    """The sum of the limits' own probabilities, for independent variables. Every rounding here is upwards."""
    if space.factor is not None or len(limits.C) * space.size > MAX_TERMS:
        return 1.0
    z = np.union1d(np.linspace(-REACH, REACH, CELLS + 1), certificate.knots)
    masses = np.diff(probability(-z))
    values = features(space, certificate.knots, z)
    terms = limits.G @ rule.stresses
    terms[:, : limits.C.shape[1]] += limits.C
    total = 2 * space.size * float(probability(REACH))
    for constant, *slopes in terms:
        f = np.vecdot(values, np.reshape(slopes, (-1, space.size)).T[:, None, :])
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
    width = max(spread, limit / 6) / BINS
    low, high = -int(np.ceil(BELOW * spread / width)), int(limit / width)
    top = high - low  # a partial sum above this counts as a failure at once
    density = np.ones(1)
    first = 0
    failed = 0.0
    for row in np.clip(np.ceil(values / width), low, 2 * top).astype(int):
        density = np.convolve(density, np.bincount(row - row.min(), masses))
        first = first + row.min()
        if first < low and len(density) > low - first:
            density = np.append(density[: low - first + 1].sum(), density[low - first + 1 :])
            first = low
        failed += density[max(top - first, 0) :].sum()
        if not (density := density[: max(top - first, 0)]).size:
            break
    return float(failed + density[max(high + 1 - first, 0) :].sum())
