"""The primal simplex method on a dense tableau, from a frame without stress to its collapse."""

from collections import deque

import numpy as np

from limitanalysis.errors import SolverError
from reliability.arrays import Array

KEPT = 40  # a long path's last mechanisms: the earlier ones are far from the optimum
ROUNDING = 1e-9  # the tableau is scaled to be of order one, so a smaller entry or difference is zero
FILL_IN = 1e-13  # a row with a smaller entry in the pivot column needs no elimination
SOUND_PIVOT = 1e-5  # of the largest entry in its row: a smaller pivot would magnify rounding until it passes for hinges
STALLED = 50  # exchanges without a rise in the load factor: from there Bland's rule, which cannot cycle, takes over
MAX_EXCHANGES = 50  # for each check; a path needs about one


class Tableau:
    """The equations ``flows @ stresses = load factor * work``, solved for the stresses of the checks in ``basis``.

    The load factor is the last unknown. While it rises it has a row of its own, which keeps the pivots large.
    ``limits`` has the upper limits in one row and the lower in another, all positive.
    """

    def __init__(self, flows: Array, work: Array, basis: Array, limits: Array) -> None:
        self._entries = np.column_stack([flows, -work])
        self._basis = basis.copy()
        self._load = flows.shape[1]  # the number of the load factor among the unknowns
        upper, lower = limits
        self._upper = np.append(upper, np.inf)
        self._lower = -np.append(lower, np.inf)
        self._values = np.zeros(self._load + 1)
        self._last_yielded = self._load

    def raise_load(self) -> Array:
        """Returns the flows of the last mechanisms that stopped the load factor; the very last is the collapse."""
        path: deque[Array] = deque(maxlen=KEPT)
        entering = self._load
        sense = 1.0
        idle = 0
        for _ in range(MAX_EXCHANGES * len(self._values)):
            step = self._move(entering, sense)
            if step == np.inf:  # these loads collapse nothing
                break
            idle = idle + 1 if step < ROUNDING else 0
            flow = self._stopping_flow()
            if self._last_yielded != entering:  # the basis has changed
                path.append(flow)
            gains = self._gains(flow)
            if not gains.any():  # every hinge of this mechanism has yielded
                break
            candidates = np.flatnonzero(gains) if idle > STALLED else _largest(gains)
            entering = int(candidates[0])
            sense = np.sign(flow[entering])
        else:
            raise SolverError("the compact procedure did not reach a collapse; use the full search")
        return np.reshape(path, (-1, self._load))

    def final_basis(self) -> Array:
        """The load factor gives its row back to the check that yielded last, so that every row is a mechanism."""
        if self._load not in self._basis:
            return self._basis
        size = np.abs(self._stopping_flow())
        is_sound = size[self._last_yielded] > SOUND_PIVOT * size.max()
        check = self._last_yielded if is_sound else _largest(size)[0]
        return np.where(self._basis == self._load, check, self._basis)

    def _move(self, entering: int, sense: float) -> float:
        """Change one unknown until a stress reaches its limit, and exchange the two. Returns how far it went."""
        unknowns = np.append(self._basis, entering)
        rates = sense * np.append(-self._entries[:, entering], 1.0)
        rates[np.abs(rates) < ROUNDING] = 0
        bounds = np.where(rates > 0, self._upper[unknowns], self._lower[unknowns])
        steps = np.divide(bounds - self._values[unknowns], rates, out=np.full(len(rates), np.inf), where=rates != 0)
        steps = steps.clip(0)
        step = float(steps.min())
        if step == np.inf:
            return step
        self._values[unknowns] += step * rates
        # Of the unknowns that reach a limit first, take the lowest-numbered that makes a sound pivot.
        blocked = _largest(-steps)
        blocked = blocked[np.abs(rates[blocked]) >= SOUND_PIVOT * np.abs(rates[blocked]).max()]
        row = blocked[unknowns[blocked].argmin()]
        self._last_yielded = unknowns[row]
        if self._last_yielded != entering:
            self._pivot(row, entering)
        return step

    def _pivot(self, row: int, column: int) -> None:
        entries = self._entries
        pivot_row = entries[row] / entries[row, column]
        touched = np.flatnonzero(np.abs(entries[:, column]) > FILL_IN)
        entries[touched] -= np.outer(entries[touched, column], pivot_row)
        entries[row] = pivot_row
        self._basis[row] = column

    def _stopping_flow(self) -> Array:
        """The load factor's row: it equals ``flow @ stresses``."""
        row = np.flatnonzero(self._basis == self._load)[0]
        return -self._entries[row, :-1]

    def _gains(self, flow: Array) -> Array:
        """How fast each stress would raise the load factor; zero if it is at the limit towards which it flows."""
        room = np.where(flow > 0, (self._upper - self._values)[:-1], (self._values - self._lower)[:-1])
        can_help = (room > ROUNDING) & (np.abs(flow) > ROUNDING * np.abs(flow).max())
        return np.abs(flow) * can_help


def _largest(values: Array) -> Array:
    """The positions of all that tie for the largest. Left to rounding, the path would depend on the processor."""
    return np.flatnonzero(values >= values.max() - ROUNDING * max(abs(values.max()), 1.0))
