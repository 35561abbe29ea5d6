"""What every random variable can do, whatever its distribution."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
import scipy

from reliability.arrays import Z_LIMIT, Array, invert, is_number, standard_normals

from .expressions import Expression
from .leaps import Leaps

Slopes = tuple[Array, Array, Array]  # x(z), and its first and second derivatives

MEAN_ACCURACY = 1e-14  # of the greatest mean tried, where one is fitted to a fractile: about the rounding of floats


def label_of(family: type, name: str | None) -> str:
    """Say what an error message calls a variable."""
    return f"{family.__name__} variable" + (f" {name!r}" if name else "")


def require_name(name: object, label: str) -> None:
    if name is not None and (not isinstance(name, str) or not name.strip()):
        raise ValueError(f"{label}: the name must be some text")


class Variable(Expression):
    """A random variable, given by its mean and either ``cov`` or ``std``.

    One object is one variable: wherever it is used, it takes the same value. With a ``cov`` or ``std`` of zero it
    always takes its mean, whatever its family.

    A family defines x(z), the value with the same fractile as the standard normal z. Its methods take
    arrays of parameters, so that all variables of one family are transformed in one call.

    Args:
        mean: The mean.
        cov: The coefficient of variation: the standard deviation over the size of the mean.
        std: Or the standard deviation itself.
        name: What results call it.
    """

    positive: ClassVar[bool] = False
    constant = 0.0

    def __init__(
        self, mean: float, *, cov: float | None = None, std: float | None = None, name: str | None = None
    ) -> None:
        label = label_of(type(self), name)
        require_name(name, label)
        spreads = {key: value for key, value in (("cov", cov), ("std", std)) if value is not None}
        for key, value in {"the mean": mean, **spreads}.items():
            if not is_number(value):
                raise TypeError(f"{label}: {key} must be one number, not {value!r}")
        if not math.isfinite(mean):
            raise ValueError(f"{label}: the mean must be finite, not {mean}")
        if self.positive and mean <= 0:
            raise ValueError(f"{label}: the mean must be positive, not {mean:g}; negate the variable instead")
        if len(spreads) != 1:
            raise ValueError(f"{label}: give either cov or std")
        key, spread = spreads.popitem()
        if key == "cov" and mean == 0 and spread != 0:
            raise ValueError(f"{label}: a mean of zero needs std, not cov")
        if not 0 <= spread < math.inf:
            raise ValueError(f"{label}: {key} must be positive and finite, or zero, not {spread:g}")
        self.name = name
        self._mean = float(mean)
        self.std = float(spread if key == "std" else abs(mean) * spread)
        self.definition = {"mean": self._mean, key: float(spread)}  # as given, so that files keep it

    @classmethod
    def from_characteristic(
        cls,
        value: float,
        fractile: float,
        *,
        cov: float | None = None,
        std: float | None = None,
        name: str | None = None,
    ) -> Self:
        """Define a variable by a fractile and not by its mean.

        Args:
            value: The characteristic value.
            fractile: The probability of a lower one, as 0.05.
            cov: The coefficient of variation.
            std: Or the standard deviation.
            name: What results call it.

        Returns:
            The variable.
        """
        label = label_of(cls, name)
        if not 0 < fractile < 1:
            raise ValueError(f"{label}: the fractile must lie between 0 and 1, not {fractile:g}")

        def quantile(mean: float) -> float:
            return float(cls(mean, cov=cov, std=std, name=name).ppf(fractile))

        mean = math.nan
        if std == 0 or cov == 0:
            mean = value
        elif std is None:  # with a given cov, every fractile is in proportion to the mean
            sign = math.copysign(1.0, value)
            if quantile(sign) * sign > 0:
                mean = value / quantile(sign) * sign
        elif not cls.positive:  # with a given std, the mean only shifts the fractiles
            mean = value - quantile(0.0)
        elif value > 0 and quantile(std / 20) < value:
            high = value + 10 * std / math.sqrt(fractile)
            mean = scipy.optimize.brentq(lambda m: quantile(m) - value, std / 20, high, xtol=MEAN_ACCURACY * high)
        if math.isnan(mean):
            raise ValueError(f"{label}: no mean gives {value:g} as the {fractile:g} fractile with that spread")
        variable = cls(mean, cov=cov, std=std, name=name)
        del variable.definition["mean"]
        variable.definition = {"characteristic": float(value), "fractile": fractile, **variable.definition}
        return variable

    @property
    def terms(self) -> Mapping[Variable, float]:
        return {self: 1.0}

    @property
    def mean(self) -> float:
        return self._mean

    @property
    def cov(self) -> float:
        if not self.has_scatter:
            return 0.0
        return self.std / abs(self.mean) if self.mean else math.inf

    @property
    def has_scatter(self) -> bool:
        """Whether it can take any value but its mean."""
        return self.std != 0

    @property
    def has_variance(self) -> bool:
        return math.isfinite(self.mean) and 0 <= self.std < math.inf

    def require_variance(self, purpose: str, name: str | None = None) -> None:
        """Raise ValueError unless it has a finite variance.

        Args:
            purpose: What needs one, for the message.
            name: What the message calls it, if not by its own name.
        """
        if not self.has_variance:
            raise ValueError(f"{name or self.name or self!r} has no finite variance, and one is needed for {purpose}")

    def with_moments(self, mean: float, std: float) -> Variable:
        """Change the moments.

        Args:
            mean: The new mean.
            std: The new standard deviation.

        Returns:
            A new variable of the same family and name.
        """
        return type(self)(mean, std=std, name=self.name)

    @property
    def law(self) -> Variable:
        """What transforms it: itself, or without scatter a stand-in, so that no family has to fit that case."""
        return self if self.has_scatter else _Fixed(self.mean, std=0)

    @property
    def leaps(self) -> Leaps | None:
        """Where its density has gaps or valleys. No named family has any."""
        return None

    @property
    def family(self) -> Any:
        """Variables with the same family are transformed together."""
        return type(self)

    @cached_property
    def parameters(self) -> tuple[float, ...]:
        return self._fit()

    @property
    def support(self) -> tuple[float, float]:
        if not self.has_scatter:
            return self.mean, self.mean
        return (0.0 if self.positive else -math.inf), math.inf

    def from_normal(self, z: Any) -> Any:
        """Transform from standard normal space.

        Args:
            z: A number or an array.

        Returns:
            The value with the same fractile.
        """
        law = self.law
        return law.transform(np.asarray(z, float), *law.parameters)[()]

    def to_normal(self, x: Any) -> Any:
        """Transform to standard normal space: the inverse of `from_normal`.

        Args:
            x: A number or an array.

        Returns:
            The standard normal value with the same fractile; infinite outside the support.
        """
        x = np.asarray(x, float)
        z = invert(self.from_normal, x, -Z_LIMIT, Z_LIMIT)
        least, most = self.support
        return np.select([x <= least, x >= most, np.isnan(x)], [-np.inf, np.inf, np.nan], z)[()]

    def ppf(self, fractile: Any) -> Any:
        """Evaluate the inverse of `cdf`.

        Args:
            fractile: A probability, or an array of them.

        Returns:
            The value that it lies below with that probability.
        """
        return self.from_normal(scipy.special.ndtri(fractile))

    def cdf(self, x: Any) -> Any:
        """Evaluate the distribution function.

        Args:
            x: A number or an array.

        Returns:
            The probability of a lower value.
        """
        return scipy.special.ndtr(self.to_normal(x))

    def _fit(self) -> tuple[float, ...]:
        """Return the family's parameters: the mean and the standard deviation, unless it overrides this."""
        return self.mean, self.std

    def slopes(self, z: Array, *parameters: Any) -> Slopes:
        """Do as `transform` does, and give the derivatives too.

        Args:
            z: Standard normal values, with a column for each variable.
            *parameters: The family's parameters, with an entry for each variable.

        Returns:
            x(z), and its first and second derivatives.
        """
        raise NotImplementedError

    def transform(self, z: Array, *parameters: Any) -> Array:
        """Evaluate x(z) for several variables of this family at once.

        Args:
            z: Standard normal values, with a column for each variable.
            *parameters: The family's parameters, with an entry for each variable.

        Returns:
            The values with the same fractiles.
        """
        return self.slopes(z, *parameters)[0]

    def draw(self, rng: np.random.Generator, shape: tuple[int, int], *parameters: Any) -> Array:
        """Draw independent samples. A family overrides this where it has a cheaper way.

        Args:
            rng: The source of random numbers.
            shape: A row of samples for each variable.
            *parameters: The family's parameters, with a row for each variable.

        Returns:
            The samples.
        """
        return self.transform(standard_normals(rng, shape).astype(float), *parameters)

    def __repr__(self) -> str:
        name = f", name={self.name!r}" if self.name else ""
        return f"{type(self).__name__}({self.mean:g}, std={self.std:g}{name})"


class _Fixed(Variable):
    """The limit of every family as its scatter vanishes."""

    def slopes(self, z: Array, *parameters: Any) -> Slopes:
        mean, _ = parameters
        zero = np.zeros_like(z)
        return zero + mean, zero, zero
