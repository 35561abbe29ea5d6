"""The hand method: a frame's independent mechanisms, and their sums in which a hinge closes."""

from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import scipy

from frames import ModelError
from limitanalysis.assembly.dofs import AXIAL
from limitanalysis.plastic.conditions.checks import Checks
from limitanalysis.plastic.conditions.rules import NONE
from limitanalysis.plastic.lp.standard_form import StandardForm
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from reliability.arrays import Array

MAX_UNKNOWNS = 4000  # the algebra here is dense
TINY = 1e-8


class Freedom(NamedTuple):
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
        self.member, self.t, self.resultant, self.beyond = (np.array(column) for column in zip(*self.sections))
        is_bar = np.array([member.is_bar for member in self.statics.frame.members.values()])
        self._stretches_beam = (self.resultant == AXIAL) & ~is_bar[self.member]
        self._lever = np.where(self.resultant == AXIAL, self.statics.geometry.size, 1.0)

    @cached_property
    def independent(self) -> Array:
        """A basis of the motions, as rows."""
        form = self.form
        t = self.t
        resultant = self.resultant
        plastic = deformation_rows(form, self.member, t, np.eye(form.statics.dofs.resultants)[resultant])
        compatible = scipy.linalg.null_space(np.vstack([plastic, -form.A[: form.equations].toarray()]).T, rcond=1e-10).T
        left, sizes, _ = np.linalg.svd(compatible[:, : self.count], full_matrices=False)
        motions = left[:, sizes > 1e-10].T @ compatible  # without those that need no hinge

        # As by hand: one kink within a span, one translation or one joint's rotation at a time.
        kinks = np.flatnonzero((t % 1 != 0) & (resultant != AXIAL))
        nodal = self.count + np.argsort(~self.statics.geometry.is_translation, kind="stable")
        columns = np.concatenate([kinks, np.flatnonzero(self._stretches_beam), nodal, np.arange(self.count)])
        return self._fewest_hinges(echelon(motions, columns))

    def hinges(self, motion: Array) -> Array:
        return np.abs(motion[..., : self.count]) > TINY * np.abs(motion).max(axis=-1, keepdims=True)

    def sums(self, motion: Array, other: Array) -> Iterator[Array]:
        """The motion plus each multiple of the other that closes a hinge which they share."""
        shared = np.flatnonzero(self.hinges(motion) & self.hinges(other))
        for factor in {float(f"{r:.9g}"): r for r in -motion[shared] / other[shared]}.values():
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
        rigid = self.independent[:, : self.count][:, ~self.hinges(motion)]
        return bool((np.linalg.matrix_rank(rigid, tol=TINY) if rigid.size else 0) == len(self.independent) - 1)

    def mechanism(self, motion: Array) -> Mechanism:
        rows = []
        rates = []
        for k in np.flatnonzero(self.hinges(motion)):
            own = self._checks[self.sections[k]]
            flow = motion[k] * self._lever[k]
            shares = _shares(self.statics.checks[own], self.sections[k].resultant, flow > 0)
            rows += own[shares != 0].tolist()
            rates += (abs(flow) * shares[shares != 0]).tolist()
        nodal = motion[self.count :] * self.form.row_scale[: self.form.equations] * self.form.unit
        return Mechanism.of(self.statics, nodal, self.statics.checks[np.array(rows)], np.array(rates))

    def motion(self, mechanism: Mechanism) -> Array:
        """The inverse of `mechanism`."""
        deformations = np.zeros(self.count)
        for member, t, flows, beyond in zip(*mechanism.sections[:3], mechanism.sections.beyond):
            for resultant in np.flatnonzero(np.abs(flows) > TINY * np.abs(mechanism.sections.flow).max()):
                gaps = np.where((self.member == member) & (self.resultant == resultant), np.abs(self.t - t), np.inf)
                gaps += TINY / 2 * (self.beyond != beyond)  # of two sections at one place, the one on its own side
                if gaps[k := gaps.argmin()] > (1 if resultant == AXIAL else TINY):
                    raise ModelError("only mechanisms whose hinges turn without changing length can be combined")
                deformations[k] += flows[resultant] / self._lever[k]
        return np.append(deformations, mechanism.motion / self.form.row_scale[: self.form.equations] / self.form.unit)


def deformation_rows(form: StandardForm, member: Array, t: Array, flows: Array) -> Array:
    """What each of these flows, at the fraction t of a member, adds to the work partners of the stresses."""
    dofs = form.statics.dofs
    rows = np.zeros((len(member), form.stresses))
    rows[np.arange(len(member))[:, None], dofs.stresses_of(member)] = dofs.reading(flows, t)
    return rows


def _section_checks(form: StandardForm) -> dict[Freedom, Array]:
    checks = form.statics.checks
    segments = form.statics.loading.segments
    middles: dict[int, float] = {}
    for segment, t in zip(checks.segment[checks.station].tolist(), checks.t[checks.station].tolist()):
        middle = segments[segment].mean()
        if abs(t - middle) < abs(middles.get(segment, np.inf) - middle):
            middles[segment] = t
    sections: dict[Freedom, list[int]] = {}
    for row, (member, t, normal) in enumerate(zip(checks.member.tolist(), checks.t.tolist(), checks.normal)):
        if not checks.station[row] or t == middles[checks.segment[row]]:
            read = np.flatnonzero(normal).tolist()
            for resultant in [r for r in read if r != AXIAL] or read:
                sections.setdefault(Freedom(member, t, resultant, bool(checks.beyond[row])), []).append(row)
    return {section: np.array(rows) for section, rows in sections.items()}


def _shares(checks: Checks, resultant: int, positive: bool) -> Array:
    """The flow of each of a section's checks in a unit of this deformation alone; negative at a lower limit."""
    if len(checks) == 1:
        return np.array([1.0 if positive else -1.0]) / checks.normal[0, resultant]
    return least_flow(checks, np.eye(checks.normal.shape[1])[resultant] * (1 if positive else -1))


def least_flow(checks: Checks, flow: Array) -> Array:
    """The rates of a section's checks that make up this flow with the least work."""
    normals = tuple(map(tuple, checks.normal.tolist()))
    return _least_flow(normals, tuple((checks.lower != NONE).tolist()), tuple(flow.tolist()))


@lru_cache(maxsize=4096)
def _least_flow(
    normals: tuple[tuple[float, ...], ...], two_sided: tuple[bool, ...], wanted: tuple[float, ...]
) -> Array:
    planes = np.array(normals)
    bounds = [(0, None)] * len(planes) + [(0, None if both else 0) for both in two_sided]
    best = scipy.optimize.linprog(
        np.ones(len(bounds)), A_eq=np.hstack([planes.T, -planes.T]), b_eq=wanted, bounds=bounds
    )
    if best.x is None:
        raise ModelError("a yield surface here does not allow that deformation of a hinge")
    return np.subtract(*best.x.reshape(2, -1))


def echelon(rows: Array, columns: Array) -> Array:
    """The same space, with each row a unit in one of the first columns that will do, and the others zero there."""
    done = 0
    for column in columns:
        if done == len(rows):
            break
        best = done + int(np.abs(rows[done:, column]).argmax())
        if abs(rows[best, column]) > 1e-7 * np.abs(rows[best]).max():
            rows[[done, best]] = rows[[best, done]]
            pivot = rows[done] / rows[done, column]
            rows -= np.outer(rows[:, column], pivot)
            rows[done] = pivot
            done = done + 1
    rows[np.abs(rows) < TINY * np.abs(rows).max(axis=1, keepdims=True, initial=0)] = 0
    return rows
