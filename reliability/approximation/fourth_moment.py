"""A distribution from four moments: the cubic normal transformation of Zhao and Lu (2007)."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial

from reliability.arrays import density, invert, probability

REACH = 40.0  # in standard deviations: no probability is left beyond
ZERO_COEFFICIENT = 1e-12  # of the cubic, whose linear term is about one: a smaller one is rounding


@dataclass(frozen=True)
class Moments:
    """The first four moments of a limit state, and the reliability that follows from them.

    Outside the range of the cubic transformation the results are NaN, and ``warnings`` says why.
    """

    mean: float
    std: float
    skewness: float = 0.0
    kurtosis: float = 3.0
    evaluations: int = 0
    threshold: float = 0.0  # failure is a value below it
    notes: tuple[str, ...] = ()  # warnings about the function itself

    @property
    def second_moment_index(self) -> float:
        return (self.mean - self.threshold) / self.std

    @property
    def beta(self) -> float:
        """The fourth-moment index."""
        return -float(self._normal(self.threshold))

    @property
    def pf(self) -> float:
        return float(probability(self.beta))

    def cdf(self, value: Any) -> Any:
        """Evaluate the distribution function.

        Args:
            value: A number or an array.

        Returns:
            The probability of a lower value.
        """
        return probability(-self._normal(value))

    def pdf(self, value: Any) -> Any:
        """Evaluate the density.

        Args:
            value: A number or an array.

        Returns:
            The probability per unit of the value.
        """
        u = self._normal(value)
        return density(u) / (self.std * self._cubic.deriv()(u))

    @cached_property
    def _cubic(self) -> Polynomial:
        """The standardised variable as a polynomial of a standard normal one."""
        radicand = 6 * self.kurtosis - 8 * self.skewness**2 - 14
        if not radicand >= 0:
            return Polynomial([math.nan])
        l2 = (math.sqrt(radicand) - 2) / 36
        l1 = self.skewness / (6 * (1 + 6 * l2))
        k1 = (1 - 3 * l2) / (1 + l1**2 - l2**2)
        k2 = l2 / (1 + l1**2 + 12 * l2**2)
        return Polynomial([-l1, k1, l1, k2] if k1 > 0 and l2 < 1 / 3 else [math.nan])

    @cached_property
    def _branch(self) -> tuple[float, float]:
        """The stretch of u around zero on which the cubic rises."""
        if np.isnan(self._cubic.coef[0]):
            return math.nan, math.nan
        roots = np.asarray(self._cubic.deriv().trim(ZERO_COEFFICIENT).roots(), complex)
        turns = roots[roots.imag == 0].real.tolist()
        return max([-REACH] + [r for r in turns if r < 0]), min([REACH] + [r for r in turns if r > 0])

    def _normal(self, value: Any) -> Any:
        target = (np.asarray(value, float) - self.mean) / self.std
        first, last = self._branch
        is_too_low = (target < self._cubic(first)) & (first > -REACH)
        is_too_high = (target > self._cubic(last)) & (last < REACH)
        return np.where(is_too_low | is_too_high, np.nan, invert(self._cubic, target, first, last))[()]

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.notes + self._out_of_range()

    def _out_of_range(self) -> tuple[str, ...]:
        shape = f"Skewness {self.skewness:.3g} and kurtosis {self.kurtosis:.3g}"
        first, last = self._branch
        if math.isnan(self.std):
            return ("The quadrature gives no positive variance: the function is outside the range of the method.",)
        if math.isnan(first):
            return (f"{shape} are outside the range of the fourth-moment method.",)
        if first > -5 or last < 5 or math.isnan(self.beta):
            return (
                f"{shape} are outside the range of the fourth-moment method in the tails: "
                f"it holds only for indices from {-last:.2f} to {-first:.2f}.",
            )
        nodes, weights = np.polynomial.hermite_e.hermegauss(7)
        second, third, fourth = (weights @ self._cubic(nodes) ** k / weights.sum() for k in (2, 3, 4))
        skewness = third / second**1.5
        kurtosis = fourth / second**2
        drift = max(abs(kurtosis / self.kurtosis - 1), abs(skewness - self.skewness) / max(1, abs(skewness)))
        if drift > 0.1:
            return (
                f"{shape} are outside the accurate range of the fourth-moment method: "
                f"its distribution has {skewness:.3g} and {kurtosis:.3g}.",
            )
        return ()

    def __repr__(self) -> str:
        numbers = ", ".join(f"{k}={getattr(self, k):.5g}" for k in ("mean", "std", "skewness", "kurtosis", "beta"))
        return f"Moments({numbers}{', OUTSIDE THE RANGE' if self.warnings else ''})"
