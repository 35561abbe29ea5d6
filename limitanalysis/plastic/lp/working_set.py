"""A solver for yield surfaces with hundreds of planes, of which only a few at each section ever bind.

It solves with a working set of the rows, and adds any that the solution violates. What it returns is a solution
of the whole LP, in which the other rows are slack.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import sparse

from reliability.arrays import Array

from .solver import BASIC, OPTIONS, Solver, Start
from .standard_form import LOAD

ALWAYS = -1  # as the section of a row: it is never left out
LEFT_OUT = -1  # as the status of a row in a `Start`
FIRST_PLANES = 8  # of each section: tried when the working set does not stop the loads at all
VIOLATION = OPTIONS["primal_feasibility_tolerance"]


class WorkingSetSolver:
    """It has the methods of `Solver`. ``sections`` numbers the section that each row belongs to."""

    def __init__(self, matrix: sparse.csr_array, sections: Array) -> None:
        self._matrix = matrix
        self._sections = sections
        self.rows, self.columns = matrix.shape
        self.load = np.zeros(self.rows)
        self._bounds = np.zeros((2, self.columns + self.rows))
        self._edits: list[Callable[[Solver], None]] = []  # since the last `pose`: a new inner solver repeats them
        self._build(np.flatnonzero(sections == ALWAYS))

    def _build(self, working: Array) -> None:
        self._working = working
        self._inner = Solver(self._matrix[working].T.tocsr())

    def pose(self, load: Array, bounds: Array) -> None:
        self.load = load
        self._bounds = bounds
        self._edits = []
        self._pose_inner()

    def _pose_inner(self) -> None:
        unknowns = np.append(np.arange(self.columns), self.columns + self._working)
        self._inner.pose(self.load[self._working], self._bounds[:, unknowns])
        for edit in self._edits:
            edit(self._inner)

    def add_rows(self, columns: Array, values: Array, load: Array, upper: Array) -> None:
        self._apply(partial(Solver.add_rows, columns=columns, values=values, load=load, upper=upper))

    def relax_added_rows(self, which: Array) -> None:
        self._apply(partial(Solver.relax_added_rows, which=which))

    def _apply(self, edit: Callable[[Solver], None]) -> None:
        self._edits.append(edit)
        edit(self._inner)

    def run(self) -> float:
        before = self.remember()
        count = FIRST_PLANES
        while True:
            factor = self._inner.run()
            if factor < np.inf:
                needed = self._worst_violated(factor)
            else:
                needed = self._some_limited(count)
                count *= 2
            if not needed.size:
                break
            start = self.remember()
            start.rows[needed] = BASIC
            self.recall(start)
            self._pose_inner()
        if factor == np.inf:  # every row was tried in vain, and would slow down later solves
            self.recall(before)
        return factor

    def _outside(self) -> Array:
        return np.delete(np.arange(self.rows), self._working)

    def _worst_violated(self, factor: float) -> Array:
        """At each section, the row that is furthest past its bounds."""
        values = self._matrix @ self._inner.values() - factor * self.load
        lower, upper = self._bounds[:, self.columns :]
        excess = np.maximum(lower - values, values - upper)
        excess[self._working] = 0
        violated = np.flatnonzero(excess > VIOLATION)
        violated = violated[np.argsort(-excess[violated], kind="stable")]
        _, first_of_section = np.unique(self._sections[violated], return_index=True)
        return violated[first_of_section]

    def _some_limited(self, count: int) -> Array:
        """Up to so many rows of each section, spread over its surface, of those that have a bound."""
        rows = self._outside()
        rows = rows[np.isfinite(self._bounds[:, self.columns + rows]).any(axis=0)]
        rows = np.random.default_rng(0).permutation(rows)
        rows = rows[np.argsort(self._sections[rows], kind="stable")]
        sections = self._sections[rows]
        rank_in_section = np.arange(len(rows)) - np.searchsorted(sections, sections)
        return rows[rank_in_section < count]

    def _whole(self, by_row: Array) -> Array:
        """Spread a vector over the working rows to one over all rows. The added rows follow in both."""
        whole = np.zeros(self.rows)
        whole[self._working] = by_row[: len(self._working)]
        return np.append(whole, by_row[len(self._working) :])

    def values(self) -> Array:
        return self._inner.values()

    def duals(self) -> Array:
        return self._whole(self._inner.duals())

    def inverse_row(self, position: int) -> Array:
        return self._whole(self._inner.inverse_row(position))

    def basis(self) -> Array:
        """The inner solver's unknowns keep their positions, and the slacks of the other rows follow them."""
        inner = self._inner.basis()
        added = self.rows + np.arange(len(inner) - len(self._working))
        numbers = np.append(np.arange(self.columns), self.columns + np.append(self._working, added))
        renumbered = np.where(inner == LOAD, LOAD, numbers[inner])
        return np.append(renumbered, self.columns + self._outside()).astype(np.int32)

    def remember(self) -> Start:
        inner = self._inner.remember()
        rows = np.full(self.rows, LEFT_OUT, np.int8)
        rows[self._working] = inner.rows
        return Start(inner.columns, rows)

    def recall(self, start: Start) -> None:
        self._build(np.flatnonzero(start.rows != LEFT_OUT))
        self._inner.recall(Start(start.columns, start.rows[self._working]))
