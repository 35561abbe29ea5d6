"""Design points where variables leap, so that no search by derivatives from the origin can reach them.

`nearest_points` first looks for failing points on lines beyond each promising set of leaps. From the nearest of those
it descends to the design points by SLSQP, with each variable held between its leaps.
"""

from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from reliability.arrays import Z_LIMIT, Array, bisect, unit
from reliability.variables.landings import Leap, LeapSet, landing, with_one_more
from reliability.variables.leaps import EDGE
from reliability.variables.space import Space

from .least_distance import nearest_by_slsqp, surface_tolerance

MAX_DESCENTS = 6
SAME_WAY = 0.95  # the cosine from which two starts between the same leaps lead to one design point
SAME_POINT = 1e-2  # in standard deviations; a descent places a point far less sharply than it finds beta

MAX_SETS = 24  # of leaps that are followed up, among the sets of each size
DEPTHS = np.array([0, 0.04, 0.12, 0.3, 0.7, 1.5, 3])  # past a landing; close at first, where x rises fastest
HALVINGS = 10  # of a line, which place its failure to a thousandth of its length
EXCESS = 1.25  # a line is only roughly aimed, and fails up to this many times as far out as its design point
NEARLY = 0.3  # in beta: a point this much further out is still worth having

RUN_ITERATIONS = 25  # ample on a smooth surface; around the kink at a histogram's bin SLSQP would circle for ever
MAX_RUNS = 5
STALLED = 1e-4  # in beta: a fresh run that changes it by less has confirmed the last one
ANGLE = 1e-4  # in radians, between a design point and its normal; beta is then off by half its square
SQUARE_ACCURACY = 1e-8  # of half of beta squared, at which a run ends
STRETCHES = 1 + np.array([0, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2])  # a run that is cut off ends slightly on the safe side

Lines = tuple[Array, Array]  # the starts of straight lines in u, one to a row, and their ends on a sphere around zero


@dataclass(frozen=True)
class Region:
    """The points x at which all margins are negative. The medians lie outside it."""

    margins: Callable[[Array], Array]  # a row of margins for each row of x
    gradients: Callable[[Array], Array]  # at one x, a row for each margin
    leaps: Sequence[Leap]  # those that may lead into it
    noise: float = 0.0  # of the margins, in standard deviations

    def margin(self, x: Array) -> Array:
        """Return the largest margin at each row of x; infinite where one has no value."""
        largest = self.margins(x).max(axis=1)
        return np.where(np.isnan(largest), np.inf, largest)


def linear_region(space: Space, constants: Array, coefficients: Array) -> Region:
    """Make the region where all of ``constants + coefficients @ x`` are negative."""
    leaps = [leap for leap in every_leap(space, space.leaps) if (coefficients[:, leap.column] * leap.z < 0).any()]
    return Region(lambda x: constants + x @ coefficients.T, lambda x: coefficients, leaps)


def every_leap(space: Space, columns: Container[int]) -> list[Leap]:
    """List the leaps of these variables, on both sides, since a function of them may fail on either."""
    return [Leap(k, z) for k, leaps in space.leaps.items() if k in columns for z in leaps.beyond.tolist()]


class Point(NamedTuple):
    u: Array
    converged: bool

    @property
    def distance(self) -> float:
        return float(np.linalg.norm(self.u))


def nearest_points(space: Space, region: Region, given: Sequence[Array], max_iterations: int) -> list[Point]:
    """Return the design points ``given`` and those that this search adds, the nearest first."""
    points = [Point(u, True) for u in given]
    least = min((point.distance for point in points), default=np.inf)
    tried = list(given)
    for start in _failing_points(space, region, least):
        distance = np.linalg.norm(start)
        if len(tried) == len(given) + MAX_DESCENTS or distance > _search_radius(least):
            break
        if distance > least and any(_lead_one_way(space, start, other) for other in tried):
            continue
        tried.append(start)
        # A failure that has been seen must show in the result, even if no design point comes of it.
        point = _descend(space, region, start, max_iterations) or Point(start, False)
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


def _search_radius(least: float) -> float:
    """Say how far out a failing point may lie, and still lead to a design point about as near as ``least``."""
    return min(EXCESS * least + NEARLY, Z_LIMIT)


def _failing_points(space: Space, region: Region, least: float) -> list[Array]:
    """Find the nearest failure on each bundle of lines, nearest first. The sets of leaps grow by a variable a round."""
    points: list[Array] = []
    sets: list[LeapSet] = [()]
    while sets:
        bundles = [lines for leap_set in sets for lines in _bundles(space, region, leap_set, _search_radius(least))]
        points += _first_failures(space, region, bundles)
        least = min([least, *(float(np.linalg.norm(u)) for u in points)])
        sets = _promising(space, region, with_one_more(sets, region.leaps), least + NEARLY)
    return sorted(points, key=lambda u: u @ u)


