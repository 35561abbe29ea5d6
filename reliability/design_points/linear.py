"""Design points of many linear limit states at once, by Newton's method with exact derivatives.

Each limit state is a row of ``c + a @ x``: ``c`` holds the constants, and ``a`` the coefficients.
"""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Z_LIMIT, Array, row_lengths, unit
from reliability.variables.space import Space

from .leap_search import Point, linear_region, nearest_points
from .least_distance import ON_SURFACE

MAX_ITERATIONS = 200
MAX_STEP = 4.0  # in standard deviations, as are all lengths here
FREE_ITERATIONS = 12  # full steps converge almost always; a line search guards the rest
MAX_RESTARTS = 8
SETTLED = 1e-5  # convergence is quadratic, so a step this short leaves an error near 1e-10
SHORT_STEP = 1e-3  # a shorter one is taken whole: a line search would only slow the last steps
SAME_POINT = 1e-3  # far more than two converged searches for one point differ by
RESIDUAL_SHARE = 1e-8  # of the first squared residual, at which conjugate gradients end
LEAST_RESIDUAL = 1e-24  # a smaller squared residual is rounding


@dataclass(frozen=True)
class DesignPoints:
    """One row per limit state. ``further`` holds the other local design points of the rows that have any."""

    beta: Array
    u: Array
    alpha: Array
    converged: Array
    further: dict[int, Array]


def linear_design_points(
    space: Space,
    constants: Array,
    coefficients: Array,
    max_iterations: int = MAX_ITERATIONS,
    start: Array | None = None,
) -> DesignPoints:
    """Find the nearest point of each surface ``constant + coefficients @ x = 0``, from the origin or a ``start``."""
    is_leaping = coefficients[:, list(space.leaps)].any(axis=1)
    if not is_leaping.any():
        return _by_newton(space, constants, coefficients, max_iterations, start)
    # Newton's method may go to and fro across a leap for ever, so it gets only a short try at those rows.
    iterations = min(max_iterations, FREE_ITERATIONS)
    points = _by_newton(space, constants, coefficients, iterations, start)
    smooth = np.flatnonzero(~is_leaping)
    if smooth.size:
        _put(points, smooth, _by_newton(space, constants[smooth], coefficients[smooth], max_iterations, start))
    for row in np.flatnonzero(is_leaping & ~np.isinf(points.beta)).tolist():
        _look_past_leaps(space, constants[row], coefficients[row], points, row, max_iterations)
    return points


def _put(points: DesignPoints, rows: Array, new: DesignPoints) -> None:
    """Replace these rows by those of ``new``."""
    points.beta[rows] = new.beta
    points.u[rows] = new.u
    points.alpha[rows] = new.alpha
    points.converged[rows] = new.converged
    for k, row in enumerate(rows.tolist()):
        points.further.pop(row, None)
        if k in new.further:
            points.further[row] = new.further[k]


def _look_past_leaps(space: Space, c: float, a: Array, points: DesignPoints, row: int, max_iterations: int) -> None:
    """Put the nearest design point in this row, whichever side of the leaps it is on."""
    sign = 1.0 if c + a @ space.physical(np.zeros(space.size)) >= 0 else -1.0
    on_surface = []
    if points.converged[row]:  # Newton's method may yet have stopped at a gap, short of the surface
        ends = np.vstack([points.u[row], *points.further.get(row, ())])
        misses = np.abs(c + space.physical(ends) @ a)
        on_surface = list(ends[misses < ON_SURFACE * np.linalg.norm(a * space.scales)])
    region = linear_region(space, sign * np.array([c]), sign * a[None])
    nearest = nearest_points(space, region, on_surface, max_iterations)
    points.further.pop(row, None)
    # Where nothing fails within reach, the point at which Newton's method gave up must not pass for a near one.
    way = -sign * space.pull_back(a * space.scales)
    best = nearest[0] if nearest else Point(Z_LIMIT * unit(way), False)
    points.beta[row] = sign * best.distance
    points.u[row] = best.u
    points.converged[row] = best.converged
    if best.distance > 0:
        points.alpha[row] = sign * best.u / best.distance
    if len(nearest) > 1:
        points.further[row] = np.array([point.u for point in nearest[1:]])


