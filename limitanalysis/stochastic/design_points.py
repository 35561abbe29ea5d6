"""FORM on mechanisms, many at a time."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
import scipy

from limitanalysis.criteria.randomness import Randomness
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from reliability.arrays import Array
from reliability.design_points.leap_search import linear_region, nearest_points
from reliability.design_points.linear import MAX_ITERATIONS, linear_design_points
from reliability.variables.space import Space

BATCH_NUMBERS = 200_000  # in the arrays of one FORM run, so that they stay in the processor's cache
MAX_CONDITIONS = 4  # trapezoidal loads whose two ends are both tried as the place that bulges
INSIDE = 1e-6  # standard deviations: a design point on a condition's border lies this far on its right side


class Candidate(NamedTuple):
    """A mechanism with its limit state and its design points, the nearest first; none if beta is infinite."""

    mechanism: Mechanism
    row: Array
    beta: float
    converged: bool
    points: Array
    number: int = -1


def candidates(
    mechanisms: Sequence[Mechanism], rows: Array, randomness: Randomness, near: Array | None
) -> list[Candidate]:
    """``near`` is the design point of a like mechanism, which saves iterations."""
    space = randomness.space
    found = []
    size = max(1, BATCH_NUMBERS // space.size)
    for start in range(0, len(rows), size):
        batch = rows[start : start + size]
        solved = linear_design_points(space, batch[:, 0], batch[:, 1:], start=near)
        for k, (mechanism, row) in enumerate(zip(mechanisms[start:], batch)):
            points = np.vstack([solved.u[k], *solved.further.get(k, ())])
            beta = np.inf if np.isnan(solved.beta[k]) else float(solved.beta[k])
            usable = points if np.isfinite(points).all() else points[:0]
            found.append(Candidate(mechanism, row, beta, bool(solved.converged[k]), usable))
    return [_admissible(c, randomness) if c.mechanism.conditions.size and c.beta < np.inf else c for c in found]


def _admissible(candidate: Candidate, randomness: Randomness) -> Candidate:
    """The nearest point at which the mechanism both forms and is admissible."""
    mechanism = candidate.mechanism
    space = randomness.space
    spans = mechanism.statics.spans
    point = candidate.points[0] * (candidate.beta > 0) if len(candidate.points) else np.zeros(space.size)
    if (spans.bulges(randomness.at(space.physical(point))[1])[mechanism.conditions] > 0).all():
        return candidate
    first, last = ((c[mechanism.conditions] @ randomness.loads).toarray() for c in spans.curvatures())
    options = [[a] if k >= MAX_CONDITIONS or (a == b).all() else [a, b] for k, (a, b) in enumerate(zip(first, last))]
    points = [_nearest(space, np.array([-candidate.row, *bulges]), point) for bulges in product(*options)]
    best = min((u for u in points if u is not None), key=lambda u: u @ u, default=None)
    if best is None:
        return candidate._replace(beta=np.inf, points=candidate.points[:0])
    return candidate._replace(beta=float(np.linalg.norm(best)), points=best[None])


def _nearest(space: Space, rows: Array, start: Array) -> Array | None:
    """The nearest u at which ``rows @ [1, x]`` are all positive, if one is found."""
    spread = np.linalg.norm(rows[:, 1:] * space.stds, axis=1)
    if (rows[spread == 0] @ np.append(1, space.means) <= 0).any():
        return None
    rows = rows[spread > 0] / spread[spread > 0, None]
    if rows[:, 1:][:, list(space.leaps)].any():
        return _nearest_past_leaps(space, rows)
    positive = {
        "type": "ineq",
        "fun": lambda u: rows[:, 0] + rows[:, 1:] @ space.physical(u) - INSIDE,
        "jac": lambda u: space.pull_back(rows[:, 1:] * space.slopes(space.correlated(u))[1]),
    }
    bounds = [(-37, 37)] * space.size
    best = scipy.optimize.minimize(
        lambda u: (u @ u / 2, u),
        start,
        jac=True,
        method="SLSQP",
        bounds=bounds,
        constraints=positive,
        options={"ftol": 1e-10},
    )
    return best.x if best.success else None


def _nearest_past_leaps(space: Space, rows: Array) -> Array | None:
    """The same where a variable leaps, which derivatives cannot see."""
    region = linear_region(space, 2 * INSIDE - rows[:, 0], -rows[:, 1:])
    origin = np.zeros(space.size)
    if region.margin(space.physical(origin[None]))[0] < 0:
        return origin
    points = nearest_points(space, region, [], MAX_ITERATIONS)
    return points[0].u if points else None
