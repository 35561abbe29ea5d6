"""Which samples fail, and the warnings for those at which a function is undefined or exactly zero."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reliability.arrays import Array
from reliability.limit_states.states import LimitStates

MAX_UNDEFINED = 0.05  # of the failures: more is an error
MAX_TIED = 0.01  # of the failures: more gets a warning


@dataclass(frozen=True, eq=False)
class Undecided:
    """The samples that are neither clearly safe nor clearly failing, by number or by weight."""

    undefined: float = 0.0  # those without a value
    point: Array | None = None  # one of those
    tied: float = 0.0  # those that gave exactly zero


def margins(states: LimitStates, x: Array, parallel: bool = False) -> Array:
    """Return the least g of a series system, or the greatest of a parallel one.

    Where an undefined function leaves the outcome open it is minus infinity, which counts as a failure.
    """
    values = states.all(x)
    for k in states.functions:
        zero = values[:, k] == 0
        if zero.any() and not (values[:, k] < 0).any():
            states.refuse_clipped(k, x[zero][0])
    margin = values.max(axis=1) if parallel else values.min(axis=1)
    rows = np.flatnonzero(np.isnan(margin))
    if rows.size:
        of_defined = (np.fmax if parallel else np.fmin).reduce(values[rows], axis=1)
        is_decided = of_defined >= 0 if parallel else of_defined < 0
        margin[rows] = np.where(is_decided, of_defined, -np.inf)
    return margin


def undecided_of(states: LimitStates, x: Array, margin: Array, weights: Array | None = None) -> Undecided:
    """Add up the weights of the undecided samples, or without weights count them."""
    if not states.functions:
        return Undecided()
    weights = np.ones(len(x)) if weights is None else weights
    rows = np.flatnonzero(margin == -np.inf)
    rows = rows[np.isnan(states.all(x[rows])).any(axis=1)]  # a function may return minus infinity itself
    point = x[rows[0]] if rows.size else None
    return Undecided(float(weights[rows].sum()), point, float(weights[margin == 0].sum()))


def warnings_of(states: LimitStates, batches: Sequence[Undecided], failed: float) -> tuple[str, ...]:
    """Warn of undecided samples, or raise if they are many. ``failed`` is the number or weight of the failures."""
    undefined = sum(batch.undefined for batch in batches)
    tied = sum(batch.tied for batch in batches)
    warnings = []
    if undefined:
        point = next(batch.point for batch in batches if batch.point is not None)
        share = undefined / failed
        if share > MAX_UNDEFINED:
            advice = f". Such points would be {share:.0%} of the failures: give the function a value there"
            raise states.undefined(point, advice)
        example = states.undefined(point)
        warnings.append(f"Points with no value count as failures, and are {share:.2g} of pf: {example}.")
    if tied > MAX_TIED * failed:
        effect = f"weigh {tied / failed:.2g} times as much as the failures" if failed else "are all that came near"
        warnings.append(f"Samples at which the limit state is exactly zero count as safe. They {effect}.")
    return tuple(warnings)