def _by_newton(space: Space, c: Array, a: Array, max_iterations: int, start: Array | None) -> DesignPoints:
    starts = np.zeros((1, space.size)) if start is None else start[None]
    with np.errstate(all="ignore"):  # a row that overflows ends as not converged
        u, gradient, converged = _iterate(space, c, a, starts, max_iterations)
        further = _restart(space, c, a, u, gradient, converged, max_iterations)
        alpha = gradient / -row_lengths(gradient)[:, None]
        beta = np.vecdot(alpha, u) + 0.0  # which turns -0.0 into 0.0
        if not converged.all():
            rows = np.flatnonzero(~converged)
            certain = _certain(space, c[rows], a[rows])
            rows = rows[certain != 0]
            beta[rows] = certain[certain != 0] * np.inf
            converged[rows] = True
            u[rows] = np.nan
            alpha[rows] = 0.0
    return DesignPoints(beta, u, alpha, converged, further)


def _certain(space: Space, c: Array, a: Array) -> Array:
    """Return 1 where the limit state cannot fail, -1 where it always does, and else 0."""
    low, high = space.supports
    least = c + np.select([a > 0, a < 0], [a * low, a * high]).sum(axis=1)
    most = c + np.select([a > 0, a < 0], [a * high, a * low]).sum(axis=1)
    if space.factor is not None and not np.diag(space.factor).all():
        # Variables that move as one can cancel, or keep one sign, which their supports do not show.
        for k in range(len(a)):
            drivers = space.is_driver & (np.abs(a[k]) @ np.abs(space.factor) > 0)
            if drivers.sum() == 1:
                line = np.outer(np.linspace(-Z_LIMIT, Z_LIMIT, 741), drivers)  # in steps of 0.1
                g = c[k] + space.physical(line) @ a[k]
                least[k] = g.min()
                most[k] = g.max()
    return np.select([least >= 0, most <= 0], [1, -1])


def _iterate(space: Space, c: Array, a: Array, u: Array, max_iterations: int) -> tuple[Array, Array, Array]:
    """Take Newton's steps from u. Returns each row's last point, its gradient there, and whether it converged."""
    points = np.empty(a.shape)
    gradients = np.empty(a.shape)
    converged = np.zeros(len(a), bool)
    rows = np.arange(len(a))
    for iteration in range(max_iterations):
        x, first, second = space.slopes(space.correlated(u))
        g = c + np.vecdot(a, x)
        gradient = space.pull_back(a * first)
        slope_squared = np.vecdot(gradient, gradient)
        multiplier = -np.vecdot(u, gradient) / slope_squared
        curvature = a * second
        bend = multiplier[:, None] * curvature
        if space.factor is None:
            step = _diagonal_step(u, g, gradient, bend)
        else:
            step = _conjugate_step(space, u, g, gradient, bend)
        length = row_lengths(step)
        if not length.max() <= MAX_STEP:
            step *= np.minimum(1.0, MAX_STEP / length)[:, None]
        if iteration >= FREE_ITERATIONS:
            penalty = 2 * (row_lengths(u) + np.minimum(length, MAX_STEP)) / np.sqrt(slope_squared)
            step *= np.where(length < SHORT_STEP, 1.0, _backtrack(space, c, a, u, step, g, penalty))[:, None]
        u = u + step
        last = iteration == max_iterations - 1
        if length.min() > SETTLED and not last and iteration < FREE_ITERATIONS:
            continue
        settled = length <= SETTLED
        done = settled | ~np.isfinite(length) | (np.vecdot(u, u) > 60**2) | last  # so far out, a row has run away
        gradient += space.pull_back(curvature * space.correlated(step))
        points[rows] = u  # a row that goes on is written again later
        gradients[rows] = gradient
        converged[rows] = settled
        if done.all():
            break
        rows = rows[~done]
        c = c[~done]
        a = a[~done]
        u = u[~done]
    return points, gradients, converged


def _diagonal_step(u: Array, g: Array, gradient: Array, bend: Array) -> Array:
    """Return Newton's step where the Hessian of the Lagrangian is the diagonal 1 + bend."""
    diagonal = 1.0 + bend
    if not diagonal.min() > 0:
        # One negative entry still leaves a minimum on the surface if the gradient leans on it enough.
        negatives = (diagonal <= 0).sum(axis=1)
        saddle = (negatives > 1) | ((negatives == 1) & ~(np.vecdot(gradient, gradient / diagonal) < 0))
        diagonal[saddle] = np.maximum(np.abs(diagonal[saddle]), 0.2)
    scaled = gradient / diagonal
    multiplier = (np.vecdot(scaled, u) - g) / np.vecdot(scaled, gradient)
    return multiplier[:, None] * scaled - u / diagonal


