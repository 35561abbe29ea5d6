"""Probabilities of unions and intersections of the events Z_i > beta_i, for correlated standard normals."""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy

from reliability.arrays import Array, probability, unit

REPLICATES = 8  # of the quasi-Monte Carlo integral, whose scatter gives its error
BITS = 30  # of each coordinate of a Sobol point
UNION_WORK = 2e8  # the most points times pairs of modes, which bounds the time
INTERSECTION_WORK = 2e7  # the most points times modes
FINE_TOLERANCE = 1e-3  # a smaller relative error needs many points, so it starts with more
NO_RESIDUAL = 1e-9  # of the least-distance problem: below it, no point lies beyond all the planes
NO_DIRECTION = 1e-12  # the length of a sum of unit vectors that is only rounding
RANK_CUT = 1e-9  # of the largest singular value: a smaller one is rounding
PARALLEL = 1e-14  # the cosine between a line and a plane's normal is kept this far from zero, to divide by


def joint_tail(a: Any, b: Any, rho: Any) -> Array:
    """Return P(Z1 > a and Z2 > b), accurate relative to its own size however small it is.

    It is Plackett's integral over the correlation, from 0 or from -1, so that only positive terms are added.
    """
    a, b, rho = np.broadcast_arrays(np.clip(a, -40.0, 40.0), np.clip(b, -40.0, 40.0), rho)
    negative = rho < 0
    high = np.maximum(a, b)
    opposed = np.maximum(probability(high) - probability(-np.minimum(a, b)), 0)
    total = np.where(negative, opposed, probability(a) * probability(b))
    start = np.where(negative, -np.pi / 2, 0.0)
    span = np.arcsin(np.clip(rho, -1, 1)) - start
    sign = np.where(negative, -1.0, 1.0)
    gap = (a - sign * b) ** 2 / 2
    product = sign * a * b
    step = 1 / 32  # the tanh-sinh rule resolves the thin layers at either end
    for t in np.arange(-3, 3 + step / 2, step):
        s = np.pi / 2 * np.sinh(t)
        angle = start + span / (1 + np.exp(-2 * s))
        exponent = gap / np.cos(angle) ** 2 + product / (1 + np.abs(np.sin(angle)))
        total = total + span * (step * np.cosh(t) / np.cosh(s) ** 2 / 8) * np.exp(-exponent)
    return np.minimum(total, probability(high))


def union(beta: Array, alpha: Array, tolerance: float) -> tuple[float, float]:
    """Return P(any alpha_i . U > beta_i), and its standard error.

    It adds, mode by mode, the probability of failing in that mode and in no likelier one. Each term is
    integrated exactly along the mode's own direction and by quasi-Monte Carlo across it.
    """
    if np.isinf(beta.min()):
        return float(probability(beta.min())), 0.0
    order = np.argsort(beta)[: np.isfinite(beta).sum()]
    beta = beta[order]
    alpha = _reduce(alpha[order])
    rho = alpha @ alpha.T

    def estimate(u: Array) -> float:
        z = alpha @ u.T
        slack = beta[:, None] - z
        total = float(probability(beta[0]))
        for i in range(1, len(beta)):
            total += _along_line(slack[:i], rho[:i, i], z[i], beta[i]).mean()
        return total

    value, error = _integrate(estimate, alpha.shape[1], tolerance, UNION_WORK / len(beta) ** 2)
    return min(value, 1.0), error


def intersection(beta: Array, alpha: Array, tolerance: float) -> tuple[float, float]:
    """Return P(every alpha_i . U > beta_i), and its standard error; exact along the line to the nearest point."""
    if np.isinf(beta.max()):
        return float(probability(beta.max())), 0.0
    alpha = _reduce(alpha[np.isfinite(beta)])
    beta = beta[np.isfinite(beta)]
    # The least-distance problem as non-negative least squares (Lawson and Hanson).
    weights, residual = scipy.optimize.nnls(np.vstack([alpha.T, beta]), np.eye(alpha.shape[1] + 1)[-1])
    if residual < NO_RESIDUAL:
        return 0.0, 0.0
    line = weights @ alpha
    line = unit(line) if np.linalg.norm(line) > NO_DIRECTION else alpha[np.argmax(beta)]

    def estimate(u: Array) -> float:
        return float(_along_line(alpha @ u.T - beta[:, None], -alpha @ line, u @ line, -np.inf).mean())

    return _integrate(estimate, alpha.shape[1], tolerance, INTERSECTION_WORK / len(beta))


def _reduce(alpha: Array) -> Array:
    """Keep the same correlations in as few dimensions as their rank, the important ones first."""
    left, values, _ = np.linalg.svd(alpha, full_matrices=False)
    return (left * values)[:, values > RANK_CUT * values[0]]


def _along_line(slack: Array, rate: Array, position: Array, least: float) -> Array:
    """Return P(t > least and rate * (t - position) < slack in every row) for a standard normal t, per column."""
    rate = np.where(np.abs(rate) < PARALLEL, PARALLEL, rate)
    reach = slack / rate[:, None]
    up = rate > 0
    high = position + reach.min(axis=0, initial=np.inf, where=up[:, None])
    low = np.maximum(position + reach.max(axis=0, initial=-np.inf, where=~up[:, None]), least)
    return np.maximum(probability(low) - probability(high), 0.0)


def _integrate(
    estimate: Callable[[Array], float], size: int, tolerance: float, max_points: float
) -> tuple[float, float]:
    # One sequence serves every replicate, each under a random shift of its binary digits.
    rng = np.random.default_rng(0)
    engine = scipy.stats.qmc.Sobol(size, bits=BITS, rng=rng)
    shifts = rng.integers(2**BITS, size=(REPLICATES, size))
    sums = np.zeros(REPLICATES)
    rounds = 0
    points = 1024 if tolerance < FINE_TOLERANCE else 64
    while True:
        for _ in range(max(rounds, 1)):  # doubling keeps the balance of the Sobol points
            digits = (engine.random(points) * 2**BITS).astype(np.int64)
            sums += [estimate(scipy.special.ndtri(((digits ^ shift) + 0.5) / 2**BITS)) for shift in shifts]
            rounds += 1
        value = sums.mean() / rounds
        error = sums.std(ddof=1) / rounds / np.sqrt(REPLICATES)
        if error <= tolerance * value or 2 * rounds * points * REPLICATES > min(max_points, 2**20):
            return float(value), float(error)
