"""The collapse LP of a frame, with cutting planes for hinges inside spans."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from limitanalysis.errors import UnstableError
from limitanalysis.plastic.conditions.checks import Checks
from limitanalysis.plastic.conditions.sites import both_sides
from limitanalysis.plastic.conditions.spans import Peaks
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from reliability.arrays import Array

from .solver import Solver
from .standard_form import StandardForm
from .working_set import ALWAYS, FIRST_PLANES, WorkingSetSolver

MAX_ROUNDS = 300  # of cuts; the bounds of a collapse show it if they did not suffice
MANY_PLANES = 80  # checks for each member: past this, it is quicker to leave out those that do not bind
PLACING_ROUNDS = 2  # a cut at the peak squares the error in a hinge's position, so these leave next to none
PEAK_TOLERANCE = 1e-11  # of the limit
SOLVER_SLACK = 1.5e-10  # in the LP's units, a little over its feasibility tolerance
NEGLIGIBLE_LOAD = 1e-9  # of the largest: beside the solver's tolerances, such an entry only upsets its ratio test


class Aim(Enum):
    """How closely hinges inside spans are placed."""

    STATIONS = auto()  # they stay on stations
    VERDICT = auto()  # until it is known on which side of one the factor lies
    PLACES = auto()  # a few rounds, which place the hinges but leave the stresses elsewhere unchecked
    EXACT = auto()


class Problem(NamedTuple):
    strengths: Array
    scaled: Array
    fixed: Array
    counts: Array  # which spans do


@dataclass(frozen=True, eq=False)
class Vertex:
    """A mechanism, with a basis of the standard form that gives it unless cuts took part."""

    mechanism: Mechanism
    basis: Array | None


def _solver_for(form: StandardForm) -> Solver | WorkingSetSolver:
    checks = form.statics.checks
    if len(checks) <= MANY_PLANES * form.statics.dofs.members:
        return Solver(form.A_transposed)
    _, section, planes = np.unique(checks.member + checks.t / 2, return_inverse=True, return_counts=True)
    optional = (planes[section] > FIRST_PLANES) & (form.column >= form.stresses)
    sections = np.full(form.rows, ALWAYS)
    sections[form.column[optional] - form.stresses] = section[optional]
    return WorkingSetSolver(form.A, sections) if optional.any() else Solver(form.A_transposed)


class Program:
    """`solve` finds a load factor; `stresses` and `vertex` then describe that solution."""

    def __init__(self, form: StandardForm) -> None:
        self.form = form
        self.statics = form.statics
        self.solves = 0
        self.solver = _solver_for(form)
        self._load_scale = 1.0
        self._cuts: Checks | None = None
        self._dependent = np.zeros(form.equations, bool)

    def solve(
        self,
        strengths: Array,
        scaled: Array,
        fixed: Array | None = None,
        *,
        aim: Aim = Aim.STATIONS,
        locked: Array | None = None,
        boost: Array | None = None,
        bulging: Array | None = None,
    ) -> float:
        """The greatest factor on the ``scaled`` amplitudes; infinite if no mechanism stops them.

        ``locked`` marks the sides that cannot yield, and ``boost`` multiplies each check's limits. The spans that
        count are those ``bulging``: by default, under the scaled or under the fixed loads.
        """
        statics = self.statics
        self._cuts = None
        self.solves += 1
        if bulging is None:
            bulging = statics.bulging(scaled) if fixed is None else statics.bulging(scaled, fixed)
        limits = statics.limits(strengths, bulging)
        if locked is not None:
            limits[both_sides(locked, statics.checks.side)] = np.inf
            bulging = bulging & ~locked[statics.spans.checks.side]
        if boost is not None:
            limits = np.where(np.isinf(boost), np.inf, limits * np.minimum(boost, 1e30))
        if not self._pose(limits, scaled, fixed):
            return np.inf
        factor = self._run()
        if aim is Aim.STATIONS or factor == np.inf or not bulging.any():
            return factor
        return self._cut(factor, Problem(strengths, scaled, 0 * scaled if fixed is None else fixed, bulging), aim)

    def _pose(self, limits: Array, scaled: Array, fixed: Array | None) -> bool:
        form = self.form
        n = self.form.stresses
        load = form.B @ scaled
        if not load.any():
            return False
        self._load_scale = float(np.abs(load).max())
        load /= self._load_scale
        load[np.abs(load) < NEGLIGIBLE_LOAD] = 0
        bounds = form.bounds(limits)
        if fixed is not None:
            bounds[:, n:] += form.B @ fixed
        self.solver.pose(load, bounds)
        return True

    def _run(self) -> float:
        return max(0.0, self.solver.run() / self._load_scale)

    def _cut(self, factor: float, problem: Problem, aim: Aim) -> float:
        """Check each span at its peak, and solve again, until none exceeds its strength."""
        spans = self.statics.spans
        sharpen = aim is Aim.EXACT
        slack = SOLVER_SLACK * self.form.unit / self.form.levers(spans.checks)
        for _ in range(PLACING_ROUNDS if aim is Aim.PLACES else MAX_ROUNDS):
            if aim is Aim.VERDICT and factor < 1:
                break
            loads = problem.fixed + factor * problem.scaled
            stresses = self.stresses()
            peaks = spans.peaks(problem.strengths, loads, stresses)
            over = problem.counts & (peaks.excess > PEAK_TOLERANCE * peaks.limit + slack)
            if aim is Aim.VERDICT and over.any():  # the field, scaled down to the full loads, may fit already
                excess = spans.peaks(factor * problem.strengths, loads, stresses).excess
                if (excess <= slack)[problem.counts].all():
                    break
            if not over.any() and sharpen and self._cuts is not None:
                # The factor is flat in a hinge's position, so one cut at the peak replaces those near it.
                over = self._relax_hinged_cuts(problem.counts & (peaks.excess > -1e-7 * peaks.limit))
                sharpen = False
            if not over.any():
                break
            self._add_cuts(np.flatnonzero(over), peaks, problem)
            factor = self._run()
        return factor

    def _relax_hinged_cuts(self, at_limit: Array) -> Array:
        assert self._cuts is not None
        spans = self.statics.spans.row_of(self._cuts)
        flowing = np.abs(self.solver.duals()[self.form.rows :]) > 1e-12
        hinged = at_limit & np.isin(np.arange(len(at_limit)), spans[flowing])
        self.solver.relax_added_rows(np.flatnonzero(hinged[spans]))
        return hinged

    def _add_cuts(self, rows: Array, peaks: Peaks, problem: Problem) -> None:
        form = self.form
        statics = self.statics
        cuts = statics.spans.checks[rows].at(peaks.t[rows])
        scale = form.levers(cuts) / form.unit
        columns, values = cuts.stress_entries(statics.dofs)
        load, held = (statics.spans.load_values(part, rows, cuts.t) for part in (problem.scaled, problem.fixed))
        self.solver.add_rows(
            columns,
            values * scale[:, None] * form.stress_scale[columns],
            load * scale / self._load_scale,
            (peaks.limit[rows] - held) * scale,
        )
        self._cuts = cuts if self._cuts is None else self._cuts + cuts

    def stresses(self) -> Array:
        return self.solver.values() * self.form.stress_scale

    def vertex(self) -> Vertex:
        """The mechanism of the last solution. Raises `UnstableError` if it needs no hinge."""
        form = self.form
        basis = self.solver.basis()
        held = form.held_equations(basis)
        held = held[~self._dependent[basis[held] - form.stresses]]
        u = form.purify(self.solver.duals(), basis, held, self.solver.inverse_row, self._deformations)
        self._dependent[:] = False
        self._dependent[basis[form.held_equations(basis)] - form.stresses] = True
        mechanism = form.mechanism(u, self._deformations(u), self._cuts)
        if not len(mechanism.rates):
            raise UnstableError(self._free_nodes(mechanism))
        return Vertex(mechanism, basis if self._cuts is None else None)

    def dependent_equations(self) -> Array:
        """After a `vertex`: the equations that follow from the others, one for each motion that needs no hinge."""
        return np.flatnonzero(self._dependent)

    def _deformations(self, u: Array) -> Array:
        form = self.form
        d = form.deformations(u[..., : form.rows])
        if self._cuts is None:
            return d
        flow = u[..., form.rows :]
        columns, values = self._cuts.stress_entries(self.statics.dofs)
        values = values * form.stress_scale[columns] * form.levers(self._cuts)[:, None] / form.unit
        np.add.at(d, (..., columns), flow[..., None] * values)  # type: ignore[arg-type]
        return np.concatenate([d, -flow], axis=-1)

    def _free_nodes(self, found: Mechanism) -> list[str]:
        """The nodes that the part of the load which no stresses can balance would move."""
        from scipy.sparse.linalg import lsmr

        form = self.form
        geometry = self.statics.geometry
        translation = self.statics.dofs.is_translation
        matrix = form.A[: form.equations]
        load = self.solver.load[: form.equations]
        fit, stop = lsmr(matrix, load, atol=1e-15, btol=1e-15, conlim=1e14, maxiter=20 * form.stresses)[:2]
        rest = load - matrix @ fit
        out_of_iterations = stop == 7
        usable = not out_of_iterations and np.abs(rest).max() > 1e-7
        motion = rest * form.row_scale[: form.equations] if usable else found.motion
        moves = np.abs(geometry.displacements(motion)) / np.where(translation, geometry.size, 1)
        moves = moves > 1e-6 * moves.max()
        moving = moves[:, translation].any(axis=1) if moves[:, translation].any() else moves.any(axis=1)
        return [geometry.nodes[k] for k in np.flatnonzero(moving)]