def _conjugate_step(space: Space, u: Array, g: Array, gradient: Array, bend: Array) -> Array:
    """Return Newton's step by conjugate gradients in the tangent plane, cut short where curvature is negative."""
    slope_squared = np.vecdot(gradient, gradient)

    def tangent(v: Array) -> Array:
        return v - (np.vecdot(v, gradient) / slope_squared)[:, None] * gradient

    def hessian(v: Array) -> Array:
        return v + space.pull_back(bend * space.correlated(v))

    step = (-g / slope_squared)[:, None] * gradient
    direction = residual = -tangent(u + hessian(step))
    size = np.vecdot(residual, residual)
    enough = np.maximum(RESIDUAL_SHARE * size, LEAST_RESIDUAL)
    live = size > enough
    for _ in range(20):
        if not live.any():
            break
        bent = tangent(hessian(direction))
        curvature = np.vecdot(direction, bent)
        square = np.vecdot(direction, direction)
        length = np.where(live, size / np.where(curvature > 0, curvature, 0.2 * square), 0.0)[:, None]
        step = step + length * direction
        residual = residual - length * bent
        previous = size
        size = np.vecdot(residual, residual)
        live &= (curvature > 0) & (size > enough)
        direction = residual + np.where(live, size / previous, 0.0)[:, None] * direction
    return step


def _backtrack(space: Space, c: Array, a: Array, u: Array, step: Array, g: Array, penalty: Array) -> Array:
    """Return the fraction of each step that lowers a merit function of the distance and of g."""
    merit = np.vecdot(u, u) / 2 + penalty * np.abs(g)
    fraction = np.ones(len(u))
    for _ in range(8):
        trial = u + fraction[:, None] * step
        trial_g = c + np.vecdot(a, space.physical(trial))
        is_better = np.vecdot(trial, trial) / 2 + penalty * np.abs(trial_g) < merit
        if is_better.all():
            break
        fraction[~is_better] /= 2
    return fraction


def _restart(
    space: Space, c: Array, a: Array, u: Array, gradient: Array, converged: Array, max_iterations: int
) -> dict[int, Array]:
    """Start again from the tails that could hide another design point; keep the nearest, in place.

    Where the Lagrangian is convex throughout the ball of radius beta, no nearer point exists.
    """
    square = np.vecdot(u, u)
    multiplier = -np.vecdot(u, gradient) / np.vecdot(gradient, gradient)
    radius = np.sqrt(square) + 0.5  # a little beyond, since points almost as near matter to sampling
    side = np.sign(-multiplier[:, None] * a)
    _, _, second = space.slopes(side * radius[:, None])
    concavity = -multiplier[:, None] * a * second
    if space.factor is None:
        suspect = concavity > 1
    else:
        worst = np.maximum(concavity, 0)
        coupling = np.minimum(worst.sum(axis=1), (worst @ np.abs(space.factor @ space.factor.T)).max(axis=1))
        suspect = (coupling[:, None] > 1) & (concavity > 0.3 * worst.max(axis=1, keepdims=True))
    if not suspect.any():
        return {}
    if space.size > MAX_RESTARTS:
        suspect &= concavity >= np.partition(concavity, -MAX_RESTARTS, axis=1)[:, -MAX_RESTARTS, None]
    rows, columns = np.nonzero(suspect & (square < 50**2)[:, None])
    if not rows.size:
        return {}
    starts = (side[rows, columns] * radius[rows])[:, None] * space.axes(columns)
    ends, gradients, settled = _iterate(space, c[rows], a[rows], starts, max_iterations)
    shift = ends - u[rows]
    further: dict[int, list[Array]] = {}
    for k in np.flatnonzero(settled & ((np.vecdot(shift, shift) > SAME_POINT**2) | ~converged[rows])):
        row = int(rows[k])
        point = ends[k]
        others = further.setdefault(row, [])
        if converged[row] and any(np.abs(point - other).max() < SAME_POINT for other in [u[row], *others]):
            continue
        if not converged[row] or point @ point < u[row] @ u[row]:
            if converged[row]:
                others.append(u[row].copy())
            u[row] = point
            gradient[row] = gradients[k]
            converged[row] = True
        else:
            others.append(point)
    return {row: np.array(points) for row, points in further.items() if points}
