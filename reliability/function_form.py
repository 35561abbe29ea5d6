"""Design points of a limit state known only as a function, by SQP with finite differences."""

from collections.abc import Callable

import numpy as np
import scipy

from .arrays import Array
from .linear_form import DesignPoints

Surface = Callable[[Array], Array]  # g at each row of u


def gradient_at(g: Surface, u: Array, step: float = 1e-5) -> Array:
    shifts = step * np.eye(len(u))
    return (g(u + shifts) - g(u - shifts)) / (2 * step)


def function_design_point(g: Surface, size: int, max_iterations: int, restarts: int) -> DesignPoints:
    """Search from the origin, then from the directions that come closest to failing."""
    origin = np.zeros(size)
    sign = 1.0 if g(origin[None])[0] >= 0 else -1.0
    attempts = [_descend(g, origin, max_iterations)]
    if restarts:
        first, _, settled = attempts[0]
        radius = max(1.2 * float(np.linalg.norm(first)), 1.0) if settled else 3.0
        scattered = np.random.default_rng(0).standard_normal((2 * size + 8, size))
        directions = np.vstack([np.eye(size), -np.eye(size), scattered, -first[None] + 1e-12])
        probes = radius * directions / np.linalg.norm(directions, axis=1, keepdims=True)
        tried = [first] if settled else []
        for probe in probes[np.argsort(sign * g(probes))]:
            if len(attempts) > restarts:
                break
            if all(probe @ other < 0.8 * radius * np.linalg.norm(other) for other in tried):
                attempts.append(_descend(g, probe, max_iterations))
                tried.append(probe)
    found = sorted((a for a in attempts if a[2]), key=lambda a: float(a[0] @ a[0])) or attempts[:1]
    u, alpha, converged = found[0]
    distinct = [u]
    for point, _, _ in found[1:]:
        if all(np.linalg.norm(point - other) > 1e-2 for other in distinct):
            distinct.append(point)
    beta = np.array([sign * np.linalg.norm(u)])
    further = {0: np.array(distinct[1:])} if len(distinct) > 1 else {}
    return DesignPoints(beta, u[None], alpha[None], np.array([converged]), further)


def _descend(g: Surface, start: Array, max_iterations: int) -> tuple[Array, Array, bool]:
    u, alpha = start, np.zeros(len(start))
    slope = float(np.linalg.norm(gradient_at(g, u)))
    for _ in range(3):  # the slope at the solution can differ by orders of magnitude: rescale and go on
        if not 0 < slope < np.inf:
            break
        surface = {
            "type": "eq",
            "fun": lambda v, s=slope: g(v[None])[0] / s,
            "jac": lambda v, s=slope: gradient_at(g, v) / s,
        }
        result = scipy.optimize.minimize(
            lambda v: (v @ v / 2, v),
            u,
            jac=True,
            method="SLSQP",
            bounds=[(-37, 37)] * len(u),
            constraints=surface,
            options={"maxiter": max_iterations, "ftol": 1e-11},
        )
        u, gradient = result.x, gradient_at(g, result.x)
        slope = float(np.linalg.norm(gradient))
        if 0 < slope < np.inf:
            alpha = -gradient / slope
            aligned = np.linalg.norm(u - (alpha @ u) * alpha) < 1e-3 * max(1.0, float(np.linalg.norm(u)))
            if aligned and abs(g(u[None])[0]) < 1e-6 * slope:
                return u, alpha, True
        if result.nit >= max_iterations:
            break
    return u, alpha, False
