"""The hand method: a frame's independent mechanisms, and their sums in which a hinge closes."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import scipy

from frames import ModelError
from limitanalysis.assembly.dofs import AXIAL
from limitanalysis.plastic.conditions.checks import Checks
from limitanalysis.plastic.conditions.rules import NONE
from limitanalysis.plastic.lp.standard_form import LEAST_PIVOT, StandardForm
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from reliability.arrays import Array

MAX_UNKNOWNS = 4000  # the algebra here is dense
TINY = 1e-8  # of a motion's largest part: a smaller one is rounding
SINGULAR = 1e-10  # the matrices are of order one, so a smaller singular value is zero
DIGITS = 9  # multiples that agree to so many figures close the same hinges


class Deformation(NamedTuple):
    """One way in which a section deforms: a rotation, a twist, or a bar's change of length."""

    member: int
    t: float
    resultant: int
    beyond: bool  # it is on the far side of a couple, or of another jump


class Kinematics:
    """A motion is a vector: the deformation of each of the ``sections``, then the movement of the nodes.

    A stretch of spread load has one section, near its middle. Under an interaction rule a hinge only turns.
    """

    def __init__(self, form: StandardForm) -> None:
        self.form = form
        self.statics = form.statics
        self._checks = _section_checks(form)
        self.sections = list(self._checks)
        self.count = len(self.sections)
        if self.count + form.equations > MAX_UNKNOWNS:
            raise ModelError(f"independent mechanisms are found for up to {MAX_UNKNOWNS} unknowns; this frame has more")
        self.member, self.t, self.resultant, self.beyond = map(np.array, zip(*self.sections))
        is_bar = np.array([member.is_bar for member in self.statics.frame.members.values()])
        self._stretches_beam = (self.resultant == AXIAL) & ~is_bar[self.member]
        self._lever = np.where(self.resultant == AXIAL, self.statics.geometry.size, 1.0)

    @cached_property
    def independent(self) -> Array:
        """A basis of the motions, as rows."""
        form = self.form
        # A motion is compatible if its hinges deform each member just as its nodes do.
        by_hinges = deformation_rows(form, self.member, self.t, np.eye(self.statics.dofs.resultants)[self.resultant])
        by_nodes = form.A[: form.equations].toarray()
        compatible = scipy.linalg.null_space(np.vstack([by_hinges, -by_nodes]).T, rcond=SINGULAR).T
        motions = with_hinges(compatible, compatible[:, : self.count])

        # As by hand: one kink within a span, one translation or one joint's rotation at a time.
        kinks = np.flatnonzero((self.t % 1 != 0) & (self.resultant != AXIAL))
        nodal = self.count + np.argsort(~self.statics.geometry.is_translation, kind="stable")
        columns = np.concatenate([kinks, np.flatnonzero(self._stretches_beam), nodal, np.arange(self.count)])
        return self._fewest_hinges(echelon(motions, columns))

    def hinges(self, motion: Array) -> Array:
        """Which sections deform, in one motion or in rows of them."""
        return np.abs(motion[..., : self.count]) > TINY * np.abs(motion).max(axis=-1, keepdims=True)

    def sums(self, motion: Array, other: Array) -> Iterator[Array]:
        """The motion plus each multiple of the other that closes a hinge which they share."""
        shared = np.flatnonzero(self.hinges(motion) & self.hinges(other))
        distinct = {f"{factor:.{DIGITS}g}": factor for factor in -motion[shared] / other[shared]}
        for factor in distinct.values():
            total = motion + factor * other
            total[np.abs(total) < TINY * np.abs(motion).max()] = 0
            if total[: self.count].any():
                yield total

    def _fewest_hinges(self, motions: Array) -> Array:
        """Replace each by its sum with another, for as long as that has fewer hinges."""
        improved = True
        while improved:
            improved = False
            for k in range(len(motions)):
                touching = np.flatnonzero(self.hinges(motions) @ self.hinges(motions[k]))
                sums = [total for j in touching if j != k for total in self.sums(motions[k], motions[j])]
                best = min(sums, key=self._count_hinges, default=motions[k])
                if self._count_hinges(best) < self._count_hinges(motions[k]):
                    motions[k] = best / np.abs(best).max()
                    improved = True
        return motions

    def _count_hinges(self, motion: Array) -> tuple[int, int]:
        """Beams that yield axially count first: a sway that crushed one would be far stronger than the frame's own."""
        hinges = self.hinges(motion)
        return int(hinges[self._stretches_beam].sum()), int(hinges.sum())

    def has_one_freedom(self, motion: Array) -> bool:
        """Whether its hinges allow no other motion."""
        at_rigid_sections = self.independent[:, : self.count][:, ~self.hinges(motion)]
        prevented = np.linalg.matrix_rank(at_rigid_sections, tol=TINY) if at_rigid_sections.size else 0
        return bool(len(self.independent) - prevented == 1)

    def mechanism(self, motion: Array) -> Mechanism:
        """The mechanism of a motion, in which each hinge's deformation is shared among its section's checks."""
        flowing = []
        rates = []
        for k in np.flatnonzero(self.hinges(motion)):
            rows = self._checks[self.sections[k]]
            flow = motion[k] * self._lever[k]
            shares = _shares(self.statics.checks[rows], self.sections[k].resultant, np.sign(flow))
            flowing += rows[shares != 0].tolist()
            rates += (abs(flow) * shares[shares != 0]).tolist()
        nodal = motion[self.count :] * self.form.row_scale[: self.form.equations] * self.form.unit
        return Mechanism.of(self.statics, nodal, self.statics.checks[np.array(flowing)], np.array(rates))

    def motion(self, mechanism: Mechanism) -> Array:
        """The inverse of `mechanism`."""
        hinges = mechanism.sections
        deformations = np.zeros(self.count)
        for member, t, flow, beyond in zip(hinges.member, hinges.t, hinges.flow, hinges.beyond):
            for resultant in np.flatnonzero(np.abs(flow) > TINY * np.abs(hinges.flow).max()):
                gaps = np.where((self.member == member) & (self.resultant == resultant), np.abs(self.t - t), np.inf)
                gaps += TINY / 2 * (self.beyond != beyond)  # of two sections at one place, the one on its own side
                k = gaps.argmin()
                if gaps[k] > (1 if resultant == AXIAL else TINY):  # an extension may be anywhere along its member
                    raise ModelError(
                        "a mechanism can be combined only if its hinges turn without changing length, and each "
                        "hinge under a spread load is where the independent mechanisms have it"
                    )
                deformations[k] += flow[resultant] / self._lever[k]
        nodal = mechanism.motion / self.form.row_scale[: self.form.equations] / self.form.unit
        return np.append(deformations, nodal)


