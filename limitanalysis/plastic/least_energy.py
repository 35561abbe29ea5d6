"""Of the admissible stress fields at collapse, the one of least complementary energy.

By the principle of Haar and von Karman, an elastic-plastic frame reaches that field if none of its hinges closes
on the way. It differs from the LP's field by a self-stress, which a quadratic program finds.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy
from scipy import sparse

from limitanalysis.elastic.flexibility import Flexibility, stiffnesses
from limitanalysis.elastic.solver import MAX_DENSE
from limitanalysis.errors import SolverError
from reliability.arrays import Array

from .conditions.checks import Checks
from .lp.standard_form import StandardForm
from .statics import Statics

MAX_ROUNDS = 60  # of adding the checks that the last field violates
EXCESS = 2e-9  # of a limit: a smaller violation is the solver's rounding
NO_STRENGTH = 0.05  # of the LP's unit: stands in for a smaller limit there, such as that of a slack rod
ACCURACY = 1e-11  # asked of the solver
PER_MEMBER = 12  # violated checks that join in each round; a yield surface can have hundreds
FAN = np.linspace(-0.6, 0.6, 7)  # checks around a span's peak, in units of the root of its excess, which pin it quickly
AT_BREAK = 1e-7  # of a member's length: a hinge this near to the end of its stretch is at that end
DEPENDENT = 1e-9  # of the largest singular value: a smaller one comes from equations that depend on each other
REGULAR = 1e-11  # on the diagonal, for the same in a large frame; a few rounds of refinement take it out again
REFINEMENTS = 4
FIXED = 1e-6  # of a stress of order one: a self-stress that changes it by less does so by rounding


@dataclass(frozen=True, eq=False)
class OpenField:
    """The LP's ``stresses`` at collapse, and the choice among those that its ``hinges`` leave open."""

    form: StandardForm
    stresses: Array
    loads: Array
    hinges: Checks

    @cached_property
    def chosen(self) -> Array | None:
        """None if the solver fails. It is worked out on first use, as many callers want the load factor alone."""
        try:
            return _SelfStress(self.form, self.stresses, self.loads, self.hinges).least_energy()
        except SolverError:
            return None

    @property
    def best(self) -> Array:
        return self.stresses if self.chosen is None else self.chosen


def determined(statics: Statics, hinges: Checks) -> Array:
    """Which stresses no self-stress can change while these checks stay at yield.

    A random vector has a part along every such self-stress, so one projection shows them all.
    """
    form = StandardForm(statics)
    matrix = sparse.vstack([form.A[: form.equations], _scaled_rows(form, hinges)], format="csr")
    free = np.random.default_rng(0).uniform(1, 2, form.stresses)
    if form.stresses <= MAX_DENSE:
        free -= np.linalg.lstsq(matrix.toarray(), matrix @ free, rcond=DEPENDENT)[0]
    else:
        factor = scipy.sparse.linalg.splu((matrix @ matrix.T + REGULAR * sparse.eye_array(matrix.shape[0])).tocsc())
        for _ in range(REFINEMENTS):
            free -= matrix.T @ factor.solve(matrix @ free)
    return np.abs(free) < FIXED


def _scaled_rows(form: StandardForm, checks: Checks) -> sparse.csr_array:
    """What these checks read of the stresses, in the LP's units."""
    on_stresses = checks.on_stresses(form.statics.dofs) @ sparse.diags_array(form.stress_scale)
    return sparse.diags_array(form.scales(checks)) @ on_stresses


