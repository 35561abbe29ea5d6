"""The second-order reliability method, from the principal curvatures at the design point."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from .arrays import Array, density, index, probability
from .first_order import FormResult, solve
from .function_form import gradient_at
from .limit_states import Correlations, LimitState, LimitStates, Variables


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
    states = LimitStates(g, variables, correlations)
    if len(states) > 1:
        raise ValueError("SORM takes one limit state")
    first = solve(states)[0]
    if not first.converged:
        return SormResult(first, np.empty(0), math.nan, math.nan, math.nan, math.nan, ("FORM did not converge.",))
    if math.isinf(first.beta):
        return SormResult(first, np.empty(0), first.pf, first.pf, first.pf, first.pf, ())
    curvatures = _curvatures(states, first)
    # The formulas hold for the side away from the origin.
    beta, kappa = abs(first.beta), curvatures * math.copysign(1, first.beta)
    tail = float(probability(beta))

    def product(factor: complex) -> float:
        terms = 1 + factor * kappa
        return float(np.prod(terms**-0.5).real) if (terms.real > 0).all() else math.nan

    gap = beta * tail - density(beta)
    values = {
        "Breitung": tail * product(beta),
        "Hohenbichler": tail * product(density(beta) / tail),
        "Tvedt": tail * product(beta)
        + gap * (product(beta) - product(beta + 1))
        + (beta + 1) * gap * (product(beta) - product(beta + 1j)),
    }
    values = {name: float(p) if 0 <= p <= 1 else math.nan for name, p in values.items()}
    warnings = [f"The surface curves too much for {n}'s formula." for n, p in values.items() if math.isnan(p)]
    if len(first.further_points):
        warnings.append("The limit state has further design points, which SORM leaves out.")
    far_side = [_paraboloid(beta, kappa), *values.values()]
    pf, breitung, hohenbichler, tvedt = (p if first.beta >= 0 else 1 - p for p in far_side)
    return SormResult(first, curvatures, pf, breitung, hohenbichler, tvedt, tuple(warnings))


def _paraboloid(beta: float, kappa: Array) -> float:
    """Invert the moment generating function along a line through its saddle point."""

    def exponent(s: Any) -> Any:
        return s * s / 2 - beta * s - np.log(s) - np.log(1 + np.multiply.outer(s, kappa)).sum(axis=-1) / 2

    pole = min([beta + 2 + np.abs(kappa).sum(), *(-1 / kappa[kappa < -1e-9])])
    saddle = scipy.optimize.minimize_scalar(exponent, bounds=(1e-3 * pole, 0.99 * pole)).x
    t = np.linspace(0, 10, 20_001)
    return float(np.trapezoid(np.exp(exponent(saddle + 1j * t)).real, t) / np.pi)


def _curvatures(states: LimitStates, first: FormResult) -> Array:
    space, u = states.space, first.u
    tangents = scipy.linalg.null_space(first.alpha[None]).T
    if states.functions:

        def g(points: Array) -> Array:
            return states.one(0, space.physical(points))

        step = 2e-3
        gradient = gradient_at(g, u)
        rows = [gradient_at(g, u + step * t, step) - gradient_at(g, u - step * t, step) for t in tangents]
        hessian = np.reshape(rows, tangents.shape) @ tangents.T / (2 * step)
    else:
        _, slope, bend = space.slopes(space.correlated(u))
        gradient, moves = space.pull_back(states.coefficients[0] * slope), space.correlated(tangents)
        hessian = moves * (states.coefficients[0] * bend) @ moves.T
    return np.linalg.eigvalsh((hessian + hessian.T) / 2) / np.linalg.norm(gradient)
