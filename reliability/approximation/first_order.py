"""The first-order reliability method, its inverse, and the second-moment index."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import pairwise
from typing import Any, overload

import numpy as np
import scipy

from reliability.arrays import Array, is_number, probability, whole_number
from reliability.design_points.linear import MAX_ITERATIONS, DesignPoints, linear_design_points
from reliability.design_points.nonlinear import KINK, FunctionPoint, function_design_point
from reliability.limit_states.differences import best_gradient, physical_gradient
from reliability.limit_states.states import LimitState, LimitStates, Modes, Undefined
from reliability.variables.arguments import Correlations, Variables
from reliability.variables.space import ByVariable, Space
from reliability.wording import warnings_suffix

from .sensitivities import importance_factors, moment_sensitivities

RESTARTS = 6
SCALE_ACCURACY = 1e-12  # of the logarithm of the scale that `inverse_form` solves for: near the rounding of floats
NOISE_SHARE = 1e-3  # or this share of a function's noise, since further digits mean nothing
INDEX_ACCURACY = 1e-5  # in beta: a root that misses by more is a jump in the index, and no solution


@dataclass(frozen=True, eq=False)
class FormResult:
    """The nearest design point found.

    Attributes:
        beta: The reliability index; negative where the medians fail.
        converged: If false, the numbers are those of the last iterate and cannot be trusted.
        u: The design point in standard normal space.
        alpha: The unit vector towards failure, so that ``u = beta * alpha``.
        further_points: Other local design points in standard normal space, one per row.
        warnings: Of a function's noise, a kink at the design point, and points nearby at which it has no value.
    """

    beta: float
    converged: bool
    u: Array
    alpha: Array
    further_points: Array
    space: Space
    limit_state: Callable[[Array], Array]  # g at each row of x
    noise: float = 0.0  # of a function, in standard deviations
    warnings: tuple[str, ...] = ()

    @property
    def pf(self) -> float:
        """The first-order probability of failure."""
        return float(probability(self.beta))

    @property
    def design_point(self) -> ByVariable:
        """The likeliest failing values of the variables, by name or by variable."""
        return ByVariable(self.space, self.space.physical(self.u))

    @property
    def importance(self) -> ByVariable:
        """Each variable's share of the variance of the linearised limit state; they add up to one."""
        return ByVariable(self.space, importance_factors(self.space, self.u, self._gradient()))

    def _gradient(self) -> Array:
        space = self.space
        if not math.isfinite(self.beta):
            return np.zeros(space.size)
        return physical_gradient(self.limit_state, space.physical(self.u), space.scales, self.noise)

    def sensitivities(self) -> dict[str, ByVariable]:
        """Find how beta changes with each variable's moments, all else held.

        Returns:
            Under ``"mean"`` and ``"std"``, the derivative of beta for each variable.
        """
        self.space.require_variances("the sensitivities")
        by_mean, by_std = moment_sensitivities(self.space, self.u, self._gradient())
        return {"mean": ByVariable(self.space, by_mean), "std": ByVariable(self.space, by_std)}

    def __repr__(self) -> str:
        state = "" if self.converged else ", NOT CONVERGED"
        return f"FormResult(beta={self.beta:.6g}, pf={self.pf:.4g}{state}{warnings_suffix(self.warnings)})"


@dataclass(frozen=True, eq=False)
class FormResults(Sequence[FormResult]):
    """FORM on several limit states over the same variables."""

    states: LimitStates
    points: DesignPoints
    functions: dict[int, FunctionPoint] = field(default_factory=dict)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(f"Limit state {k + 1}: {text}" for k in range(len(self)) for text in self._warnings_of(k))

    def _warnings_of(self, k: int) -> tuple[str, ...]:
        if k in self.functions:
            return self.functions[k].warnings
        return (KINK,) if self.states.space.at_gaps(self.points.u[k]) else ()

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
        k = range(len(self))[k]
        points = self.points
        return FormResult(
            beta=float(points.beta[k]),
            converged=bool(points.converged[k]),
            u=points.u[k],
            alpha=points.alpha[k],
            further_points=points.further.get(k, points.u[:0]),
            space=self.states.space,
            limit_state=partial(self.states.one, k),
            noise=self.functions[k].nearest.noise if k in self.functions else 0.0,
            warnings=self._warnings_of(k),
        )

    def __repr__(self) -> str:
        failed = int((~self.converged).sum())
        state = f", {failed} NOT CONVERGED" if failed else ""
        betas = np.array2string(self.beta, precision=4, threshold=12)
        return f"FormResults(beta={betas}{state}{warnings_suffix(self.warnings)})"


def mode_correlation(alpha: Array) -> Array:
    matrix = np.clip(alpha @ alpha.T, -1, 1)
    np.fill_diagonal(matrix, 1.0)
    return matrix


def solve(states: LimitStates, max_iterations: int = MAX_ITERATIONS, restarts: int = RESTARTS) -> FormResults:
    max_iterations = whole_number(max_iterations, "max_iterations")
    restarts = whole_number(restarts, "restarts", 0)
    points = linear_design_points(states.space, states.constants, states.coefficients, max_iterations)
    functions = {k: function_design_point(states, k, max_iterations, restarts) for k in states.functions}
    for k, point in functions.items():
        points.beta[k] = point.beta
        points.converged[k] = point.nearest.converged
        points.u[k] = point.nearest.u
        points.alpha[k] = point.nearest.alpha
        if len(point.further):
            points.further[k] = point.further
    return FormResults(states, points, functions)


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
    g: Modes,
    variables: Variables = None,
    *,
    correlations: Correlations = (),
    max_iterations: int = MAX_ITERATIONS,
    restarts: int = RESTARTS,
) -> FormResult | FormResults:
    """Find the design point and the reliability index by the first-order reliability method.

    Args:
        g: A linear expression or a function; failure is g < 0. A list is solved at once.
        variables: The variables of a function, in the order of its arguments or as a dictionary by name.
        correlations: Triples ``(X, Y, coefficient)``, or a matrix over ``variables``.
        max_iterations: Of each search.
        restarts: How many more points a function is searched from, for further design points.

    Returns:
        A `FormResult`, or for a list a sequence of them. Read ``converged`` and ``warnings``.

    Examples:
        >>> from reliability import Gumbel, LogNormal
        >>> form(LogNormal(200, std=20) - Gumbel(100, std=20))
        FormResult(beta=2.89521, pf=0.001894)
    """
    results = solve(LimitStates(g, variables, correlations), max_iterations, restarts)
    return results if isinstance(g, Iterable) else results[0]


