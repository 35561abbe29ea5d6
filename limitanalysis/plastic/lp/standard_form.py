"""The collapse linear program (LP) in standard form, and the algebra of its bases.

By the static theorem, the collapse load factor is the greatest for which some stresses are in equilibrium with the
loads and pass every check (see `statics`). With the matrices A = [H; G] and B = [P; -F], the LP is

    maximise the factor, with    A @ stresses - slacks == factor * B @ amplitudes,    lower <= y <= upper

Here y holds the stresses, and then one *slack* for each row. An equilibrium row's slack is held at zero, and a check's
slack is its value. A check on a single stress needs no row: it is a bound on that stress. Loads that the
factor does not scale only shift the slacks' bounds.

The dual of this LP is the kinematic theorem. The multipliers of the rows are a *motion*. With W = [A, -I], the product
``motion @ W`` holds the *deformation* that goes with each entry of y, and only an entry at its bound can have one.
So one solution gives both the forces at collapse and the mechanism.

A *basis* lists the unknowns that the simplex method solves for, one for each row. They do not deform.
Everything is scaled to be of order one, so that tolerances mean the same in any units.
"""

import copy
from collections.abc import Callable
from functools import cached_property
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

TINY = 1e-9  # of the largest deformation: a smaller one is rounding
AT_REST = 1e-13  # of the largest deformation: a freedom that moves less stands still
LEAST_DEFORMATION = 1e-2  # of the motion: stands for the largest deformation, where rounding is all there is of that
WIDEST = 1e8  # of the typical strength over the weakest: more would leave the weakest among the solver's tolerances
LEAST_PIVOT = 1e-7  # of a motion's size: dividing by a smaller deformation would magnify rounding
LOAD = -1  # stands for the load factor's column in a basis


def _unit(strengths: Array) -> float:
    """A moment between the weakest strength and the typical one."""
    if not len(strengths):
        return 1.0
    typical = min(np.median(strengths), WIDEST * strengths.min())
    return float(np.sqrt(strengths.min() * typical))