class _SelfStress:
    """The unknown is the change to the first field, in the LP's units. No change at all is always feasible."""

    def __init__(self, form: StandardForm, stresses: Array, loads: Array, hinges: Checks) -> None:
        self._form = form
        self._statics = form.statics
        self._first = stresses
        self._loads = loads
        self._free = form.statics.loading.cubics(loads)
        flexibility = Flexibility(form.statics, stiffnesses(form.statics))
        scale = sparse.diags_array(form.stress_scale)
        quadratic = scale @ flexibility.matrix @ scale
        typical = np.exp(np.log(quadratic.diagonal()).mean())
        self._quadratic = sparse.triu(quadratic / typical, format="csc")
        self._linear = scale @ (flexibility.matrix @ stresses + flexibility.load_deformations(loads)) / typical
        self._equalities = sparse.vstack([form.A[: form.equations], _scaled_rows(form, self._held(hinges))])

    def least_energy(self) -> Array:
        """Solve, add the checks that the field violates, and solve again until it violates none."""
        statics = self._statics
        bulging = statics.bulging(self._loads)
        limited = statics.checks.both_ways()[np.isfinite(statics.limits(statics.mean_strengths, bulging)).ravel()]
        binding = limited[:0]
        for _ in range(MAX_ROUNDS):
            field = self._solve(binding)
            violated = self._violated(limited, field) + self._past_peaks(bulging, field)
            if not len(violated):
                return field
            binding += violated
        raise SolverError(f"it did not settle in {MAX_ROUNDS} rounds")

    def _held(self, hinges: Checks) -> Checks:
        """The hinges stay at yield. One at a smooth peak must stay the peak, which fixes its span's whole diagram."""
        inner = hinges[hinges.station]
        first, last = self._statics.loading.segments[inner.segment].T
        inner = inner[(inner.t > first + AT_BREAK) & (inner.t < last - AT_BREAK)]
        return hinges + inner.at(np.where(inner.t < 0.5, 1.0, 0.0))

    def _limits(self, checks: Checks) -> Array:
        return checks.limits(self._statics.mean_strengths)[0] * self._form.scales(checks)

    def _values(self, checks: Checks, field: Array) -> Array:
        return checks.values(self._statics.dofs, self._free, field) * self._form.scales(checks)

    def _excess(self, checks: Checks, field: Array) -> Array:
        """As a part of the limit. Where the first field passes a limit by rounding, another may go as far."""
        allowed = np.maximum(self._limits(checks), self._values(checks, self._first))
        return (self._values(checks, field) - allowed) / np.maximum(allowed, NO_STRENGTH)

    def _violated(self, checks: Checks, field: Array) -> Checks:
        """The worst few of each member."""
        excess = self._excess(checks, field)
        rows = np.flatnonzero(excess > EXCESS)
        rows = rows[np.lexsort((-excess[rows], checks.member[rows]))]
        members = checks.member[rows]
        rank_in_member = np.arange(len(rows)) - np.searchsorted(members, members)
        return checks[rows[rank_in_member < PER_MEMBER]]

    def _past_peaks(self, bulging: Array, field: Array) -> Checks:
        """Checks around each span's peak, where that is past its limit."""
        spans = self._statics.spans
        if not len(spans):
            return spans.checks
        peaks = spans.checks.at(spans.peaks(self._statics.mean_strengths, self._loads, field).t)
        peaks = self._violated(peaks[bulging], field)
        spread = np.sqrt(self._excess(peaks, field))
        first, last = self._statics.loading.segments[peaks.segment].T
        places = np.clip(peaks.t + FAN[:, None] * spread, first, last)
        return peaks[np.tile(np.arange(len(peaks)), len(FAN))].at(places.ravel())

    def _solve(self, binding: Checks) -> Array:
        import clarabel

        count = self._equalities.shape[0]
        limits = self._limits(binding)
        room = np.maximum(limits - self._values(binding, self._first), 0)
        room += EXCESS / 4 * np.clip(limits, NO_STRENGTH, 1)  # the solver needs some space inside its limits
        settings = clarabel.DefaultSettings()
        settings.verbose = False
        settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = ACCURACY
        solution = clarabel.DefaultSolver(
            sparse.csc_matrix(self._quadratic),
            self._linear,
            sparse.csc_matrix(sparse.vstack([self._equalities, _scaled_rows(self._form, binding)])),
            np.append(np.zeros(count), room),
            [clarabel.ZeroConeT(count), clarabel.NonnegativeConeT(len(binding))],
            settings,
        ).solve()
        change = np.array(solution.x)
        imbalance = np.abs(self._equalities @ change).max(initial=0)
        if solution.status not in (clarabel.SolverStatus.Solved, clarabel.SolverStatus.AlmostSolved):
            raise SolverError(f"its solver ended with the status {solution.status}")
        if imbalance > EXCESS * max(1.0, np.abs(change).max()):
            raise SolverError("it is out of equilibrium")
        return self._first + change * self._form.stress_scale
