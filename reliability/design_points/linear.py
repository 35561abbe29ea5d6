"""Design points of many linear limit states at once, by Newton's method with exact derivatives."""

from dataclasses import dataclass

import numpy as np

from reliability.arrays import Z_LIMIT, Array, row_lengths
from reliability.variables.space import Space

from .leap_search import Point, linear_region, nearest_points

MAX_ITERATIONS = 200
MAX_STEP = 4.0
FREE_ITERATIONS = 12  # full steps converge almost always; a line search guards the rest
MAX_RESTARTS = 8
ON_SURFACE = 1e-6  # of a limit state's spread: Newton's method leaves far less, unless it has stopped at a gap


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
    """The nearest point of each surface ``constant + coefficients @ x = 0``, from the origin or from a ``start``."""
    is_leaping = coefficients[:, list(space.leaps)].any(axis=1)
    if not is_leaping.any():
        return _by_newton(space, constants, coefficients, max_iterations, start)
    # Newton's method may go to and fro across a leap for ever, so it gets only a short try at those rows.
    iterations = min(max_iterations, FREE_ITERATIONS)
    points = _by_newton(space, constants, coefficients, iterations, start)
    if (smooth := np.flatnonzero(~is_leaping)).size:
        _put(points, smooth, _by_newton(space, constants[smooth], coefficients[smooth], max_iterations, start))
    for row in np.flatnonzero(is_leaping & ~np.isinf(points.beta)).tolist():
        _look_past_leaps(space, constants[row], coefficients[row], points, row, max_iterations)
    return points


def _put(points: DesignPoints, rows: Array, own: DesignPoints) -> None:
    """Replace these rows by those of ``own``."""
    points.beta[rows] = own.beta
    points.u[rows] = own.u
    points.alpha[rows] = own.alpha
    points.converged[rows] = own.converged
    for k, row in enumerate(rows.tolist()):
        points.further.pop(row, None)
        if k in own.further:
            points.further[row] = own.further[k]


def _look_past_leaps(space: Space, c: float, a: Array, points: DesignPoints, row: int, max_iterations: int) -> None:
    """Put the nearest design point in this row, whichever side of the leaps it is on."""
    sign = 1.0 if c + a @ space.physical(np.zeros(space.size)) >= 0 else -1.0
    known = []
    if points.converged[row]:
        found = np.vstack([points.u[row], *points.further.get(row, ())])
        misses = np.abs(c + space.physical(found) @ a)
        known = list(found[misses < ON_SURFACE * np.linalg.norm(a * space.scales)])
    region = linear_region(space, sign * np.array([c]), sign * a[None])
    nearest = nearest_points(space, region, known, max_iterations)
    points.further.pop(row, None)
    # Where nothing fails within reach, the point at which Newton's method gave up must not pass for a near one.
    way = -sign * space.pull_back(a * space.scales)
    best = nearest[0] if nearest else Point(Z_LIMIT * way / (np.linalg.norm(way) or 1.0), False)
    points.beta[row] = sign * best.distance
    points.u[row] = best.u
    points.converged[row] = best.converged
    if best.distance > 0:
        points.alpha[row] = sign * best.u / best.distance
    if len(nearest) > 1:
        points.further[row] = np.array([point.u for point in nearest[1:]])


def _by_newton(
    space: Space, constants: Array, coefficients: Array, max_iterations: int, start: Array | None
) -> DesignPoints:
    with np.errstate(all="ignore"):  # a row that overflows ends as not converged
        u, gradient, converged = _iterate(
            space, constants, coefficients, None if start is None else start[None], max_iterations
        )
        further = _restart(space, constants, coefficients, u, gradient, converged, max_iterations)
        alpha = gradient / -row_lengths(gradient)[:, None]
        beta = np.vecdot(alpha, u) + 0.0
        if not converged.all():
            rows = np.flatnonzero(~converged)
            certain = _certain(space, constants[rows], coefficients[rows])
            rows = rows[certain != 0]
            beta[rows] = certain[certain != 0] * np.inf
            converged[rows] = True
            u[rows] = np.nan
            alpha[rows] = 0.0
    return DesignPoints(beta, u, alpha, converged, further)


