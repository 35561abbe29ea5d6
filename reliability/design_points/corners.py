"""A design point on a corner of the failure region, where no single gradient points at the origin."""

import numpy as np
import scipy

from reliability.arrays import Array
from reliability.limit_states.differences import Surface, gradient_at, gradient_step


def corner_near(g: Surface, start: Array, noise: float, max_iterations: int) -> Array | None:
    """By cutting planes: the nearest point beyond the tangent planes of all the faces met. g is positive at the origin.

    Each tangent is taken a little to one side, where it belongs to one face. None if they do not settle.
    """
    rng = np.random.default_rng(0)
    step = gradient_step(noise)
    aside = max(2e-4, 2 * step)
    u = start
    bases = np.empty((0, len(start)))
    normals = np.empty((0, len(start)))
    offsets = np.empty(0)
    for _ in range(max_iterations):
        base = u + aside * rng.uniform(-1, 1, len(u))
        gradient = gradient_at(g, base, step)
        slope = float(np.linalg.norm(gradient))
        if not 0 < slope < np.inf:
            return None
        normal = -gradient / slope
        bases = np.vstack([bases, base])
        normals = np.vstack([normals, normal])
        offsets = np.append(offsets, normal @ base + g(base[None])[0] / slope)
        if (nearest := _nearest_beyond(normals, offsets)) is None:
            return None
        u = nearest
        near = np.linalg.norm(bases - u, axis=1) < 10 * aside * np.sqrt(len(u))
        holding = normals @ u - offsets < 1e-9
        if abs(g(u[None])[0]) < max(1e-6, 3 * noise) * slope and near[holding].all():
            return u
        if near[-1]:  # a tangent from afar may cut off too much of a curved face
            bases = bases[near]
            normals = normals[near]
            offsets = offsets[near]
    return None


def _nearest_beyond(normals: Array, offsets: Array) -> Array | None:
    """The least u with ``normals @ u >= offsets``: Lawson and Hanson's least distance programming."""
    matrix = np.vstack([normals.T, offsets])
    target = np.append(np.zeros(normals.shape[1]), 1.0)
    if not np.isfinite(matrix).all():
        return None
    residual = matrix @ scipy.optimize.lsq_linear(matrix, target, (0, np.inf), method="bvls", tol=1e-14).x - target
    return -residual[:-1] / residual[-1] if residual[-1] < -1e-4 else None
