"""x(z) for a continuous distribution of scipy's: a frozen one, or one of its newer classes."""

import copyreg
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property, partial
from typing import Any

import numpy as np
import scipy

from reliability.arrays import Z_LIMIT, Array, probability

from .tails import START, Tail

LEAST_LEFT_OUT = 1e-14  # a smaller probability may be the rounding of 1 - cdf
SPREAD_OUT = 100  # values beyond a gap are taken to spread over no more than this many times their distance
TAIL_AGREEMENT = 1e-3  # of a tail probability: a quantile that scipy's cdf misses by more is not trusted
SCIPY_ERRORS = (ArithmeticError, ValueError, RuntimeError)  # what its distributions raise far out in a tail
NEWER_NAMES = {"ppf": "icdf", "isf": "iccdf", "sf": "ccdf", "std": "standard_deviation"}


def is_frozen(law: Any) -> bool:
    return isinstance(getattr(law, "dist", None), scipy.stats.rv_continuous)


def is_continuous(law: Any) -> bool:
    bases = {base.__name__ for base in type(law).__mro__}  # by name: scipy does not export that of its newer classes
    return is_frozen(law) or bool(bases & {"ContinuousDistribution", "Mixture", "rv_histogram"})


def _pickle_normal(law: Any) -> tuple[Any, ...]:
    """Left to itself, a ``stats.Normal`` is unpickled as a standard normal: its ``__new__`` sees no parameters."""
    return object.__new__, (type(law),), vars(law)


@contextmanager
def _quietly() -> Iterator[None]:
    """Silence warnings: overflow is expected far out, and what comes back is checked."""
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


class Quantiles:
    """x(z), from scipy's quantile function in the middle and from a `Tail` on either side."""

    def __init__(self, law: Any) -> None:
        # A histogram has no parameters to give, so it is seldom frozen.
        self.law = law.freeze() if isinstance(law, scipy.stats.rv_histogram) else law

    def __getstate__(self) -> dict[str, Any]:
        """Pack it for workers. scipy's newer classes hold lambdas and wrapped methods, which need cloudpickle."""
        if is_frozen(self.law):
            return vars(self)
        import joblib

        copyreg.pickle(scipy.stats.Normal, _pickle_normal)
        return vars(self) | {"law": joblib.wrap_non_picklable_objects(self.law, keep_wrapper=False)}

    def call(self, method: str, *arguments: Any) -> Any:
        """Call a method of scipy's, by the name that it has in a frozen distribution."""
        with _quietly():
            return getattr(self.law, method if is_frozen(self.law) else NEWER_NAMES.get(method, method))(*arguments)

    def __call__(self, z: Array) -> Array:
        x = np.full(z.shape, np.nan)
        for side, on_side in ((-1, z < 0), (1, z >= 0)):
            depth = np.minimum(side * z, Z_LIMIT)
            near = on_side & (depth <= START)
            far = on_side & (depth > START)
            if near.any():
                x[near] = self._quantile(side, probability(depth[near]))
            if far.any():
                x[far] = self._tails[side](depth[far])
        return x

    def _quantile(self, side: int, tail_area: Any) -> Array:
        """Return scipy's x with this probability beyond it: above it if ``side`` is 1, and below it if -1."""
        return self.call("isf" if side > 0 else "ppf", tail_area)

    def _tail_area(self, side: int, x: Array) -> Array:
        return self.call("sf" if side > 0 else "cdf", x)

    def _log_density(self, x: Array) -> Array:
        try:
            return self.call("logpdf", x)
        except (ArithmeticError, ValueError):  # some raise where they overflow: find the points at fault
            if x.size <= 1:
                return np.full(x.shape, np.nan)
            return np.concatenate([self._log_density(half) for half in np.array_split(x.ravel(), 2)]).reshape(x.shape)

    @cached_property
    def _tails(self) -> dict[int, Callable[[Array], Array]]:
        median = float(self.call("median"))
        tails: dict[int, Callable[[Array], Array]] = {}
        for side, bound in zip((-1, 1), self.call("support")):
            with _quietly():
                start = float(self._quantile(side, probability(START)))
                tail = Tail(self._log_density, median, start, float(bound))
                is_whole = tail.is_sound and not self._has_more_beyond(tail, side)
            tails[side] = tail if is_whole else partial(self._scipy_tail, side, self._trusted_depth(side))
        return tails

    def _has_more_beyond(self, tail: Tail, side: int) -> bool:
        """Tell whether rare values lie past a gap, at which the tail's integral took the density to have ended."""
        end = tail(np.array([Z_LIMIT]))
        try:
            left_out = float(self._tail_area(side, end)[0])
            if not left_out > LEAST_LEFT_OUT:
                return False
            # That may be only the error of scipy's integral, so the density must show the values too.
            middle = self._quantile(side, np.array([left_out / 2]))
            distance = side * (middle - end)[0]
            return bool(distance * np.exp(self._log_density(middle)[0]) > left_out / SPREAD_OUT)
        except SCIPY_ERRORS:
            return False

    def _trusted_depth(self, side: int) -> float:
        """Find how far out, in z, scipy's cdf agrees with its quantiles."""
        depth = START
        with suppress(*SCIPY_ERRORS):
            while depth < Z_LIMIT:
                area = probability(depth + 0.5)
                if not abs(self._tail_area(side, self._quantile(side, area)) / area - 1) < TAIL_AGREEMENT:
                    break
                depth += 0.5
        return depth

    def _scipy_tail(self, side: int, end: float, depth: Array) -> Array:
        """Use scipy's quantiles up to the depth ``end``, for a density that has gaps or is periodic."""
        distinct, places = np.unique(np.minimum(depth, end), return_inverse=True)  # each may cost a root search
        return self._quantile(side, probability(distinct))[places]