def with_hinges(motions: Array, flows: Array) -> Array:
    """A basis of these motions without those that need no hinge. ``flows`` has the hinges' flows in each."""
    weights, sizes, _ = np.linalg.svd(flows, full_matrices=False)
    return weights[:, sizes > SINGULAR].T @ motions


def deformation_rows(form: StandardForm, member: Array, t: Array, flows: Array) -> Array:
    """What each of these flows, at the fraction t of a member, adds to the work partners of the stresses."""
    dofs = form.statics.dofs
    rows = np.zeros((len(member), form.stresses))
    rows[np.arange(len(member))[:, None], dofs.stresses_of(member)] = dofs.reading(flows, t)
    return rows


def _section_checks(form: StandardForm) -> dict[Deformation, Array]:
    """The rows of the checks that can give each deformation. Of a segment's stations, only the middle one counts."""
    checks = form.statics.checks
    middle_station: dict[int, float] = {}
    for segment, t in zip(checks.segment[checks.station].tolist(), checks.t[checks.station].tolist()):
        middle = form.statics.loading.segments[segment].mean()
        if abs(t - middle) < abs(middle_station.get(segment, np.inf) - middle):
            middle_station[segment] = t
    rows_of = defaultdict(list)
    for row, (member, t, normal) in enumerate(zip(checks.member.tolist(), checks.t.tolist(), checks.normal)):
        if not checks.station[row] or t == middle_station[checks.segment[row]]:
            rotations = [resultant for resultant in np.flatnonzero(normal).tolist() if resultant != AXIAL]
            for resultant in rotations or [AXIAL]:
                rows_of[Deformation(member, t, resultant, bool(checks.beyond[row]))].append(row)
    return {deformation: np.array(rows) for deformation, rows in rows_of.items()}


def _shares(checks: Checks, resultant: int, sign: float) -> Array:
    """The flow of each of a section's checks in a unit of this deformation alone; negative at a lower limit."""
    if len(checks) == 1:
        return sign / checks.normal[:, resultant]
    return least_flow(checks, sign * np.eye(checks.normal.shape[1])[resultant])


def least_flow(checks: Checks, flow: Array) -> Array:
    """The rates of a section's checks that make up this flow with the least work."""
    normals = tuple(map(tuple, checks.normal.tolist()))
    return _least_flow(normals, tuple((checks.lower != NONE).tolist()), tuple(flow.tolist()))


@lru_cache(maxsize=4096)
def _least_flow(
    normals: tuple[tuple[float, ...], ...], two_sided: tuple[bool, ...], wanted: tuple[float, ...]
) -> Array:
    planes = np.array(normals)  # the unknowns are the rates at their upper limits, and then those at their lower
    bounds = [(0, None)] * len(planes) + [(0, None if both else 0) for both in two_sided]
    flows = np.hstack([planes.T, -planes.T])
    best = scipy.optimize.linprog(np.ones(len(bounds)), A_eq=flows, b_eq=wanted, bounds=bounds)
    if best.x is None:
        raise ModelError("a yield surface here does not allow that deformation of a hinge")
    at_upper, at_lower = best.x.reshape(2, -1)
    return at_upper - at_lower


def echelon(rows: Array, columns: Array) -> Array:
    """Gauss-Jordan elimination of the rows, in place, with its pivots in the first of these columns that will do."""
    done = 0
    for column in columns:
        if done == len(rows):
            break
        best = done + int(np.abs(rows[done:, column]).argmax())
        if abs(rows[best, column]) > LEAST_PIVOT * np.abs(rows[best]).max():
            rows[[done, best]] = rows[[best, done]]
            pivot = rows[done] / rows[done, column]
            rows -= np.outer(rows[:, column], pivot)
            rows[done] = pivot
            done += 1
    rows[np.abs(rows) < TINY * np.abs(rows).max(axis=1, keepdims=True, initial=0)] = 0
    return rows
