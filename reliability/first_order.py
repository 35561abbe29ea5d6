"""The first-order reliability method, its inverse, and the second-moment index."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, overload

import numpy as np
import scipy

from .arrays import Array, probability
from .function_form import function_design_point, gradient_at
from .limit_states import Correlations, LimitState, LimitStates, Variables
from .linear_form import MAX_ITERATIONS, DesignPoints, linear_design_points
from .space import ByVariable, Space


@dataclass(frozen=True, eq=False)
class FormResult:
    """The nearest design point found. ``alpha`` points to failure, so that ``u = beta * alpha``.

    Where ``converged`` is false, the numbers are those of the last iterate and cannot be trusted.
    """

    beta: float
    converged: bool
    u: Array
    alpha: Array
    further_points: Array  # other local design points in standard normal space, one per row
    space: Space
    limit_state: Callable[[Array], Array]  # g at each row of x

    @property
    def pf(self) -> float:
        return float(probability(self.beta))

    @property
    def design_point(self) -> ByVariable:
        return ByVariable(self.space, self.space.physical(self.u))

    @property
    def importance(self) -> ByVariable:
        """Each variable's share of the variance of the linearised limit state; they add up to one."""
        return ByVariable(self.space, importance_factors(self.space, self.u, self._gradient()))

    def _gradient(self) -> Array:
        x, stds = self.space.physical(self.u), self.space.stds
        if not math.isfinite(self.beta):
            return np.zeros(self.space.size)
        return gradient_at(lambda v: self.limit_state(x + v * stds), np.zeros(len(x))) / stds

    def sensitivities(self) -> dict[str, ByVariable]:
        """The derivatives of beta with respect to each ``"mean"`` and ``"std"``, all else held."""
        space, gradient = self.space, self._gradient()
        z = space.correlated(self.u)
        slope = np.linalg.norm(space.pull_back(gradient * space.slopes(z)[1]))

        def margin(k: int, mean: float, std: float) -> float:
            old = space.variables[k]
            new = old.with_moments(old.mean + mean, old.std + std)
            if space.pearson is None or np.count_nonzero(space.pearson[k]) == 1:
                return float(gradient[k] * new.from_normal(z[k]))
            swap = {old: new}  # the Nataf coefficients change with the marginal
            pairs = [(swap.get(a, a), swap.get(b, b), rho) for a, b, rho in space.correlations]
            return float(gradient @ Space([swap.get(v, v) for v in space.variables], pairs).physical(self.u))

        rates = np.zeros((2, space.size))
        for k in np.flatnonzero(gradient).tolist():
            h = 1e-5 * space.stds[k]
            rates[:, k] = margin(k, h, 0) - margin(k, -h, 0), margin(k, 0, h) - margin(k, 0, -h)
            rates[:, k] /= 2 * h * slope
        return {"mean": ByVariable(space, rates[0]), "std": ByVariable(space, rates[1])}

    def __repr__(self) -> str:
        state = "" if self.converged else ", NOT CONVERGED"
        return f"FormResult(beta={self.beta:.6g}, pf={self.pf:.4g}{state})"


@dataclass(frozen=True, eq=False)
class FormResults(Sequence[FormResult]):
    """FORM on several limit states over the same variables."""

    states: LimitStates
    points: DesignPoints

    @property
    def beta(self) -> Array:
        return self.points.beta

    @property
    def converged(self) -> Array:
        return self.points.converged

    @property
    def correlation(self) -> Array:
        """The correlation matrix of the linearised limit states."""
        return mode_correlation(self.points.alpha)

    def __len__(self) -> int:
        return len(self.beta)

    def __getitem__(self, k: Any) -> Any:
        if isinstance(k, slice):
            return [self[i] for i in range(len(self))[k]]
        k, p = range(len(self))[k], self.points
        further = p.further.get(k, p.u[:0])
        return FormResult(
            float(p.beta[k]), bool(p.converged[k]), p.u[k], p.alpha[k], further, self.states.space, _One(self.states, k)
        )

    def __repr__(self) -> str:
        failed = int((~self.converged).sum())
        state = f", {failed} NOT CONVERGED" if failed else ""
        return f"FormResults(beta={np.array2string(self.beta, precision=4, threshold=12)}{state})"


@dataclass(frozen=True)
class _One:
    states: LimitStates
    k: int

    def __call__(self, x: Array) -> Array:
        return self.states.one(self.k, x)


def mode_correlation(alpha: Array) -> Array:
    matrix = np.clip(alpha @ alpha.T, -1, 1)
    np.fill_diagonal(matrix, 1.0)
    return matrix


