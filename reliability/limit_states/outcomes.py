"""Which samples fail, and what to say of those that a function leaves in doubt."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reliability.arrays import Array

from .states import LimitStates

MOST_UNDEFINED = 0.05  # of the probability
MOST_TIED = 0.01


@dataclass(frozen=True, eq=False)
class Doubts:
    """Of some samples: how many, or what weight, had no value, with one such point; and how many gave exactly zero."""

    undefined: float = 0.0
    point: Array | None = None
    tied: float = 0.0


def margins(states: LimitStates, x: Array, parallel: bool = False) -> Array:
    """The least g of a series system, or the greatest of a parallel one.

    Where an undefined function leaves the verdict open it is minus infinity, which counts as a failure.
    """
    values = states.all(x)
    for k in states.functions:
        zero = values[:, k] == 0
        if zero.any() and not (values[:, k] < 0).any():
            states.refuse_clipped(k, x[zero][0])
    margin = values.max(axis=1) if parallel else values.min(axis=1)
    if (rows := np.flatnonzero(np.isnan(margin))).size:
        rest = (np.fmax if parallel else np.fmin).reduce(values[rows], axis=1)
        margin[rows] = np.where(rest >= 0 if parallel else rest < 0, rest, -np.inf)
    return margin


def doubts_of(states: LimitStates, x: Array, margin: Array, weights: Array | None = None) -> Doubts:
    """Weights default to one."""
    if not states.functions:
        return Doubts()
    weights = np.ones(len(x)) if weights is None else weights
    rows = np.flatnonzero(margin == -np.inf)
    rows = rows[np.isnan(states.all(x[rows])).any(axis=1)]  # a function may return minus infinity itself
    return Doubts(float(weights[rows].sum()), x[rows[0]] if rows.size else None, float(weights[margin == 0].sum()))


def warnings_of(states: LimitStates, doubts: Sequence[Doubts], failed: float) -> tuple[str, ...]:
    """``failed`` is the number or weight of the failures. Raises if much of that is a matter of doubt."""
    undefined = sum(d.undefined for d in doubts)
    tied = sum(d.tied for d in doubts)
    found = []
    if undefined:
        point = next(d.point for d in doubts if d.point is not None)
        share = undefined / failed
        if share > MOST_UNDEFINED:
            advice = f". Such points would be {share:.0%} of the failures: give the function a value there"
            raise states.undefined(point, advice)
        found.append(f"Points with no value count as failures, and are {share:.2g} of pf: {states.undefined(point)}.")
    if tied > MOST_TIED * failed:
        effect = f"weigh {tied / failed:.2g} times as much as the failures" if failed else "are all that came near"
        found.append(f"Samples at which the limit state is exactly zero count as safe. They {effect}.")
    return tuple(found)
