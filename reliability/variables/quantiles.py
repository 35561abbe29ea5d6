"""x(z) for a continuous distribution of scipy's: a frozen one, or one of its newer classes."""

import copyreg
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import numpy as np
import scipy

from reliability.arrays import Z_LIMIT, Array, probability

from .tails import START, Tail

LEAST_LEFT_OUT = 1e-14  # a smaller probability may be the rounding of 1 - cdf
SPREAD_OUT = 100  # values beyond a gap are taken to spread over no more than this many times their distance
NEWER_NAMES = {"ppf": "icdf", "isf": "iccdf", "sf": "ccdf", "std": "standard_deviation"}


def is_frozen(law: Any) -> bool:
    return isinstance(getattr(law, "dist", None), scipy.stats.rv_continuous)


def is_continuous(law: Any) -> bool:
    """scipy does not export the base of its newer classes, so that is known by name."""
    kinds = ("ContinuousDistribution", "Mixture", "rv_histogram")
    return is_frozen(law) or any(kind.__name__ in kinds for kind in type(law).__mro__)


def _whole_normal(law: Any) -> tuple[Any, ...]:
    """Left to itself, a ``stats.Normal`` is unpickled as a standard normal: its ``__new__`` sees no parameters."""
    return _blank, (type(law),), vars(law)


def _blank(kind: type) -> Any:
    return object.__new__(kind)


@contextmanager
def _quietly() -> Iterator[None]:
    """Overflow is expected far out, and what comes back is checked."""
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


class Quantiles:
    """scipy's own in the middle, and a `Tail` on either side."""

    def __init__(self, law: Any) -> None:
        # A histogram has no parameters to give, so it is seldom frozen.
        self.law = law.freeze() if isinstance(law, scipy.stats.rv_histogram) else law

    def __getstate__(self) -> dict[str, Any]:
        """For workers. scipy's newer classes hold lambdas and wrapped methods, which only cloudpickle can send."""
        if is_frozen(self.law):
            return vars(self)
        import joblib

        copyreg.pickle(scipy.stats.Normal, _whole_normal)
        return vars(self) | {"law": joblib.wrap_non_picklable_objects(self.law, keep_wrapper=False)}

    def ask(self, method: str, *arguments: Any) -> Any:
        """By the name that the method has in a frozen distribution."""
        with _quietly():
            return getattr(self.law, method if is_frozen(self.law) else NEWER_NAMES.get(method, method))(*arguments)

    def __call__(self, z: Array) -> Array:
        x = np.full(z.shape, np.nan)
        for side, on_side in ((-1, z < 0), (1, z >= 0)):
            depth = np.minimum(side * z, Z_LIMIT)
            near = on_side & (depth <= START)
            far = on_side & (depth > START)
            if near.any():
                x[near] = self.own(side, depth[near])
            if far.any():
                x[far] = self._tails[side](depth[far])
        return x

    def own(self, side: int, depth: Array) -> Array:
        """scipy's quantile, at the standard normal value ``side * depth``."""
        return self.ask("isf" if side > 0 else "ppf", probability(depth))

    def _log_density(self, x: Array) -> Array:
        try:
            return self.ask("logpdf", x)
        except (ArithmeticError, ValueError):  # some raise where they overflow: find the points at fault
            parts = np.array_split(x.ravel(), 2)
            return np.concatenate([self._log_density(p) if x.size > 1 else p * np.nan for p in parts]).reshape(x.shape)

    @cached_property
    def _tails(self) -> dict[int, Callable[[Array], Array]]:
        median = float(self.ask("median"))
        tails: dict[int, Callable[[Array], Array]] = {}
        for side, bound in zip((-1, 1), self.ask("support")):
            with _quietly():
                tail = Tail(self._log_density, median, float(self.own(side, np.array(START))), float(bound))
                is_whole = tail.is_sound and not self._has_more_beyond(tail, side)
            tails[side] = tail if is_whole else _AsFarAsItHolds(self, side)
        return tails

    def _has_more_beyond(self, tail: Tail, side: int) -> bool:
        """Whether rare values lie past a gap, at which the tail's integral took the density to have ended."""
        end = tail(np.array([Z_LIMIT]))
        try:
            left_out = float(self.ask("sf" if side > 0 else "cdf", end)[0])
            if not left_out > LEAST_LEFT_OUT:
                return False
            # That may be only the error of scipy's integral, so the density must show the values too.
            middle = self.ask("isf" if side > 0 else "ppf", np.array([left_out / 2]))
            distance = side * (middle - end)[0]
            return bool(distance * np.exp(self._log_density(middle)[0]) > left_out / SPREAD_OUT)
        except (ArithmeticError, ValueError, RuntimeError):
            return False


class _AsFarAsItHolds:
    """For a density with gaps, or one that is periodic: scipy's quantiles, up to where its own cdf disowns them."""

    def __init__(self, quantiles: Quantiles, side: int) -> None:
        self._quantiles = quantiles
        self._side = side
        self._end = START
        while self._end < Z_LIMIT and self._holds(self._end + 0.5):
            self._end += 0.5

    def _holds(self, depth: float) -> bool:
        try:
            x = self._quantiles.own(self._side, np.array(depth))
            return bool(abs(self._quantiles.ask("sf" if self._side > 0 else "cdf", x) / probability(depth) - 1) < 1e-3)
        except (ArithmeticError, ValueError, RuntimeError):
            return False

    def __call__(self, depth: Array) -> Array:
        distinct, places = np.unique(np.minimum(depth, self._end), return_inverse=True)  # each may cost a root search
        return self._quantiles.own(self._side, distinct)[places]
