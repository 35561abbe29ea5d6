"""The second-order reliability method, from the principal curvatures at the design point."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from reliability.arrays import Array, density, index, probability
from reliability.limit_states.differences import Surface, gradient_at, slope_at
from reliability.limit_states.states import LimitState, LimitStates
from reliability.variables.arguments import Correlations, Variables

from .first_order import FormResult, solve

MISFIT = 0.5  # the logarithm of the factor by which the paraboloid may miss the probability beside the design point
FLAT = 1e-9  # a smaller curvature is rounding, and sets no pole
SADDLE_RANGE = np.array([1e-3, 0.99])  # of the way from the pole at zero to the next: the search keeps clear of both


@dataclass(frozen=True, eq=False)
class SormResult:
    """The probability content of the fitted paraboloid, ``pf``, and three formulas that approximate it.

    ``tvedt`` is his three-term formula; ``pf`` is his exact integral. A formula that does not apply is
    NaN, with a warning.
    """

    form: FormResult
    curvatures: Array
    pf: float
    breitung: float
    hohenbichler: float
    tvedt: float
    warnings: tuple[str, ...]

    @property
    def beta(self) -> float:
        return index(self.pf)


def sorm(g: LimitState, variables: Variables = None, *, correlations: Correlations = ()) -> SormResult:
    """Estimate the probability of failure by the second-order reliability method.

    Args:
        g: A linear expression or a function; failure is g < 0.
        variables: The variables of a function, in the order of its arguments or as a dictionary by name.
        correlations: Triples ``(X, Y, coefficient)``, or a matrix over ``variables``.

    Returns:
        The probabilities, which are NaN where there is no curvature to fit, as at a kink. Read ``warnings``.
    """
    states = LimitStates(g, variables, correlations)
    if len(states) > 1:
        raise ValueError("SORM takes one limit state")
    results = solve(states)
    first = results[0]

    def refused(reason: str) -> SormResult:
        return SormResult(first, np.empty(0), math.nan, math.nan, math.nan, math.nan, (reason, *first.warnings))

    def surface(u: Array) -> Array:
        return states.one(0, states.space.physical(u))

    if not first.converged:
        return refused("FORM did not converge.")
    if states.space.at_gaps(first.u) or (states.functions and results.functions[0].is_kink):
        return refused("A kink has no curvature, so SORM does not apply. Use importance_sampling.")
    if math.isinf(first.beta):
        return SormResult(first, np.empty(0), first.pf, first.pf, first.pf, first.pf, ())
    tangents = scipy.linalg.null_space(first.alpha[None]).T
    slope, hessian = _measured(surface, first, tangents) if states.functions else _exact(states, first, tangents)
    if not np.isfinite(hessian).all():
        return refused("The limit state has no value beside the design point, so it has no curvature there.")
    curvatures, turn = np.linalg.eigh((hessian + hessian.T) / (2 * slope))
    # The formulas hold for the side away from the origin.
    beta = abs(first.beta)
    kappa = curvatures * math.copysign(1, first.beta)
    values = _formulas(beta, kappa)
    warnings = [f"The surface curves too much for {name}'s formula." for name, p in values.items() if math.isnan(p)]
    warnings += first.warnings
    may_have_kinks = states.functions or states.space.leaps
    if may_have_kinks and _misfit(surface, first, slope, curvatures, turn.T @ tangents) > MISFIT:
        warnings.append(
            "Near the design point the surface leaves the paraboloid, as it does past a kink: check pf by sampling."
        )
    if len(first.further_points):
        warnings.append("The limit state has further design points, which SORM leaves out.")
    far_side = [_paraboloid(beta, kappa), *values.values()]
    pf, breitung, hohenbichler, tvedt = (p if first.beta >= 0 else 1 - p for p in far_side)
    return SormResult(first, curvatures, pf, breitung, hohenbichler, tvedt, tuple(warnings))


def _formulas(beta: float, kappa: Array) -> dict[str, float]:
    """Evaluate the three approximations, by their authors' names. One that gives no probability is NaN."""

    def product(factor: complex) -> float:
        terms = 1 + factor * kappa
        return float(np.prod(terms**-0.5).real) if (terms.real > 0).all() else math.nan

    tail = float(probability(beta))
    gap = beta * tail - density(beta)
    breitung = tail * product(beta)
    second_term = gap * (product(beta) - product(beta + 1))
    third_term = (beta + 1) * gap * (product(beta) - product(beta + 1j))
    values = {
        "Breitung": breitung,
        "Hohenbichler": tail * product(density(beta) / tail),
        "Tvedt": breitung + second_term + third_term,
    }
    return {name: float(p) if 0 <= p <= 1 else math.nan for name, p in values.items()}


def _paraboloid(beta: float, kappa: Array) -> float:
    """Invert the moment generating function along a line through its saddle point."""

    def exponent(s: Any) -> Any:
        return s * s / 2 - beta * s - np.log(s) - np.log(1 + np.multiply.outer(s, kappa)).sum(axis=-1) / 2

    pole = min([beta + 2 + np.abs(kappa).sum(), *(-1 / kappa[kappa < -FLAT])])
    saddle = scipy.optimize.minimize_scalar(exponent, bounds=SADDLE_RANGE * pole).x
    t = np.linspace(0, 10, 20_001)
    return float(np.trapezoid(np.exp(exponent(saddle + 1j * t)).real, t) / np.pi)


def _exact(states: LimitStates, first: FormResult, tangents: Array) -> tuple[float, Array]:
    """Return a linear limit state's slope in standard normal space, and its second derivatives along the tangents."""
    space = states.space
    row = states.coefficients[0]
    _, slope, bend = space.slopes(space.correlated(first.u))
    moves = space.correlated(tangents)
    return float(np.linalg.norm(space.pull_back(row * slope))), moves * (row * bend) @ moves.T


def _measured(g: Surface, first: FormResult, tangents: Array) -> tuple[float, Array]:
    """Do the same by differences. Second ones need a longer step against noise than first ones."""
    u = first.u
    step = float(np.clip((10 * first.noise) ** 0.25, 2e-3, 0.6))
    rows = [gradient_at(g, u + step * t, step) - gradient_at(g, u - step * t, step) for t in tangents]
    return slope_at(g, u, first.noise), np.reshape(rows, tangents.shape) @ tangents.T / (2 * step)


def _misfit(g: Surface, first: FormResult, slope: float, curvatures: Array, directions: Array) -> float:
    """Measure how far the surface leaves the paraboloid where failures are likely, as a logarithm of their density."""
    reach = 1 / np.sqrt(np.maximum(1 + first.beta * curvatures, 0.5))
    centres = first.u + np.outer(curvatures * reach**2 / 2, first.alpha)
    gaps = g(np.vstack([centres + side * reach[:, None] * directions for side in (-1, 1)])) / slope
    return float(np.nan_to_num(np.abs(gaps), nan=np.inf).max(initial=0)) * max(abs(first.beta), 1.0)
