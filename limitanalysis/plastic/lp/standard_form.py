"""The collapse LP in standard form, and the algebra of its bases.

    W y = load_factor * B a,    lower <= y <= upper

y holds the stresses, then one logical per row. Rows are the equilibrium equations, then the checks that
are not plain bounds on one stress. A dual vector u is a motion, and ``u @ W`` its deformations.
Everything is scaled to be of order one, so that tolerances mean the same in any units.
"""

import copy
from collections.abc import Callable
from typing import Self

import numpy as np
import scipy
from scipy import sparse

from limitanalysis.assembly.dofs import AXIAL
from limitanalysis.assembly.loading import NO_SEGMENT
from limitanalysis.plastic.conditions.checks import Checks
from limitanalysis.plastic.conditions.rules import NONE
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.plastic.statics import Statics
from reliability.arrays import Array

TINY = 1e-9  # of the largest flow: a smaller one is rounding
WIDEST = 1e8  # of the typical strength over the weakest: more would leave the weakest among the solver's tolerances
LEAST_PIVOT = 1e-7
LOAD = -1  # stands for the load factor's column in a basis


def _unit(strengths: Array) -> float:
    """A moment between the weakest strength and the typical one."""
    if not len(strengths):
        return 1.0
    typical = min(np.median(strengths), WIDEST * strengths.min())
    return float(np.sqrt(strengths.min() * typical))