def _promising(space: Space, region: Region, sets: list[LeapSet], radius: float) -> list[LeapSet]:
    """Pick the sets within the radius that use up the most margin for their distance."""
    landings = np.reshape([landing(space, leap_set) for leap_set in sets], (-1, space.size))
    distances = np.linalg.norm(landings, axis=1)
    within = np.flatnonzero(distances < min(radius, Z_LIMIT))
    if len(within) > MAX_SETS:
        margins = _rough_margin(space, region, np.vstack([np.zeros(space.size), landings[within]]))
        used = margins[0] - np.maximum(margins[1:], 0)
        within = within[np.argsort(-used / distances[within], kind="stable")[:MAX_SETS]]
    return [sets[k] for k in within]


def _bundles(space: Space, region: Region, leap_set: LeapSet, reach: float) -> list[Lines]:
    """Lay a line from the origin through a landing, and lines that branch off beyond it as the others worsen."""
    base = landing(space, leap_set)
    outwards = unit(base)
    distances = np.linalg.norm(base) + (DEPTHS if leap_set else DEPTHS[:1])
    distances = distances[distances < reach]
    starts = np.outer(distances, outwards)
    lengths = np.sqrt(reach**2 - distances**2)
    bundles = [(np.zeros((1, space.size)), reach * outwards[None])] if leap_set else []
    for way in _harmful_ways(space, region, leap_set, reach):
        bundles.append((starts, starts + np.outer(lengths, way)))
    return bundles


def _harmful_ways(space: Space, region: Region, leap_set: LeapSet, reach: float) -> list[Array]:
    """Return unit vectors from a landing that leave the variables which have leapt as they are.

    The first moves the others by the harm of their first standard deviation. The second goes by that of the next one,
    as a bounded variable soon has none left to do. The third moves the worst alone, in case its tail is heavy.
    """
    z = space.correlated(landing(space, leap_set))
    x = _rough_values(space, z)
    safest = region.margins(x[None])[0].argmax()
    gradient = np.nan_to_num(region.gradients(x)[safest])
    leapt = np.array([leap.column for leap in leap_set], int)
    sides = -np.sign(gradient)
    sides[leapt] = 0
    moved = _rough_values(space, z + np.outer([1, 2, reach], sides))
    near_harm, later_harm, far_harm = np.abs(gradient * (moved - x))
    ways = [sides * near_harm]
    if np.count_nonzero(sides) > 1:
        ways.append(sides * (later_harm - near_harm))
        ways.append(sides * (np.arange(space.size) == far_harm.argmax()))
    return [unit(space.holding(leapt, space.pull_back(way))) for way in ways]


def _first_failures(space: Space, region: Region, bundles: list[Lines]) -> list[Array]:
    """Find the nearest failing point of each bundle with a line that ends in failure. All are bisected at once."""

    def fails(u: Array) -> Array:
        return _rough_margin(space, region, u) < 0

    starts, ends = map(np.vstack, zip(*bundles))
    bundle_of = np.repeat(np.arange(len(bundles)), [len(rows) for rows, _ in bundles])
    kept = np.flatnonzero(fails(ends))
    if not kept.size:
        return []
    failing, _ = bisect(lambda u: fails(u)[:, None], ends[kept], starts[kept], HALVINGS)
    order = np.argsort(np.vecdot(failing, failing), kind="stable")
    _, firsts = np.unique(bundle_of[kept][order], return_index=True)
    return list(failing[order[firsts]])


def _rough_margin(space: Space, region: Region, u: Array) -> Array:
    return region.margin(_rough_values(space, space.correlated(u)))


def _rough_values(space: Space, z: Array) -> Array:
    with np.errstate(over="ignore"):  # a heavy tail, far out on a line
        return np.nan_to_num(space.at_normals(z, roughly=True))


def _descend(space: Space, region: Region, start: Array, max_iterations: int) -> Point | None:
    """Find the design point that ``start`` leads to, or None if no point of the region is found.

    Every leap is a wall at first, or a long step would fall back over it. A design point may lie on a leap that is no
    gap, so where such a wall stops the descent, it goes on without it.
    """
    walled = _Cell(space, region, start, gaps_only=False)
    # scipy's quantiles are slow, so most of the way is gone on the variables' tables.
    rough, is_solved = _Cell(space, region, start, gaps_only=False, roughly=True).minimise(start, max_iterations)
    if is_solved and np.linalg.norm(rough) < np.linalg.norm(start):
        start = rough
    point = _nearest_in(walled, start, max_iterations)
    if point is not None and point.converged and not walled.is_stopped_short(point.u):
        return point
    start = start if point is None else point.u
    return _nearest_in(_Cell(space, region, start, gaps_only=True), start, max_iterations)


