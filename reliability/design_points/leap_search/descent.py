"""From a failing point to the design point that it leads to, by SLSQP."""

from typing import NamedTuple

import numpy as np
import scipy

from reliability.arrays import Z_LIMIT, Array
from reliability.design_points.least_distance import nearest_by_slsqp, surface_tolerance
from reliability.variables.leaps import EDGE
from reliability.variables.space import Space

from .regions import Region

RUN_ITERATIONS = 25  # ample on a smooth surface; around the kink at a histogram's bin SLSQP would circle for ever
MOST_RUNS = 5
STALLED = 1e-4  # in beta: a fresh run that changes it by less has confirmed the last one
ANGLE = 1e-4  # in radians, between a design point and its normal; beta is then off by half its square
SQUARE_ACCURACY = 1e-8  # of half of beta squared, at which a run ends
STRETCHES = 1 + np.array([0, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2])  # a run that is cut off ends slightly on the safe side


class Point(NamedTuple):
    u: Array
    converged: bool

    @property
    def distance(self) -> float:
        return float(np.linalg.norm(self.u))


def descend(space: Space, region: Region, start: Array, max_iterations: int) -> Point | None:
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
    for _ in range(MOST_RUNS):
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
