"""The distribution families. Each tail is computed from its own side, so it holds to beta 37."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

import numpy as np
import scipy

from reliability.arrays import PEAK_DENSITY, TINY, Z_LIMIT, Array, density

from .leaps import SLOPE_STEP, Leaps, find_leaps
from .quantiles import Quantiles, is_continuous, is_frozen
from .tails import START
from .variable import Slopes, Variable, label_of, require_name

POWER_ACCURACY = 1e-16  # of the exponent of a Weibull or Frechet variable: all the digits that a float has
FRECHET_LIMIT = -0.5 + 1e-12  # just short of the exponent at which the variance is infinite


class Normal(Variable):
    """The normal distribution."""

    def transform(self, z: Array, *parameters: Any) -> Array:
        mean, std = parameters
        return mean + std * z

    def slopes(self, z: Array, *parameters: Any) -> Slopes:
        _, std = parameters
        zero = np.zeros_like(z)
        return self.transform(z, *parameters), zero + std, zero


class LogNormal(Variable):
    """A variable whose logarithm is normal. The mean and the spread are those of the variable itself."""

    positive = True

    def _fit(self) -> tuple[float, ...]:
        variance = math.log1p(self.cov**2)
        return math.log(self.mean) - variance / 2, math.sqrt(variance)

    def transform(self, z: Array, *parameters: Any) -> Array:
        log_mean, log_std = parameters
        return np.exp(log_mean + log_std * z)

    def slopes(self, z: Array, *parameters: Any) -> Slopes:
        _, log_std = parameters
        x = self.transform(z, *parameters)
        slope = log_std * x
        return x, slope, log_std * slope


def _standard_gumbel(z: Array) -> Slopes:
    """Return x(z) and its derivatives for a Gumbel variable with location 0 and scale 1."""
    z = np.clip(z, -Z_LIMIT, Z_LIMIT)
    minus_log = -scipy.special.log_ndtr(z)
    hazard = np.exp(minus_log - 0.5 * z * z) * PEAK_DENSITY
    slope = hazard / minus_log
    return -np.log(minus_log), slope, slope * (slope - z - hazard)


class Gumbel(Variable):
    """Type I distribution of largest values."""

    def _fit(self) -> tuple[float, ...]:
        scale = self.std * math.sqrt(6) / math.pi
        return self.mean - np.euler_gamma * scale, scale

    def transform(self, z: Array, *parameters: Any) -> Array:
        location, scale = parameters
        z = np.minimum(z, Z_LIMIT)
        if z.size < 1000 or z.min() < -5:
            return location - scale * np.log(-scipy.special.log_ndtr(z))
        return location - scale * np.log(-np.log1p(-scipy.special.ndtr(-z)))  # twice as quick, but not for a far low z

    def slopes(self, z: Array, *parameters: Any) -> Slopes:
        location, scale = parameters
        reduced, first, second = _standard_gumbel(z)
        return location + scale * reduced, scale * first, scale * second

    def draw(self, rng: np.random.Generator, shape: tuple[int, int], *parameters: Any) -> Array:
        location, scale = parameters
        return location - scale * np.log(rng.standard_exponential(shape))


def _power_fit(variable: Variable, limit: float) -> tuple[float, float]:
    """Fit the scale and the power of x = scale * E**power, where E is a unit exponential."""

    def excess(power: float) -> float:
        return math.lgamma(1 + 2 * power) - 2 * math.lgamma(1 + power) - math.log1p(variable.cov**2)

    power = scipy.optimize.brentq(excess, 0.0, limit, xtol=POWER_ACCURACY)
    return variable.mean / math.gamma(1 + power), power


def _power_slopes(z: Array, side: int, scale: Any, power: Any) -> Slopes:
    reduced, first, second = _standard_gumbel(side * z)
    x = scale * np.exp(-power * reduced)
    return x, -side * power * first * x, power * x * (power * first**2 - second)


class Weibull(Variable):
    """Two-parameter distribution of smallest values, bounded below by zero."""

    positive = True

    def _fit(self) -> tuple[float, ...]:
        return _power_fit(self, 50.0)

    def slopes(self, z: Array, *parameters: Any) -> Slopes:
        return _power_slopes(z, -1, *parameters)


class Frechet(Variable):
    """Type II distribution of largest values, bounded below by zero."""

    positive = True

    def _fit(self) -> tuple[float, ...]:
        return _power_fit(self, FRECHET_LIMIT)

    def slopes(self, z: Array, *parameters: Any) -> Slopes:
        return _power_slopes(z, 1, *parameters)


class Exponential(Variable):
    """The exponential distribution. It starts at zero when only the mean is given, and otherwise at mean - std."""

    def __init__(
        self, mean: float, *, cov: float | None = None, std: float | None = None, name: str | None = None
    ) -> None:
        super().__init__(mean, cov=1.0 if cov is None and std is None else cov, std=std, name=name)

    def _fit(self) -> tuple[float, ...]:
        return self.mean - self.std, self.std

    @property
    def support(self) -> tuple[float, float]:
        return self.mean - self.std, math.inf if self.has_scatter else self.mean

    def slopes(self, z: Array, *parameters: Any) -> Slopes:
        start, scale = parameters
        x, first, second = _power_slopes(z, -1, scale, 1.0)
        return start + x, first, second


class Gamma(Variable):
    """The two-parameter gamma distribution, bounded below by zero."""

    positive = True

    def _fit(self) -> tuple[float, ...]:
        return self.cov**-2, self.mean * self.cov**2

    def transform(self, z: Array, *parameters: Any) -> Array:
        z, shape, scale = np.broadcast_arrays(np.clip(z, -Z_LIMIT, Z_LIMIT), *parameters)
        tail = scipy.special.ndtr(-np.abs(z))
        low = z < 0
        x = np.empty(z.shape)
        x[low] = scipy.special.gammaincinv(shape[low], tail[low])
        x[~low] = scipy.special.gammainccinv(shape[~low], tail[~low])
        return x * scale

    def slopes(self, z: Array, *parameters: Any) -> Slopes:
        shape, scale = parameters
        z = np.clip(z, -Z_LIMIT, Z_LIMIT)
        y = np.maximum(self.transform(z, shape, 1.0), TINY)
        log_pdf = (shape - 1) * np.log(y) - y - scipy.special.gammaln(shape)
        first = np.exp(-0.5 * z * z - log_pdf) * PEAK_DENSITY
        return scale * y, scale * first, scale * first * (first - (shape - 1) * first / y - z)

    def draw(self, rng: np.random.Generator, shape: tuple[int, int], *parameters: Any) -> Array:
        gamma_shape, scale = parameters
        return rng.gamma(gamma_shape, scale, shape)


class Uniform(Variable):
    """A variable that is equally likely anywhere within √3 standard deviations of its mean."""

    @classmethod
    def between(cls, low: float, high: float, *, name: str | None = None) -> Uniform:
        """Define it by its bounds.

        Args:
            low: The least value.
            high: The greatest.
            name: What results call it.

        Returns:
            The variable.
        """
        return cls((low + high) / 2, std=(high - low) / math.sqrt(12), name=name)

    def _fit(self) -> tuple[float, ...]:
        return self.support

    @property
    def support(self) -> tuple[float, float]:
        return self.mean - math.sqrt(3) * self.std, self.mean + math.sqrt(3) * self.std

    def slopes(self, z: Array, *parameters: Any) -> Slopes:
        low, high = parameters
        gap = (high - low) * scipy.special.ndtr(-np.abs(z))
        first = (high - low) * density(z)
        return np.where(z < 0, low + gap, high - gap), first, -z * first


class Distribution(Variable):
    """Any continuous distribution of ``scipy.stats``.

    One without a finite variance serves FORM, SORM and sampling, with rank correlations; not a frame.

    Args:
        frozen: A frozen distribution, as ``stats.beta(2, 5)``, or one of the newer classes, as
            ``stats.Normal(mu=10, sigma=2)``, with its truncations, transformations and mixtures. Or a
            ``stats.rv_histogram``.
        name: What results call it.
    """

    def __init__(self, frozen: Any, *, name: str | None = None) -> None:
        label = label_of(Distribution, name)
        require_name(name, label)
        if not is_continuous(frozen):
            raise TypeError(
                f"expected a frozen continuous scipy.stats distribution, such as stats.norm(10, 2), not {frozen!r}"
            )
        self.name = name
        self._quantiles = Quantiles(frozen)
        low, high = self._quantiles.call("support")
        if np.size(low) * np.size(high) > 1:
            raise ValueError(f"{label}: its parameters are arrays; make one variable for each")
        if not low < high:
            raise ValueError(
                f"{label}: scipy does not allow these parameters; for no scatter, use a normal variable with std 0"
            )
        self._support = (float(low), float(high))
        self._mean = float(self._quantiles.call("mean"))
        self.std = float(self._quantiles.call("std"))
        self.definition = {"mean": self._mean, "std": self.std}

    @property
    def frozen(self) -> Any:
        """scipy's own object."""
        return self._quantiles.law

    @property
    def has_scatter(self) -> bool:
        """Always true, since scipy allows no scale of zero."""
        return True

    @property
    def has_variance(self) -> bool:
        return super().has_variance and self.std > 0

    def with_moments(self, mean: float, std: float) -> Variable:
        """Shift and stretch it, and keep its shape."""
        self.require_variance("a change of its moments")
        if std == 0:
            return Normal(mean, std=0, name=self.name)
        stretch = std / self.std
        shift = mean - self.mean * stretch
        if is_frozen(self.frozen):
            shapes, location, scale = self.arguments
            moved = self.frozen.dist(*shapes, loc=shift + location * stretch, scale=scale * stretch)
        elif isinstance(self.frozen, scipy.stats.Mixture):
            parts = [part * stretch + shift for part in self.frozen.components]
            moved = scipy.stats.Mixture(parts, weights=self.frozen.weights)
        else:
            moved = self.frozen * stretch + shift
        return Distribution(moved, name=self.name)

    @property
    def arguments(self) -> tuple[list[float], float, float]:
        """The shape parameters, location and scale of a frozen distribution."""
        shapes = (self.frozen.dist.shapes or "").replace(",", " ").split()
        given = dict(zip([*shapes, "loc", "scale"], self.frozen.args)) | self.frozen.kwds
        return [float(given[s]) for s in shapes], float(given.get("loc", 0)), float(given.get("scale", 1))

    @property
    def in_scipy(self) -> tuple[str, list[float], float, float] | None:
        """The name, shapes, location and scale that make it again from ``scipy.stats``, if any do."""
        if is_frozen(self.frozen):
            family = self.frozen.dist
            is_built_in = type(getattr(scipy.stats, family.name, None)).__name__ == type(family).__name__
            return (family.name, *self.arguments) if is_built_in else None
        if isinstance(self.frozen, scipy.stats.Normal):
            return "norm", [], self.mean, self.std
        if isinstance(self.frozen, scipy.stats.Uniform):
            low, high = self.support
            return "uniform", [], low, high - low
        return None

    @cached_property
    def leaps(self) -> Leaps | None:
        return find_leaps(self._quantiles)

    @property
    def family(self) -> Any:
        return self

    def _fit(self) -> tuple[float, ...]:
        return ()

    @property
    def support(self) -> tuple[float, float]:
        return self._support

    def to_normal(self, x: Any) -> Any:
        x = np.asarray(x, float)
        low, high = self.from_normal([-START, START])
        z = np.empty(x.shape)
        near = (low <= x) & (x <= high)
        z[near] = scipy.special.ndtri(self._quantiles.call("cdf", x[near]))
        z[~near] = super().to_normal(x[~near])
        return z[()]

    def transform(self, z: Array, *parameters: Any) -> Array:
        return self._quantiles(z)

    def slopes(self, z: Array, *parameters: Any) -> Slopes:
        below, x, above = self.transform(np.stack([z - SLOPE_STEP, z, z + SLOPE_STEP]))
        return x, (above - below) / (2 * SLOPE_STEP), (above - 2 * x + below) / SLOPE_STEP**2

    def __repr__(self) -> str:
        family = self.frozen.dist.name if is_frozen(self.frozen) else type(self.frozen).__name__
        return f"Distribution({family}, mean={self.mean:g}, std={self.std:g})"