@dataclass(frozen=True)
class InverseFormResult:
    """The ``scale`` that gives the index wanted, and FORM at that scale."""

    scale: float
    form: FormResult


def inverse_form(
    limit_state: Callable[[float], LimitState],
    beta: float,
    variables: Variables = None,
    *,
    correlations: Correlations = (),
) -> InverseFormResult:
    """Find the positive scale at which a limit state has a given index.

    Args:
        limit_state: Takes the scale, and returns a linear expression or a function.
        beta: The index wanted.
        variables: The variables of a function, in the order of its arguments or as a dictionary by name.
        correlations: Triples ``(X, Y, coefficient)``, or a matrix over ``variables``.

    Returns:
        The ``scale``, and the ``form`` result there, which has converged.

    Raises:
        ValueError: If no scale gives that index, or FORM does not converge where one might.

    Examples:
        >>> from reliability import Normal
        >>> R, S = Normal(10, std=3), Normal(1, std=2)
        >>> round(inverse_form(lambda scale: R - scale * S, beta=1.6).scale, 6)
        2.0
    """
    if not (is_number(beta) and math.isfinite(beta)):
        raise ValueError(f"the index wanted must be a finite number, not {beta!r}")
    # FORM runs many times, and an iterator can be read only once.
    variables = list(variables) if isinstance(variables, Iterator) else variables
    correlations = list(correlations) if isinstance(correlations, Iterator) else correlations
    failed: list[float] = []

    @cache
    def at(log_scale: float) -> FormResult:
        return form(limit_state(math.exp(log_scale)), variables, correlations=correlations)

    def excess(log_scale: float) -> float:
        """Where FORM fails, only the sign of g at the medians is certain. It guides, and the root is checked."""
        result = at(log_scale)
        if result.converged:
            return float(np.clip(result.beta, -100, 100)) - beta
        failed.append(math.exp(log_scale))
        medians = result.space.physical(np.zeros((1, result.space.size)))
        return -100.0 if result.limit_state(medians)[0] < 0 else 100.0

    is_too_safe = excess(0.0) > 0
    for inner, outer in pairwise((0, 1, 2, 4, 8, 16, 32, 64)):
        for side in (1, -1) if is_too_safe else (-1, 1):
            with suppress(Undefined):  # a scale far from the answer may be outside the function's domain
                if (excess(side * outer) > 0) == is_too_safe or (excess(side * inner) > 0) != is_too_safe:
                    continue
                accuracy = max(SCALE_ACCURACY, NOISE_SHARE * at(side * inner).noise)
                root = scipy.optimize.brentq(excess, side * inner, side * outer, xtol=accuracy)
                result = at(root)
                if result.converged and abs(result.beta - beta) < INDEX_ACCURACY + 10 * result.noise:
                    return InverseFormResult(math.exp(root), result)
    if failed:
        raise ValueError(f"no scale was found for the index {beta:g}: FORM did not converge at the scale {failed[0]:g}")
    raise ValueError(f"no scale gives this limit state the index {beta:g}")


def cornell_index(g: Modes, variables: Variables = None, *, correlations: Correlations = ()) -> Any:
    """Compute the second-moment index: the mean of g over its standard deviation.

    Args:
        g: A linear expression or a function; failure is g < 0. A function is linearised at the means.
        variables: The variables of a function, in the order of its arguments or as a dictionary by name.
        correlations: Triples ``(X, Y, coefficient)``, or a matrix over ``variables``.

    Returns:
        The index, or for a list an array of them.
    """
    states = LimitStates(g, variables, correlations)
    space = states.space
    space.require_variances("Cornell's index")
    at_means = states.defined(space.means[None], ", the means")[0]
    slopes = states.coefficients * space.stds
    for k in states.functions:
        slopes[k] = _slopes_at_means(states, k)
    variance = np.vecdot(slopes, slopes if space.pearson is None else slopes @ space.pearson)
    with np.errstate(divide="ignore", invalid="ignore"):
        beta = at_means / np.sqrt(np.maximum(variance, 0))
    beta[(at_means == 0) & (variance <= 0)] = np.inf  # a g that is always zero never fails
    return beta if isinstance(g, Iterable) else float(beta[0])


def _slopes_at_means(states: LimitStates, k: int) -> Array:
    """Return the slopes of function k, per standard deviation of each variable."""
    space = states.space
    centre = np.zeros(space.size)

    def g(v: Array) -> Array:
        return states.one(k, space.means + v * space.stds)

    slopes = best_gradient(g, centre)
    if not np.isfinite(slopes).all():
        raise ValueError("the limit state has no finite slope at the means, so it has no Cornell index")
    if not slopes.any():
        elsewhere = 3 * np.random.default_rng(0).normal(size=(50, space.size))
        if np.ptp(g(np.vstack([centre, elsewhere]))):
            raise ValueError("the limit state is flat at the means but not elsewhere, so it has no Cornell index")
    return slopes