class StandardForm:
    """``column`` is each check's place in y. Rows up to ``equations`` are those of equilibrium."""

    def __init__(self, statics: Statics) -> None:
        self.statics = statics
        geometry = statics.geometry
        checks = statics.checks
        self.equations, self.stresses = statics.H.shape
        in_moments = statics.mean_strengths[checks.upper] * self.levers(checks)
        self.unit = _unit(in_moments)
        self.stress_scale = np.full(self.stresses, self.unit)
        self.stress_scale[statics.dofs.every(AXIAL)] /= geometry.size
        self.check_scale = self.levers(checks) / self.unit

        columns, entries = checks.stress_entries(statics.dofs)
        is_bound = (checks.segment == NO_SEGMENT) & ((entries != 0).sum(axis=1) == 1) & (entries.max(axis=1) == 1)
        is_bound &= ~statics.sites.interacts[statics.sites.hinge_of_side[checks.side]]
        rows = np.flatnonzero(~is_bound)
        self.column = columns[np.arange(len(checks)), entries.argmax(axis=1)]
        self.column[rows] = self.stresses + self.equations + np.arange(len(rows))
        self.row_scale = np.append(
            np.where(geometry.is_translation, geometry.size, 1) / self.unit, self.check_scale[rows]
        )
        self.A = sparse.vstack([statics.H, statics.G[rows]], format="csr") if rows.size else statics.H.copy()
        self.A.data *= self.row_scale.repeat(np.diff(self.A.indptr)) * self.stress_scale[self.A.indices]
        self.B = sparse.vstack([statics.P, -statics.F[rows]], format="csr") if rows.size else statics.P.copy()
        self.B.data *= self.row_scale.repeat(np.diff(self.B.indptr))
        self.A_transposed = self.A.T.tocsr()
        self.rows = self.A.shape[0]
        self._W: sparse.csc_array | None = None

    def under(self, statics: Statics) -> Self:
        """The same LP, whose mechanisms belong to another load combination."""
        twin = copy.copy(self)
        twin.statics = statics
        return twin

    def levers(self, checks: Checks) -> Array:
        """What turns each check into a moment."""
        return np.where(checks.turns == 0, self.statics.geometry.size, 1.0)

    def bounds(self, limits: Array) -> Array:
        """The lower bounds of y in one row and the upper in another, from the checks' limits."""
        bounds = np.zeros((2, self.stresses + self.rows))
        bounds[:, : self.stresses] = [[-np.inf], [np.inf]]
        upper, lower = limits * self.check_scale
        bounds[0, self.column] = -lower
        bounds[1, self.column] = upper
        return bounds

    def held_equations(self, basis: Array) -> Array:
        """The positions in a basis of the equilibrium rows' logicals."""
        return np.flatnonzero((basis >= self.stresses) & (basis < self.stresses + self.equations))

    def deformations(self, u: Array) -> Array:
        """``u @ W`` for a motion or rows of them, without the equilibrium rows' logicals, which cannot yield."""
        d = np.concatenate([(self.A_transposed @ u.T).T, -u], axis=-1)
        d[..., self.stresses : self.stresses + self.equations] = 0
        return d

    def mechanism(self, u: Array, d: Array, cuts: Checks | None = None) -> Mechanism:
        """The mechanism of a motion and its deformations; ``cuts`` are the checks of any further rows."""
        size = max(np.abs(d).max(initial=0), np.abs(u).max() * 1e-2)
        flow = d[self.column]
        open_ = np.flatnonzero(np.abs(flow) > TINY * size)
        yields = self.statics.checks[open_]
        flow = flow[open_]
        if cuts is not None:
            further = d[self.stresses + self.rows :]
            open_ = np.flatnonzero(np.abs(further) > TINY * size)
            yields = yields + cuts[open_]
            flow = np.append(flow, further[open_])
        if not (limited := np.where(flow > 0, yields.upper, yields.lower) != NONE).all():
            yields = yields[limited]
            flow = flow[limited]
        motion = (u[: self.rows] * self.row_scale)[: self.equations]
        motion[np.abs(u[: self.equations]) < 1e-13 * size] = 0
        return Mechanism.of(self.statics, motion, yields, flow * self.levers(yields) / self.unit)

    def purify(
        self,
        u: Array,
        basis: Array,
        held: Array,
        inverse_row: Callable[[int], Array],
        deformations: Callable[[Array], Array],
    ) -> Array:
        """Pivot the equilibrium rows' logicals at ``held`` out of a basis, in place, and return the new motion.

        While one is basic its displacement is held at zero for no physical reason, and the motion can be
        a blend of tied mechanisms. Those that stay belong to equations that depend on the others.
        """
        if not held.size:
            return u
        moves = np.array([inverse_row(int(position)) for position in held])
        changes = deformations(moves)
        d = deformations(u)
        for k, position in enumerate(held):
            change = changes[k]
            touched = np.flatnonzero(np.abs(change) > LEAST_PIVOT * max(1.0, np.abs(moves[k]).max()))
            if not touched.size:
                continue
            rigid = touched[np.abs(d[touched]) <= TINY * np.abs(d).max()]
            if rigid.size:
                entering = rigid[np.abs(change[rigid]).argmax()]
            else:
                entering = touched[np.abs(d[touched] / change[touched]).argmin()]
                step = d[entering] / change[entering]
                u = u - step * moves[k]
                d = d - step * change
            basis[position] = entering
            later = k + 1 + np.flatnonzero(changes[k + 1 :, entering])
            factors = changes[later, entering, None] / change[entering]
            moves[later] -= factors * moves[k]
            changes[later] -= factors * change
        return u

    def inverse_rows(self, basis: Array, load: Array) -> Callable[[Array], Array] | None:
        """A solver for rows of the basis inverse: the motions that open one basic column each."""
        if self._W is None:
            self._W = sparse.hstack([self.A, -sparse.eye_array(self.rows)], format="csc")
        position = int(np.flatnonzero(basis == LOAD)[0])
        blocks = [self._W[:, basis[:position]], sparse.csc_array(load[:, None]), self._W[:, basis[position + 1 :]]]
        try:
            factor = scipy.sparse.linalg.splu(sparse.hstack(blocks, format="csc"))
        except RuntimeError:  # this load does no work on the basis's mechanism
            return None

        def solve(positions: Array) -> Array:
            units = np.zeros((self.rows, len(positions)), order="F")
            units[positions, np.arange(len(positions))] = 1
            return factor.solve(units, trans="T").T

        return solve
