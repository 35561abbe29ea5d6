"""What beta depends on: each variable's importance, and the derivatives by its mean and standard deviation."""

import numpy as np

from .arrays import Array
from .space import Space
from .variables import Variable

STEP = 1e-5  # of a variable's scale: small for a difference, and far above rounding


def importance_factors(space: Space, u: Array, gradient: Array) -> Array:
    """Squared gradient in the correlated normals: alpha squared where the variables are independent."""
    squares = np.nan_to_num(gradient * space.slopes(space.correlated(np.nan_to_num(u)))[1]) ** 2
    return squares / np.maximum(squares.sum(axis=-1, keepdims=True), 1e-300)


def moment_sensitivities(space: Space, u: Array, gradient: Array) -> tuple[Array, Array]:
    """The derivatives of beta by each mean and by each standard deviation. ``gradient`` is that of g in x."""
    by_mean = np.zeros(space.size)
    by_std = np.zeros(space.size)
    if not gradient.any():
        return by_mean, by_std
    z = space.correlated(u)
    per_z = gradient * space.slopes(z)[1]
    slope = np.linalg.norm(space.pull_back(per_z))
    per_x = gradient / slope
    per_z = per_z / slope

    def beta_with(k: int, more_mean: float, more_std: float) -> float:
        """To first order, and but for a constant."""
        old = space.variables[k]
        new = old.with_moments(old.mean + more_mean, old.std + more_std)
        if not any(old is a or old is b for a, b, _ in space.correlations):
            return float(per_x[k] * new.from_normal(z[k]))
        changed = _with_variable(space, old, new)  # the Nataf coefficients change with the marginal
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


def _with_variable(space: Space, old: Variable, new: Variable) -> Space:
    swap = {old: new}
    pairs = [(swap.get(a, a), swap.get(b, b), rho) for a, b, rho in space.correlations]
    return Space([swap.get(v, v) for v in space.variables], pairs)