def _nearest_in(cell: "_Cell", start: Array, max_iterations: int) -> Point | None:
    """Run SLSQP until its point passes for a design point. At a kink none does, and there two runs must agree."""
    inside = cell.inside_near(start)
    if inside is not None and cell.is_stationary(inside):
        return Point(inside, True)
    best = None if inside is None else Point(inside, False)
    has_moved = False
    u = start
    for _ in range(MAX_RUNS):
        u, is_solved = cell.minimise(u, max_iterations)
        inside = cell.inside_near(u)
        if inside is None:
            continue
        gain = np.inf if best is None else best.distance - float(np.linalg.norm(inside))
        is_level = abs(gain) < STALLED + cell.tolerance
        if is_level and (is_solved or has_moved):
            return Point(inside, True)
        if (is_level or gain > 0) and cell.is_stationary(inside):
            return Point(inside, True)
        if gain > 0:
            best = Point(inside, is_solved)
            has_moved = True
        elif is_solved:  # it has slid to a design point further out, and would only stay there
            break
    return best


class _Cell:
    """The region between the leaps around a point, where its margins are continuous."""

    def __init__(self, space: Space, region: Region, start: Array, gaps_only: bool, roughly: bool = False) -> None:
        self._space = space
        self._region = region
        self._roughly = roughly
        self.tolerance = surface_tolerance(region.noise)
        z = space.correlated(start)
        self._low = np.full(space.size, -np.inf)
        self._high = np.full(space.size, np.inf)
        for column, leaps in space.leaps.items():
            self._low[column], self._high[column] = leaps.walls(z[column], gaps_only)
        self._last_point = b""
        gradients = np.nan_to_num(region.gradients(space.at_normals(z, roughly=True)))
        sizes = np.linalg.norm(gradients * space.scales, axis=1)
        self._sizes = np.where(sizes > 0, sizes, 1.0)  # about a standard deviation of each margin

    def _at(self, u: Array) -> tuple[Array, Array]:
        """Return x and its slope. They are kept, since SLSQP asks twice at each point."""
        if self._last_point != u.tobytes():
            z = np.clip(self._space.correlated(u), self._low, self._high)
            z = np.clip(z + np.array([[-EDGE], [0], [EDGE]]), self._low, self._high)
            below, x, above = self._space.at_normals(z, self._roughly)
            self._last_values = x, (above - below) / (z[2] - z[0])
            self._last_point = u.tobytes()
        return self._last_values

    def _room(self, u: Array) -> Array:
        """Measure how far u lies within each margin and each wall."""
        x, _ = self._at(u)
        depths = -self._region.margins(x[None])[0] / self._sizes
        z = self._space.correlated(u)
        from_walls = np.append(z - self._low, self._high - z)
        return np.append(np.nan_to_num(depths, nan=-Z_LIMIT), from_walls[np.isfinite(from_walls)])

    def _room_gradients(self, u: Array) -> Array:
        x, slope = self._at(u)
        of_margins = self._space.pull_back(self._region.gradients(x) * slope) / self._sizes[:, None]
        of_low = self._space.axes(np.flatnonzero(np.isfinite(self._low)))
        of_high = self._space.axes(np.flatnonzero(np.isfinite(self._high)))
        return np.vstack([-np.nan_to_num(of_margins), of_low, -of_high])

    def inside_near(self, u: Array) -> Array | None:
        """Return the point itself if it lies in the cell, or else one a little further out that does."""
        for stretch in STRETCHES:
            if (self._room(u * stretch) > -self.tolerance).all():
                return u * stretch
        return None

    def is_stationary(self, u: Array) -> bool:
        """Tell whether u is a sum of the normals of the margins and walls that it touches, as a design point is."""
        normals = self._room_gradients(u)
        touched = self._room(u) < self.tolerance * np.linalg.norm(normals, axis=1)
        if not touched.any():
            return False
        _, residual = scipy.optimize.nnls(normals[touched].T, u)
        return bool(residual < ANGLE * np.linalg.norm(u))

    def is_stopped_short(self, u: Array) -> bool:
        """Tell whether u lies at a wall that is no gap."""
        z = self._space.correlated(u)
        at_walls = np.flatnonzero(np.minimum(z - self._low, self._high - z) < EDGE)
        return not set(at_walls.tolist()) <= set(self._space.at_gaps(u))

    def minimise(self, start: Array, max_iterations: int) -> tuple[Array, bool]:
        inside = {"type": "ineq", "fun": self._room, "jac": self._room_gradients}
        accuracy = max(SQUARE_ACCURACY, self._region.noise)
        result = nearest_by_slsqp(start, inside, min(max_iterations, RUN_ITERATIONS), accuracy)
        return result.x, bool(result.success)