class StandardForm:
    """The LP's matrices. ``equations``, ``stresses`` and ``rows`` are counts; ``column`` is each check's place in y.

    Moments are measured in a ``unit``. The LP's stresses times ``stress_scale`` are the frame's; the frame's rows and
    limits times ``row_scale`` and ``check_scale`` are the LP's.
    """

    def __init__(self, statics: Statics) -> None:
        self.statics = statics
        geometry = statics.geometry
        checks = statics.checks
        self.equations, self.stresses = statics.H.shape
        self.unit = _unit(statics.mean_strengths[checks.upper] * self.levers(checks))
        self.stress_scale = np.full(self.stresses, self.unit)
        self.stress_scale[statics.dofs.every(AXIAL)] /= geometry.size
        self.check_scale = self.scales(checks)

        columns, entries = checks.stress_entries(statics.dofs)
        is_one_stress = ((entries != 0).sum(axis=1) == 1) & (entries.max(axis=1) == 1)
        is_bound = is_one_stress & (checks.segment == NO_SEGMENT) & ~statics.sites.on_surface(checks.side)
        rows = np.flatnonzero(~is_bound)
        self.column = columns[np.arange(len(checks)), entries.argmax(axis=1)]
        self.column[rows] = self.stresses + self.equations + np.arange(len(rows))

        equation_scale = np.where(geometry.is_translation, geometry.size, 1) / self.unit
        self.row_scale = np.append(equation_scale, self.check_scale[rows])
        self.A = sparse.vstack([statics.H, statics.G[rows]], format="csr") if rows.size else statics.H.copy()
        self.A.data *= self.row_scale.repeat(np.diff(self.A.indptr)) * self.stress_scale[self.A.indices]
        self.B = sparse.vstack([statics.P, -statics.F[rows]], format="csr") if rows.size else statics.P.copy()
        self.B.data *= self.row_scale.repeat(np.diff(self.B.indptr))
        self.A_transposed = self.A.T.tocsr()
        self.rows = self.A.shape[0]

    @cached_property
    def _W(self) -> sparse.csc_array:
        return sparse.hstack([self.A, -sparse.eye_array(self.rows)], format="csc")

    def under(self, statics: Statics) -> Self:
        """The same LP, whose mechanisms belong to another load combination."""
        form = copy.copy(self)
        form.statics = statics
        return form

    def levers(self, checks: Checks) -> Array:
        """The length that turns each check's value into a moment; one, if it is a moment already."""
        return np.where(checks.turns == 0, self.statics.geometry.size, 1.0)

    def scales(self, checks: Checks) -> Array:
        """The factor that brings each check's value into the LP's units."""
        return self.levers(checks) / self.unit

    def bounds(self, limits: Array) -> Array:
        """The lower bounds of y in one row and the upper in another, from the checks' limits."""
        bounds = np.zeros((2, self.stresses + self.rows))
        bounds[:, : self.stresses] = [[-np.inf], [np.inf]]
        upper, lower = limits * self.check_scale
        bounds[0, self.column] = -lower
        bounds[1, self.column] = upper
        return bounds

    def held_equations(self, basis: Array) -> Array:
        """The positions in a basis of the equilibrium rows' slacks."""
        return np.flatnonzero((basis >= self.stresses) & (basis < self.stresses + self.equations))

    def deformations(self, motion: Array) -> Array:
        """``motion @ W``, for one motion or rows of them, but zero for the equilibrium rows, which cannot yield."""
        deformations = np.concatenate([(self.A_transposed @ motion.T).T, -motion], axis=-1)
        deformations[..., self.stresses : self.stresses + self.equations] = 0
        return deformations

    def mechanism(self, motion: Array, deformations: Array | None = None, cuts: Checks | None = None) -> Mechanism:
        """The mechanism of a motion. With ``cuts``, the checks of further rows, its deformations must be given."""
        if deformations is None:
            deformations = self.deformations(motion)
        size = max(np.abs(deformations).max(initial=0), LEAST_DEFORMATION * np.abs(motion).max())
        yields, flow = _flowing(self.statics.checks, deformations[self.column], size)
        if cuts is not None:
            cuts, cut_flow = _flowing(cuts, deformations[self.stresses + self.rows :], size)
            yields += cuts
            flow = np.append(flow, cut_flow)
        has_limit = np.where(flow > 0, yields.upper, yields.lower) != NONE
        if not has_limit.all():
            yields = yields[has_limit]
            flow = flow[has_limit]
        of_freedoms = motion[: self.equations] * self.row_scale[: self.equations]
        of_freedoms[np.abs(motion[: self.equations]) < AT_REST * size] = 0
        return Mechanism.of(self.statics, of_freedoms, yields, flow * self.levers(yields) / self.unit)

    def inverse_rows(self, basis: Array, load: Array) -> Callable[[Array], Array] | None:
        """A function that gives rows of the basis's inverse: the motions in which one basic unknown deforms."""
        position = int(np.flatnonzero(basis == LOAD)[0])
        blocks = [self._W[:, basis[:position]], sparse.csc_array(load[:, None]), self._W[:, basis[position + 1 :]]]
        try:
            factors = scipy.sparse.linalg.splu(sparse.hstack(blocks, format="csc"))
        except RuntimeError:  # this load does no work on the basis's mechanism
            return None

        def solve(positions: Array) -> Array:
            units = np.zeros((self.rows, len(positions)), order="F")
            units[positions, np.arange(len(positions))] = 1
            return factors.solve(units, trans="T").T

        return solve


def _flowing(checks: Checks, flow: Array, size: float) -> tuple[Checks, Array]:
    """The checks whose flow is more than rounding beside that size, and their flows."""
    rows = np.flatnonzero(np.abs(flow) > TINY * size)
    return checks[rows], flow[rows]


def release_equations(
    motion: Array,
    basis: Array,
    held: Array,
    inverse_row: Callable[[int], Array],
    deformations_of: Callable[[Array], Array],
) -> Array:
    """Pivot the equilibrium rows' slacks at ``held`` out of a basis, in place, and return the new motion.

    While one is basic its displacement is held at zero for no physical reason, and the motion can be
    a blend of tied mechanisms. Those that stay belong to equations that depend on the others.
    """
    if not held.size:
        return motion
    moves = np.array([inverse_row(int(position)) for position in held])  # each frees one such displacement
    changes = deformations_of(moves)
    deformations = deformations_of(motion)
    for k, position in enumerate(held):
        change = changes[k]
        touched = np.flatnonzero(np.abs(change) > LEAST_PIVOT * max(1.0, np.abs(moves[k]).max()))
        if not touched.size:
            continue
        rigid = touched[np.abs(deformations[touched]) <= TINY * np.abs(deformations).max()]
        if rigid.size:  # a section that does not yield holds the displacement anyway
            entering = rigid[np.abs(change[rigid]).argmax()]
        else:  # move until the first hinge closes
            entering = touched[np.abs(deformations[touched] / change[touched]).argmin()]
            step = deformations[entering] / change[entering]
            motion = motion - step * moves[k]
            deformations = deformations - step * change
        basis[position] = entering
        later = k + 1 + np.flatnonzero(changes[k + 1 :, entering])  # these moves must leave that section rigid
        factors = changes[later, entering, None] / change[entering]
        moves[later] -= factors * moves[k]
        changes[later] -= factors * change
    return motion
