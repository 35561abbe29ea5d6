"""First-order probabilities and bounds of series and parallel systems."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import scipy
from numpy.typing import ArrayLike

from reliability.arrays import Array, index, probability
from reliability.limit_states.states import LimitState, LimitStates
from reliability.variables.arguments import Correlations, Variables
from reliability.wording import warnings_suffix

from .first_order import mode_correlation, solve
from .multinormal import intersection, joint_tail, union

NEGATIVE_EIGENVALUE = 1e-8  # per mode: rounding takes an eigenvalue of a singular matrix less far below zero
ZERO_EIGENVALUE = 1e-13  # a smaller one is rounding, which its root would magnify
TIE = 1e-12  # in a correlation: rounding must not decide whether it reaches PNET's threshold


@dataclass(frozen=True, eq=False)
class System:
    """Modes linearised at their design points. Every value is first-order, the bounds too."""

    betas: Array
    alphas: Array
    converged: bool = True
    tolerance: float = 2e-4  # the relative standard error at which integration stops
    warnings: tuple[str, ...] = ()

    @classmethod
    def from_correlation(cls, betas: ArrayLike, correlation: ArrayLike) -> Self:
        """Define a system without its limit states.

        Args:
            betas: The modes' indices.
            correlation: Their correlation matrix, which may be singular.

        Returns:
            The system.
        """
        beta = np.asarray(betas, float)
        matrix = np.asarray(correlation, float)
        if matrix.shape != (len(beta), len(beta)) or np.isnan(beta).any():
            raise ValueError("expected one index for each row of a square correlation matrix")
        if not (np.allclose(matrix, matrix.T) and np.allclose(np.diag(matrix), 1)):
            raise ValueError("a correlation matrix is symmetric, with ones on its diagonal")
        values, vectors = np.linalg.eigh(matrix)
        if values[0] < -NEGATIVE_EIGENVALUE * len(beta):
            raise ValueError(f"not a correlation matrix: it has the negative eigenvalue {values[0]:.3g}")
        return cls(beta, vectors * np.sqrt(np.where(values > ZERO_EIGENVALUE, values, 0)))

    @cached_property
    def correlation(self) -> Array:
        return mode_correlation(self.alphas)

    @cached_property
    def _integral(self) -> tuple[float, float]:
        """The probability and its standard error."""
        raise NotImplementedError

    @property
    def pf(self) -> float:
        """The multinormal probability."""
        return self._integral[0]

    @property
    def error(self) -> float:
        """Standard error of the integration; it says nothing of the error of linearising."""
        return self._integral[1]

    @property
    def beta(self) -> float:
        return index(self.pf)

    def __repr__(self) -> str:
        state = "" if self.converged else ", NOT CONVERGED"
        state += warnings_suffix(self.warnings)
        return f"{type(self).__name__}(modes={len(self.betas)}, first-order pf={self.pf:.4g}{state})"


class SeriesSystem(System):
    """A system that fails when any mode does."""

    @cached_property
    def _integral(self) -> tuple[float, float]:
        value, error = union(self.betas, self.alphas, self.tolerance)
        return float(np.clip(value, *self.ditlevsen)), error

    @property
    def simple_bounds(self) -> tuple[float, float]:
        """The likeliest mode, and the sum of all: valid for any correlation."""
        p = probability(self.betas)
        return float(p.max()), min(float(p.sum()), 1.0)

    @cached_property
    def ditlevsen(self) -> tuple[float, float]:
        """Ditlevsen's bounds, with the modes ordered by falling probability."""
        order = np.argsort(self.betas, kind="stable")
        beta = self.betas[order]
        p = probability(beta)
        i, j = np.tril_indices(len(beta), -1)
        joint = np.zeros((len(beta), len(beta)))
        joint[i, j] = joint_tail(beta[i], beta[j], self.correlation[order[i], order[j]])
        low = np.maximum(p - joint.sum(axis=1), 0).sum()
        high = (p - joint.max(axis=1)).sum()
        return min(float(low), 1.0), min(float(high), 1.0)

    def pnet(self, threshold: float = 0.7) -> float:
        """Apply PNET, in which a mode stands for all less likely ones that correlate closely with it.

        Args:
            threshold: The least correlation at which it does.

        Returns:
            The probability that any of the standing modes fails, taken as independent.
        """
        leaders: list[int] = []
        for k in np.argsort(self.betas, kind="stable"):
            if not (self.correlation[k, leaders] >= threshold - TIE).any():
                leaders.append(int(k))
        pf = -np.expm1(scipy.special.log_ndtr(self.betas[leaders]).sum())
        # With one leader it is the simple lower bound, which rounding must not take it below.
        return float(np.clip(pf, *self.simple_bounds))


class ParallelSystem(System):
    """A system that fails when every mode does."""

    @cached_property
    def _integral(self) -> tuple[float, float]:
        if len(self.betas) == 2:
            return float(joint_tail(self.betas[0], self.betas[1], self.correlation[0, 1])), 0.0
        return intersection(self.betas, self.alphas, self.tolerance)


def series_system(
    modes: Sequence[LimitState], variables: Variables = None, *, correlations: Correlations = ()
) -> SeriesSystem:
    """Run FORM on each mode, and find the probability that any of them fails.

    Args:
        modes: Linear expressions or functions; each fails where it is negative.
        variables: The variables of a function, in the order of its arguments or as a dictionary by name.
        correlations: Triples ``(X, Y, coefficient)``, or a matrix over ``variables``.

    Returns:
        The first-order probability, with its bounds.
    """
    results = solve(LimitStates(modes, variables, correlations))
    return SeriesSystem(results.beta, results.points.alpha, bool(results.converged.all()), warnings=results.warnings)


def parallel_system(
    modes: Sequence[LimitState], variables: Variables = None, *, correlations: Correlations = ()
) -> ParallelSystem:
    """Run FORM on each mode, and find the probability that all of them fail.

    Args:
        modes: Linear expressions or functions; each fails where it is negative.
        variables: The variables of a function, in the order of its arguments or as a dictionary by name.
        correlations: Triples ``(X, Y, coefficient)``, or a matrix over ``variables``.

    Returns:
        The first-order probability. It is crude for curved modes, so check it by sampling.
    """
    results = solve(LimitStates(modes, variables, correlations))
    return ParallelSystem(results.beta, results.points.alpha, bool(results.converged.all()), warnings=results.warnings)