def importance_factors(space: Space, u: Array, gradient: Array) -> Array:
    """Squared gradient in the correlated normals: alpha squared where the variables are independent."""
    squares = np.nan_to_num(gradient * space.slopes(space.correlated(np.nan_to_num(u)))[1]) ** 2
    return squares / np.maximum(squares.sum(axis=-1, keepdims=True), 1e-300)


def solve(states: LimitStates, max_iterations: int = MAX_ITERATIONS, restarts: int = 6) -> FormResults:
    if max_iterations < 1:
        raise ValueError("max_iterations must be at least 1")
    space = states.space
    points = linear_design_points(space, states.constants, states.coefficients, max_iterations)
    for k in states.functions:
        one = function_design_point(
            lambda u, k=k: states.one(k, space.physical(u)),  # type: ignore[misc]
            space.size,
            max_iterations,
            restarts,
        )
        points.beta[k], points.converged[k] = one.beta[0], one.converged[0]
        points.u[k], points.alpha[k] = one.u[0], one.alpha[0]
        if one.further:
            points.further[k] = one.further[0]
    return FormResults(states, points)


@overload
def form(
    g: LimitState,
    variables: Variables = ...,
    *,
    correlations: Correlations = ...,
    max_iterations: int = ...,
    restarts: int = ...,
) -> FormResult: ...
@overload
def form(
    g: Sequence[LimitState],
    variables: Variables = ...,
    *,
    correlations: Correlations = ...,
    max_iterations: int = ...,
    restarts: int = ...,
) -> FormResults: ...
def form(
    g: LimitState | Sequence[LimitState],
    variables: Variables = None,
    *,
    correlations: Correlations = (),
    max_iterations: int = MAX_ITERATIONS,
    restarts: int = 6,
) -> FormResult | FormResults:
    """FORM on a limit state, or on a list of them at once. Failure is g < 0.

    A function takes one argument for each of ``variables``, and is searched from ``restarts`` more
    points for further design points.

    >>> from reliability import Gumbel, LogNormal
    >>> form(LogNormal(200, std=20) - Gumbel(100, std=20))
    FormResult(beta=2.89521, pf=0.001894)
    """
    results = solve(LimitStates(g, variables, correlations), max_iterations, restarts)
    return results if isinstance(g, Iterable) else results[0]


@dataclass(frozen=True)
class InverseFormResult:
    scale: float
    form: FormResult


def inverse_form(
    limit_state: Callable[[float], LimitState],
    beta: float,
    variables: Variables = None,
    *,
    correlations: Correlations = (),
) -> InverseFormResult:
    """The positive scale at which ``limit_state(scale)`` has the index ``beta``.

    >>> from reliability import Normal
    >>> R, S = Normal(10, std=3), Normal(1, std=2)
    >>> round(inverse_form(lambda scale: R - scale * S, beta=1.6).scale, 6)
    2.0
    """
    correlations = tuple(correlations)

    def at(log_scale: float) -> FormResult:
        return form(limit_state(math.exp(log_scale)), variables, correlations=correlations)

    def excess(log_scale: float) -> float:
        return float(np.clip(np.nan_to_num(at(log_scale).beta, nan=100.0), -100, 100)) - beta

    above = excess(0.0) > 0
    for reach in (1, 2, 4, 8, 16, 32, 64):
        for end in (reach, -reach) if above else (-reach, reach):
            if (excess(end) > 0) != above:
                root = scipy.optimize.brentq(excess, end // 2 if reach > 1 else 0, end, xtol=1e-12)
                if abs((result := at(root)).beta - beta) < 1e-5:
                    return InverseFormResult(math.exp(root), result)
    raise ValueError(f"no scale gives this limit state the index {beta:g}")


def cornell_index(
    g: LimitState | Sequence[LimitState], variables: Variables = None, *, correlations: Correlations = ()
) -> Any:
    """Mean over standard deviation of g, or an array of them; a function is linearised at the means."""
    states = LimitStates(g, variables, correlations)
    space = states.space
    slopes = states.coefficients * space.stds
    for k in states.functions:
        slopes[k] = gradient_at(
            lambda v, k=k: states.one(k, space.means + v * space.stds),  # type: ignore[misc]
            np.zeros(space.size),
        )
    variance = np.vecdot(slopes, slopes if space.pearson is None else slopes @ space.pearson)
    with np.errstate(divide="ignore"):
        beta = states.all(space.means[None])[0] / np.sqrt(np.maximum(variance, 0))
    return beta if isinstance(g, Iterable) else float(beta[0])
