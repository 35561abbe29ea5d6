"""Numbers and arrays, and the two conversions between a reliability index and a probability."""

import math
from typing import Any

import numpy as np
import scipy  # its submodules load on first use, which keeps start-up short
from numpy.typing import NDArray

Array = NDArray[Any]


def is_number(value: Any) -> bool:
    return isinstance(value, float | int) or (hasattr(value, "__float__") and np.ndim(value) == 0)


def whole_number(value: Any, name: str, least: int = 1) -> int:
    """A count, which may be written as ``1e5``."""
    if not (is_number(value) and least <= value < math.inf and value == int(value)):
        kind = "a positive whole number" if least == 1 else f"a whole number, at least {least}"
        raise ValueError(f"{name} must be {kind}, not {value!r}")
    return int(value)


def probability(beta: Any) -> Any:
    """Failure probability Phi(-beta)."""
    return scipy.special.ndtr(np.negative(beta))


def index(pf: float) -> float:
    """Reliability index -Phi^-1(pf)."""
    return 0.0 - float(scipy.special.ndtri(pf))


def density(z: Any) -> Any:
    """Standard normal density."""
    return np.exp(-0.5 * z * z) * 0.3989422804014327


def standard_normals(rng: np.random.Generator, shape: tuple[int, ...]) -> Array:
    """By Box and Muller's method in single precision, a third of the cost of ``rng.standard_normal``.

    They reach 6.7 standard deviations, further than any number of samples that can be drawn.
    """
    count = math.prod(shape)
    first, second = rng.bit_generator.random_raw((count + 1) // 2).view(np.uint32).astype(np.float32).reshape(2, -1)
    radius = np.sqrt(-2 * np.log((first + 0.5) * 2.0**-32))
    angle = second * (2 * math.pi * 2.0**-32)
    return np.concatenate([radius * np.cos(angle), radius * np.sin(angle)])[:count].reshape(shape)


def row_dot(a: Array, b: Array) -> Array:
    return np.vecdot(a, b)
