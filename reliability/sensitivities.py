"""What beta depends on: each variable's importance, and the derivatives by its mean and standard deviation."""

import numpy as np

from .arrays import Array
from .space import Space


def importance_factors(space: Space, u: Array, gradient: Array) -> Array:
    """Squared gradient in the correlated normals: alpha squared where the variables are independent."""
    squares = np.nan_to_num(gradient * space.slopes(space.correlated(np.nan_to_num(u)))[1]) ** 2
    return squares / np.maximum(squares.sum(axis=-1, keepdims=True), 1e-300)


def moment_sensitivities(space: Space, u: Array, gradient: Array) -> tuple[Array, Array]:
    """The derivatives of beta by each mean and by each standard deviation. ``gradient`` is that of g in x."""
    z = space.correlated(u)
    slope = np.linalg.norm(space.pull_back(gradient * space.slopes(z)[1]))

    def margin(k: int, mean: float, std: float) -> float:
        old = space.variables[k]
        new = old.with_moments(old.mean + mean, old.std + std)
        if not any(k in pair for pair in space.pairs):
            return float(gradient[k] * new.from_normal(z[k]))
        swap = {old: new}  # the Nataf coefficients change with the marginal
        pairs = [(swap.get(a, a), swap.get(b, b), rho) for a, b, rho in space.correlations]
        return float(gradient @ Space([swap.get(v, v) for v in space.variables], pairs).physical(u))

    rates = np.zeros((2, space.size))
    for k in np.flatnonzero(gradient).tolist():
        h = 1e-5 * space.stds[k]
        rates[:, k] = margin(k, h, 0) - margin(k, -h, 0), margin(k, 0, h) - margin(k, 0, -h)
        rates[:, k] /= 2 * h * slope
    return rates[0], rates[1]
