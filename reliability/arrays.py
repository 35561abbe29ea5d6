"""Helpers for numbers and arrays, and the conversions between a reliability index and a probability."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy  # its submodules load on first use, which keeps start-up short
from numpy.typing import NDArray

Array = NDArray[Any]

Z_LIMIT = 37.0  # the furthest standard normal value that is used: Phi(-z) underflows just beyond
Z_95 = 1.96  # standard errors to each end of a 95% interval
PEAK_DENSITY = 0.3989422804014327  # of the standard normal distribution: 1 / sqrt(2 pi)
TINY = 1e-300  # near the least float: it stands in for zero in a divisor or a logarithm


def is_number(value: Any) -> bool:
    return isinstance(value, float | int) or (hasattr(value, "__float__") and np.ndim(value) == 0)


def whole_number(value: Any, name: str, least: int = 1) -> int:
    """Check a count, which may be written as ``1e5``."""
    if not (is_number(value) and least <= value < math.inf and value == int(value)):
        wanted = "a positive whole number" if least == 1 else f"a whole number, at least {least}"
        raise ValueError(f"{name} must be {wanted}, not {value!r}")
    return int(value)


def probability(beta: Any) -> Any:
    """Return the failure probability, Phi(-beta)."""
    return scipy.special.ndtr(np.negative(beta))


def index(pf: float) -> float:
    """Return the reliability index, -Phi^-1(pf)."""
    return 0.0 - float(scipy.special.ndtri(pf))  # a bare minus would give -0.0


def density(z: Any) -> Any:
    """Return the standard normal density."""
    return np.exp(-0.5 * z * z) * PEAK_DENSITY


def standard_normals(rng: np.random.Generator, shape: tuple[int, ...]) -> Array:
    """Draw standard normal values by Box and Muller's method, in single precision.

    They reach 6.7 standard deviations, further than any number of samples that can be drawn.
    """
    # Whole arrays in single precision beat ``rng.standard_normal``, in either precision and with ``out=``. With that,
    # a profile shows `monte_carlo` taking 1.5 times as long on six linear modes, and a frame of 91 members 1.1 times.
    count = math.prod(shape)
    pairs = (count + 1) // 2  # 64 random bits give two integers of 32, and those give two normal values
    for_radius, for_angle = rng.bit_generator.random_raw(pairs).view(np.uint32).astype(np.float32).reshape(2, pairs)
    radius = np.sqrt(-2 * np.log((for_radius + 0.5) * 2.0**-32))
    angle = for_angle * (2 * math.pi * 2.0**-32)
    return np.concatenate([radius * np.cos(angle), radius * np.sin(angle)])[:count].reshape(shape)


def row_lengths(rows: Array) -> Array:
    return np.sqrt(np.vecdot(rows, rows))


def unit(vector: Array) -> Array:
    """Scale a vector to length one. A vector of zeros stays as it is."""
    return vector / (np.linalg.norm(vector) or 1.0)


def bisect(holds: Callable[[Array], Array], inside: Array, outside: Array, halvings: int) -> tuple[Array, Array]:
    """Close in on where a condition ends: it ``holds`` at the points ``inside``, and not at those ``outside``."""
    for _ in range(halvings):
        middle = (inside + outside) / 2
        is_inside = holds(middle)
        inside = np.where(is_inside, middle, inside)
        outside = np.where(is_inside, outside, middle)
    return inside, outside


def invert(rising: Callable[[Array], Array], targets: Array, low: float, high: float) -> Array:
    """Find where a rising function takes each of the targets, between ``low`` and ``high``."""
    lows = np.full(targets.shape, low)
    highs = np.full(targets.shape, high)
    below, above = bisect(lambda x: rising(x) < targets, lows, highs, halvings=60)  # these use up a float's digits
    return (below + above) / 2
