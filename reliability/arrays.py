"""Array types, and the two conversions between a reliability index and a probability."""

from typing import Any

import numpy as np
import scipy  # its submodules load on first use, which keeps start-up short
from numpy.typing import NDArray

Array = NDArray[Any]


def probability(beta: Any) -> Any:
    """Failure probability Phi(-beta)."""
    return scipy.special.ndtr(np.negative(beta))


def index(pf: float) -> float:
    """Reliability index -Phi^-1(pf)."""
    return 0.0 - float(scipy.special.ndtri(pf))


def density(z: Any) -> Any:
    """Standard normal density."""
    return np.exp(-0.5 * z * z) * 0.3989422804014327


def row_dot(a: Array, b: Array) -> Array:
    return np.vecdot(a, b)
