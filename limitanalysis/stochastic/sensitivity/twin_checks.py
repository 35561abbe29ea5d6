"""Yield checks that are one and the same condition, such as the two ends at a corner, or bars in series.

Two checks are twins if they use the same part of their strengths in every stress field that is in equilibrium,
whatever the variables are. A few random fields tell that. A hinge in one could as well form in the other.
"""

import numpy as np
import scipy

from limitanalysis.criteria.collapse.plastic_collapse import PlasticCollapse
from limitanalysis.plastic.conditions.checks import Checks
from limitanalysis.plastic.conditions.rules import NONE
from reliability.arrays import Array
from reliability.variables.space import Space

PROBES = 3  # random fields: too many for two checks to agree in all by chance
SPREAD = 0.3  # of the random points, in standard deviations: near the medians every strength is positive
SAME_USE = 1e-7  # relative: well above the rounding of the fields
FULLY_CORRELATED = 1 - 1e-8  # one, but for rounding

Members = frozenset[int]  # by their numbers


def members_of_strengths(case: PlasticCollapse) -> Array:
    return np.array([strength.member for strength in case.statics.strengths])


def may_tie(case: PlasticCollapse) -> Array:
    """Which members could pass work to another. One whose strengths each have a variable of their own cannot."""
    space = case.randomness.space
    member_of = members_of_strengths(case)
    entries = case.randomness.strengths[:, 1:].tocoo()  # the first column holds the constants
    variables, _ = np.unique([entries.col, member_of[entries.row]], axis=1)  # each once for every member that has it
    in_one_member = np.bincount(variables, minlength=space.size) == 1
    is_private = in_one_member & (space.stds > 0) & ~case.randomness.acting & ~_moves_with_another(space)
    has_private = np.bincount(entries.row, is_private[entries.col], len(member_of)) > 0
    return np.bincount(member_of, ~has_private, len(case.statics.frame.members)) > 0


def _moves_with_another(space: Space) -> Array:
    """Two variables that are fully correlated are as good as one."""
    if space.pearson is None:
        return np.zeros(space.size, bool)
    return np.asarray((np.abs(space.pearson) > FULLY_CORRELATED).sum(axis=1) > 1)


class TwinChecks:
    """Of a case that has a check at every member end."""

    def __init__(self, case: PlasticCollapse) -> None:
        self._statics = case.statics
        rng = np.random.default_rng(0)
        space = case.randomness.space
        points = space.physical(SPREAD * rng.standard_normal((PROBES, space.size)))
        self._strengths, self._loads = case.randomness.at(points)
        self._stresses = _random_fields(case, self._loads, rng)
        sides = case.statics.checks.both_ways()
        sides = sides[sides.upper != NONE]
        self._member_of_side = sides.member
        self._tree = scipy.spatial.KDTree(self._uses(sides))

    def _uses(self, checks: Checks) -> Array:
        """The part of its upper limit that each check uses, with a column for each field."""
        statics = self._statics
        values = checks.on_stresses(statics.dofs) @ self._stresses + checks.on_loads(statics.loading) @ self._loads
        limits = checks.on_strengths(len(statics.strengths)) @ self._strengths
        return np.divide(values, limits, out=np.zeros_like(values), where=limits > 0)

    def members_of(self, yields: Checks) -> list[Members]:
        """For each of these, the members in which its hinge can form."""
        uses = self._uses(yields)
        twins = self._tree.query_ball_point(uses, SAME_USE * np.linalg.norm(uses, axis=1))
        pairs = zip(yields.member.tolist(), twins)
        return [frozenset([member, *self._member_of_side[sides].tolist()]) for member, sides in pairs]


def _random_fields(case: PlasticCollapse, loads: Array, rng: np.random.Generator) -> Array:
    """Stresses in equilibrium with each column of the loads, and otherwise random."""
    form = case.form
    equations = np.delete(np.arange(form.equations), case.dependent)
    matrix = form.A[equations]
    stresses = rng.standard_normal((form.stresses, PROBES))
    if equations.size:
        normal = scipy.sparse.linalg.splu((matrix @ matrix.T).tocsc())
        for _ in range(2):  # the second round takes out the rounding of the first
            unbalanced = form.B[equations] @ loads - matrix @ stresses
            stresses += matrix.T @ normal.solve(unbalanced)
    return np.asarray(stresses * form.stress_scale[:, None])
