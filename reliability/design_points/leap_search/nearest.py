"""Which failing points to descend from, and which design points to keep."""

from collections.abc import Sequence

import numpy as np

from reliability.arrays import Array
from reliability.variables.space import Space

from .descent import STALLED, Point, descend
from .regions import Region
from .starts import failing_points, worth_trying

MOST_DESCENTS = 6
SAME_WAY = 0.95  # the cosine from which two starts between the same leaps lead to one design point
SAME_POINT = 1e-2  # in standard deviations; a descent places a point far less sharply than it finds beta


def nearest_points(space: Space, region: Region, given: Sequence[Array], max_iterations: int) -> list[Point]:
    """Return the design points ``given`` and those that this search adds, the nearest first."""
    points = [Point(u, True) for u in given]
    least = min((point.distance for point in points), default=np.inf)
    tried = list(given)
    for start in failing_points(space, region, least):
        distance = np.linalg.norm(start)
        if len(tried) == len(given) + MOST_DESCENTS or distance > worth_trying(least):
            break
        if distance > least and any(_lead_one_way(space, start, other) for other in tried):
            continue
        tried.append(start)
        # A failure that has been seen must show in the result, even if no design point comes of it.
        point = descend(space, region, start, max_iterations) or Point(start, False)
        points.append(point)
        least = min(least, point.distance)
    return _distinct(points)


def _lead_one_way(space: Space, a: Array, b: Array) -> bool:
    z = space.correlated(np.stack([a, b]))
    for column, leaps in space.leaps.items():
        first, second = np.searchsorted(leaps.places, z[:, column])
        if first != second:
            return False
    return bool(a @ b > SAME_WAY * np.linalg.norm(a) * np.linalg.norm(b))


def _distinct(points: list[Point]) -> list[Point]:
    """Drop repeats, and sort by distance. One that did not converge is kept only where it is clearly the nearest."""
    kept: list[Point] = []
    for point in sorted(points, key=lambda p: p.distance + (0 if p.converged else STALLED)):
        is_new = all(np.linalg.norm(point.u - other.u) > SAME_POINT for other in kept)
        if is_new and (point.converged or not kept):
            kept.append(point)
    return kept