def _certain(space: Space, constants: Array, a: Array) -> Array:
    """1 where the limit state cannot fail, -1 where it always does, else 0."""
    low, high = space.supports
    least = constants + np.where(a > 0, a * low, np.where(a < 0, a * high, 0)).sum(axis=1)
    most = constants + np.where(a > 0, a * high, np.where(a < 0, a * low, 0)).sum(axis=1)
    if space.factor is not None and not np.diag(space.factor).all():
        # Variables that move as one can cancel, or keep one sign, which their supports do not show.
        free = (np.diag(space.factor) != 0) & space.scattered
        for k in range(len(a)):
            drivers = np.flatnonzero(free & (np.abs(a[k]) @ np.abs(space.factor) > 0))
            if len(drivers) == 1:
                line = np.zeros((741, space.size))
                line[:, drivers[0]] = np.linspace(-37, 37, 741)
                g = constants[k] + space.physical(line) @ a[k]
                least[k] = g.min()
                most[k] = g.max()
    return np.where(least >= 0, 1, np.where(most <= 0, -1, 0))


def _iterate(space: Space, c: Array, a: Array, start: Array | None, max_iterations: int) -> tuple[Array, Array, Array]:
    points = np.empty(a.shape)
    gradients = np.empty(a.shape)
    converged = np.zeros(len(a), bool)
    rows = np.arange(len(a))
    u = np.zeros((1, space.size)) if start is None else start
    for iteration in range(max_iterations):
        x, first, second = space.slopes(space.correlated(u))
        g = c + np.vecdot(a, x)
        gradient = space.pull_back(a * first)
        norm = np.vecdot(gradient, gradient)
        multiplier = -np.vecdot(u, gradient) / norm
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
            penalty = 2 * (row_lengths(u) + np.minimum(length, MAX_STEP)) / np.sqrt(norm)
            step *= np.where(length < 1e-3, 1.0, _backtrack(space, c, a, u, step, g, penalty))[:, None]
        u = u + step
        last = iteration == max_iterations - 1
        if length.min() > 1e-5 and not last and iteration < FREE_ITERATIONS:
            continue
        settled = length <= 1e-5  # convergence is quadratic, so this step leaves an error near 1e-10
        done = settled | ~np.isfinite(length) | (np.vecdot(u, u) > 60**2) | last
        gradient += space.pull_back(curvature * space.correlated(step))
        if done.all():
            points[rows] = u
            gradients[rows] = gradient
            converged[rows] = settled
            break
        points[rows[done]] = u[done]
        gradients[rows[done]] = gradient[done]
        converged[rows[done]] = settled[done]
        rows = rows[~done]
        c = c[~done]
        a = a[~done]
        u = u[~done]
    return points, gradients, converged


def _diagonal_step(u: Array, g: Array, gradient: Array, bend: Array) -> Array:
    """Newton's step where the Hessian of the Lagrangian is the diagonal 1 + bend."""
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
    """Newton's step by conjugate gradients in the tangent plane, cut short where curvature is negative."""
    norm = np.vecdot(gradient, gradient)

    def tangent(v: Array) -> Array:
        return v - (np.vecdot(v, gradient) / norm)[:, None] * gradient

    def hessian(v: Array) -> Array:
        return v + space.pull_back(bend * space.correlated(v))

    step = (-g / norm)[:, None] * gradient
    direction = residual = -tangent(u + hessian(step))
    size = np.vecdot(residual, residual)
    enough = np.maximum(1e-8 * size, 1e-24)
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
    merit = np.vecdot(u, u) / 2 + penalty * np.abs(g)
    fraction = np.ones(len(u))
    for _ in range(8):
        trial = u + fraction[:, None] * step
        worse = ~(np.vecdot(trial, trial) / 2 + penalty * np.abs(c + np.vecdot(a, space.physical(trial))) < merit)
        if not worse.any():
            break
        fraction[worse] /= 2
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
    concavity = -multiplier[:, None] * a * space.slopes(side * radius[:, None])[2]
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
    found, gradients, settled = _iterate(space, c[rows], a[rows], starts, max_iterations)
    shift = found - u[rows]
    further: dict[int, list[Array]] = {}
    for k in np.flatnonzero(settled & ((np.vecdot(shift, shift) > 1e-6) | ~converged[rows])):
        row = int(rows[k])
        point = found[k]
        others = further.setdefault(row, [])
        if converged[row] and any(np.abs(point - other).max() < 1e-3 for other in [u[row], *others]):
            continue
        if not converged[row] or point @ point < u[row] @ u[row]:
            others += [u[row].copy()] if converged[row] else []
            u[row] = point
            gradient[row] = gradients[k]
            converged[row] = True
        else:
            others.append(point)
    return {row: np.array(points) for row, points in further.items() if points}
