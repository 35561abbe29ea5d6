"""The yield conditions under spread loads, along whole stretches rather than at stations."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from limitanalysis.assembly import cubics
from limitanalysis.assembly.dofs import Dofs
from limitanalysis.assembly.loading import Loading
from reliability.arrays import Array

from .checks import Checks
from .rules import NONE


class Peaks(NamedTuple):
    """Where each span comes nearest to its limit, and by how much it exceeds it there."""

    t: Array
    excess: Array
    limit: Array


class Spans:
    """One row, a *span*, for each stretch and each limit of its rule, written as an upper limit.

    Along a row, the value less the limit is a cubic in t. Only the loads curve it, and the row counts only while
    they make it bulge towards its limit: otherwise the stretch's ends govern.

    A row is ``conditional`` beside an end with a strength of its own and no haunch length. That end's check does
    not imply the row, so a hinge there is admissible only while the row bulges.
    """

    def __init__(self, stretches: Checks, checks: Checks, dofs: Dofs, loading: Loading, strengths: int) -> None:
        rows = stretches.both_ways()
        self.checks = rows = rows[rows.upper != NONE]
        self.ranges = loading.segments[rows.segment]
        self.on_member = np.bincount(rows.member, minlength=dofs.members) > 0
        self._segment_count = len(loading.segments)
        self._order = np.argsort(self._keys(rows))
        self._sorted_keys = self._keys(rows)[self._order]
        beside_end = checks[checks.station & checks.at_end]
        self.conditional = np.isin(rows.segment, beside_end.segment) & (rows.bending != 0)
        if len(rows):
            ends = rows.at(np.zeros(len(rows))) + rows.at(np.ones(len(rows)))  # every row at t = 0, then at t = 1
            self.on_stresses = ends.on_stresses(dofs)
            self.on_strengths = ends.on_strengths(strengths)
            self.on_loads = sparse.vstack(rows.load_cubics(loading), format="csr")  # one power after another

    def __len__(self) -> int:
        return len(self.checks)

    def _keys(self, checks: Checks) -> Array:
        """A number that a row shares with its stations."""
        return checks.side * self._segment_count + checks.segment

    def row_of(self, stations: Checks) -> Array:
        """The row that each station's upper limit belongs to; any row, where it has no such limit."""
        places = np.searchsorted(self._sorted_keys, self._keys(stations))
        return self._order[places.clip(max=len(self) - 1)]

    def load_part(self, amplitudes: Array) -> Array:
        """What the loads add to each row's value, as cubics."""
        return (self.on_loads @ amplitudes).reshape(cubics.TERMS, -1).T

    def bulges(self, amplitudes: Array) -> Array:
        """How strongly the loads curve each row towards its limit; zero if they do not."""
        return cubics.bulge(self.load_part(amplitudes), self.ranges)

    def curvatures(self) -> list[sparse.csr_array]:
        """The downward curvature at the first and at the last t of each row, as matrices on the amplitudes."""
        quadratic, cubic = (self.on_loads[power * len(self) : (power + 1) * len(self)] for power in (2, 3))
        return [(-2 * quadratic - sparse.diags_array(6 * t) @ cubic).tocsr() for t in self.ranges.T]

    def excess(self, strengths: Array, amplitudes: Array, stresses: Array) -> Array:
        """The value less the limit, as cubics."""
        cubic = self.load_part(amplitudes)
        at_start, at_end = (self.on_stresses @ stresses - self.on_strengths @ strengths).reshape(2, -1)
        cubic[:, 0] += at_start
        cubic[:, 1] += at_end - at_start
        return cubic

    def peaks(self, strengths: Array, amplitudes: Array, stresses: Array) -> Peaks:
        t, excess = cubics.peaks(self.excess(strengths, amplitudes, stresses), self.ranges)
        at_start, at_end = (self.on_strengths @ strengths).reshape(2, -1)
        return Peaks(t, excess, at_start + t * (at_end - at_start))
