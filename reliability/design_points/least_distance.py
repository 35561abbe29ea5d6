"""The nearest point of a region: by SLSQP where its surface is smooth, and by cutting planes at a corner."""

from typing import Any

import numpy as np
import scipy

from reliability.arrays import Z_LIMIT, Array
from reliability.limit_states.differences import Surface, gradient_at, gradient_step

ON_SURFACE = 1e-6  # in standard deviations of a margin: a point this close to its surface lies on it
ASIDE = 2e-4  # in standard deviations: beside a corner, far enough for a fine difference to stay on one face
ON_PLANE = 1e-9  # in standard deviations: a smaller distance from a tangent plane is rounding
SOLVER_ACCURACY = 1e-14  # of the least squares below: about the rounding of floats
LEAST_RESIDUAL = 1e-4  # it is 1 / (1 + distance**2), so below this the planes leave no point within 100


def surface_tolerance(noise: float) -> float:
    return max(ON_SURFACE, 3 * noise)


def nearest_by_slsqp(
    start: Array, constraint: dict[str, Any], iterations: int, accuracy: float, watch: Any = None
) -> Any:
    """Minimise half the squared distance from the origin, to this accuracy, and return scipy's result."""
    return scipy.optimize.minimize(
        lambda u: (u @ u / 2, u),
        start,
        jac=True,
        method="SLSQP",
        bounds=[(-Z_LIMIT, Z_LIMIT)] * len(start),
        constraints=constraint,
        options={"maxiter": iterations, "ftol": accuracy},
        callback=watch,
    )


def corner_near(g: Surface, start: Array, noise: float, max_iterations: int) -> Array | None:
    """Find a design point on a corner: the nearest point beyond the tangent planes of all the faces met.

    g is positive at the origin. Each tangent is taken a little to one side, where it belongs to one face. Returns None
    if they do not settle.
    """
    rng = np.random.default_rng(0)
    step = gradient_step(noise)
    aside = max(ASIDE, 2 * step)
    u = start
    planes = []  # the base, the normal and the offset of each
    for _ in range(max_iterations):
        base = u + aside * rng.uniform(-1, 1, len(u))
        gradient = gradient_at(g, base, step)
        slope = float(np.linalg.norm(gradient))
        if not 0 < slope < np.inf:
            return None
        normal = -gradient / slope
        offset = normal @ base + g(base[None])[0] / slope
        planes.append((base, normal, offset))
        bases, normals, offsets = map(np.array, zip(*planes))
        nearest = _nearest_beyond(normals, offsets)
        if nearest is None:
            return None
        u = nearest
        near = np.linalg.norm(bases - u, axis=1) < 10 * aside * np.sqrt(len(u))
        touched = normals @ u - offsets < ON_PLANE
        if abs(g(u[None])[0]) < surface_tolerance(noise) * slope and near[touched].all():
            return u
        if near[-1]:  # a tangent from afar may cut off too much of a curved face
            planes = [planes[k] for k in np.flatnonzero(near)]
    return None


def _nearest_beyond(normals: Array, offsets: Array) -> Array | None:
    """Find the least u with ``normals @ u >= offsets``, by Lawson and Hanson's least distance programming."""
    matrix = np.vstack([normals.T, offsets])
    target = np.append(np.zeros(normals.shape[1]), 1.0)
    if not np.isfinite(matrix).all():
        return None
    weights = scipy.optimize.lsq_linear(matrix, target, (0, np.inf), method="bvls", tol=SOLVER_ACCURACY).x
    residual = matrix @ weights - target
    return -residual[:-1] / residual[-1] if residual[-1] < -LEAST_RESIDUAL else None
