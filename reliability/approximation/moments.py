"""Moments of a function of random variables by quadrature in standard normal space."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from reliability.arrays import Array
from reliability.limit_states.states import LimitStates, Modes
from reliability.variables.arguments import Correlations, Variables
from reliability.variables.landings import rare_values
from reliability.variables.space import Space

from .fourth_moment import Moments

Function = Callable[[Array], Array]  # a value for each row of x


def point_estimates(
    g: Modes, variables: Variables = None, *, correlations: Correlations = (), points: int = 7
) -> Moments:
    """Estimate four moments of g by Zhao and Ono's point estimates, under the Nataf model.

    The function is taken as a sum of one-variable functions about the means, which costs about
    ``points`` evaluations per variable and misses the variables' interactions.

    Args:
        g: A linear expression or a function; failure is g < 0. Of a list, the least is taken.
        variables: The variables of a function, in the order of its arguments or as a dictionary by name.
        correlations: Triples ``(X, Y, coefficient)``, or a matrix over ``variables``.
        points: Of the quadrature, for each variable: an odd number, usually 5 or 7.

    Returns:
        The four moments of g, with the fourth-moment index.
    """
    return _of_least(univariate_moments, LimitStates(g, variables, correlations), points)


def dimension_reduction(
    g: Modes, variables: Variables = None, *, correlations: Correlations = (), points: int = 7
) -> Moments:
    """Estimate four moments of g by bivariate dimension reduction.

    It keeps the interactions of pairs, at ``(points - 1)**2`` evaluations per pair of variables.

    Args:
        g: A linear expression or a function; failure is g < 0. Of a list, the least is taken.
        variables: The variables of a function, in the order of its arguments or as a dictionary by name.
        correlations: Triples ``(X, Y, coefficient)``, or a matrix over ``variables``.
        points: Of the quadrature, for each variable: an odd number, usually 5 or 7.

    Returns:
        The four moments of g, with the fourth-moment index.
    """
    return _of_least(bivariate_moments, LimitStates(g, variables, correlations), points)


def _of_least(method: Callable[[Function, Space, int], Moments], states: LimitStates, points: int) -> Moments:
    zeros: dict[int, Array] = {}  # a point at which each function was zero

    def least(x: Array) -> Array:
        values = states.defined(x, ", a point of the quadrature; with fewer points it reaches less far")
        for k in states.functions:
            if (values[:, k] == 0).any():
                zeros[k] = x[values[:, k] == 0][0]
        return values.min(axis=1)

    moments = method(least, states.space, points)
    if any(states.is_clipped(k, point) for k, point in zeros.items()):
        clipped = "The function is clipped at zero, so its moments give no index of failure."
        return replace(moments, notes=(*moments.notes, clipped))
    return moments


def _rule(points: int) -> tuple[Array, Array]:
    if points not in range(3, 22, 2):
        raise ValueError(f"points must be an odd number from 3 to 21, usually 5 or 7, not {points}")
    nodes, weights = np.polynomial.hermite_e.hermegauss(int(points))
    return nodes, weights / weights.sum()


def _moments(space: Space, mean: float, second: float, third: float, fourth: float, evaluations: int) -> Moments:
    rare = rare_values(space)
    warnings = (f"{rare}. Neither the quadrature nor four moments can show them: use sampling.",) if rare else ()
    if not 0 < second < math.inf:
        return Moments(float(mean), math.nan, math.nan, math.nan, evaluations, notes=warnings)
    skewness = float(third / second**1.5)
    kurtosis = float(fourth / second**2)
    return Moments(float(mean), math.sqrt(second), skewness, kurtosis, evaluations, notes=warnings)


def univariate_moments(function: Function, space: Space, points: int) -> Moments:
    space.require_variances("a moment method")
    nodes, weights = _rule(points)
    centre = space.standard(space.means)
    at_means = function(space.physical(centre[None]))[0]
    drivers = np.flatnonzero(space.is_driver)
    values = np.empty((len(drivers), len(nodes)))
    for row, k in enumerate(drivers):
        u = np.tile(centre, (len(nodes), 1))
        u[:, k] = nodes
        values[row] = function(space.physical(u))
    means = values @ weights
    second, third, fourth = ((values - means[:, None]) ** k @ weights for k in (2, 3, 4))
    cross = 3 * (second.sum() ** 2 - (second**2).sum())
    mean = at_means + (means - at_means).sum()
    return _moments(space, mean, second.sum(), third.sum(), fourth.sum() + cross, values.size + 1)


def bivariate_moments(function: Function, space: Space, points: int) -> Moments:
    space.require_variances("a moment method")
    nodes, weights = _rule(points)
    # Powers are taken about the value at the origin, so every term with a zero node has been evaluated already.
    nodes, weights = np.delete([nodes, weights], len(nodes) // 2, axis=1)
    n = space.size
    powers = np.arange(1, 5)
    origin = function(space.physical(np.zeros((1, n))))[0]

    def raised(u: Array) -> Array:
        values = function(space.physical(u.reshape(-1, n))) - origin
        return values.reshape(*u.shape[:-1], 1) ** powers

    lines = np.eye(n)[:, None, :] * nodes[:, None]
    single = raised(lines)
    raw = np.einsum("r,irk->k", weights, single)
    for i in range(n - 1):
        pairs = raised(lines[i][None, :, None] + lines[i + 1 :, None])
        interaction = pairs - single[i][None, :, None] - single[i + 1 :, None]
        raw += np.einsum("r,s,jrsk->k", weights, weights, interaction)
    m1, m2, m3, m4 = raw
    third = m3 - 3 * m2 * m1 + 2 * m1**3
    fourth = m4 - 4 * m3 * m1 + 6 * m2 * m1**2 - 3 * m1**4
    evaluations = 1 + n * len(nodes) + math.comb(n, 2) * len(nodes) ** 2
    return _moments(space, origin + m1, m2 - m1**2, third, fourth, evaluations)
