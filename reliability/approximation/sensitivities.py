"""What beta depends on: each variable's importance, and the derivatives by its mean and standard deviation."""

import numpy as np

from reliability.arrays import TINY, Array
from reliability.variables.nataf import substituted
from reliability.variables.space import Space

STEP = 1e-5  # of a variable's scale: small for a difference, and far above rounding


def _per_z(space: Space, u: Array, gradient: Array) -> Array:
    """Turn a gradient with respect to x into one with respect to z."""
    _, slope, _ = space.slopes(space.correlated(u))
    return gradient * slope


def importance_factors(space: Space, u: Array, gradient: Array) -> Array:
    """Return the squared gradient in the correlated normals: alpha squared where the variables are independent."""
    per_z = np.nan_to_num(_per_z(space, np.nan_to_num(u), gradient))
    if space.leaps:
        for row in np.ndindex(u.shape[:-1]):
            if space.at_gaps(u[row]):
                _, per_z[row] = _at_a_gap(space, u[row], gradient[row])
    squares = per_z**2
    return squares / np.maximum(squares.sum(axis=-1, keepdims=True), TINY)


def _rates(space: Space, u: Array, gradient: Array) -> tuple[Array, Array]:
    """Return how fast beta grows as each x, and as each z, is raised throughout."""
    if space.at_gaps(u):
        return _at_a_gap(space, u, gradient)
    per_z = _per_z(space, u, gradient)
    slope = np.linalg.norm(space.pull_back(per_z))
    return gradient / slope, per_z / slope


def _at_a_gap(space: Space, u: Array, gradient: Array) -> tuple[Array, Array]:
    """Do as `_rates` does, where variables stand at the edge of a gap and have no slope.

    The direction of u is then a sum of the limit state's normal and of those variables' axes. Its parts give the rates.
    """
    held = np.array(space.at_gaps(u))
    per_z = _per_z(space, u, gradient)
    per_z[held] = 0
    normal = space.pull_back(per_z)
    slope = np.linalg.norm(normal) or 1.0
    directions = np.vstack([normal / slope, space.axes(held)])
    is_safe_at_medians = gradient @ (space.physical(u) - space.physical(np.zeros(space.size))) <= 0
    towards_safety = (-u if is_safe_at_medians else u) / np.linalg.norm(u)
    parts = np.linalg.lstsq(directions.T, towards_safety, rcond=None)[0]
    per_z *= parts[0] / slope
    per_z[held] = parts[1:]
    return gradient * parts[0] / slope, per_z


def moment_sensitivities(space: Space, u: Array, gradient: Array) -> tuple[Array, Array]:
    """Differentiate beta by each mean and by each standard deviation. ``gradient`` is that of g in x."""
    by_mean = np.zeros(space.size)
    by_std = np.zeros(space.size)
    if not gradient.any():
        return by_mean, by_std
    z = space.correlated(u)
    per_x, per_z = _rates(space, u, gradient)

    def beta_with(k: int, more_mean: float, more_std: float) -> float:
        """Return beta with these changes to variable k: to first order, and but for a constant."""
        old = space.variables[k]
        new = old.with_moments(old.mean + more_mean, old.std + more_std)
        if not any(old is a or old is b for a, b, _ in space.correlations):
            return float(per_x[k] * new.from_normal(z[k]))
        # The Nataf coefficients change with the marginal.
        changed = Space([new if v is old else v for v in space.variables], substituted(space.correlations, {old: new}))
        if old.has_scatter:
            return float(per_x[k] * new.from_normal(z[k]) + per_z @ (changed.correlated(u) - z))
        # As soon as it has scatter, it follows the variables that it correlates with.
        signed_beta = -space.pull_back(per_z) @ u
        followed = -signed_beta * changed.pull_back(per_z) @ changed.axes(np.array([k]))[0]
        return float(per_x[k] * new.from_normal(followed))

    for k in np.flatnonzero(gradient).tolist():
        step = STEP * space.scales[k]
        back = step if space.scattered[k] else 0.0  # a standard deviation of zero can only grow
        by_mean[k] = (beta_with(k, step, 0) - beta_with(k, -step, 0)) / (2 * step)
        by_std[k] = (beta_with(k, 0, step) - beta_with(k, 0, -back)) / (step + back)
    return by_mean, by_std
