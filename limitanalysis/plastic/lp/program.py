"""Solving the collapse LP of a frame, with cutting planes for the hinges inside spans.

Under a spread load the LP checks only a few stations, so its moment can pass the strength between them. A *cut* is a
further check at the peak of such a moment. The LP is solved again with the cuts, until no peak is too high.
"""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np
import scipy

from limitanalysis.assembly.cubics import evaluate
from limitanalysis.errors import UnstableError
from limitanalysis.plastic.conditions.checks import Checks
from limitanalysis.plastic.conditions.sites import opposite
from limitanalysis.plastic.conditions.spans import Peaks
from limitanalysis.plastic.mechanisms.mechanism import Mechanism, Vertex
from reliability.arrays import Array

from .solver import Solver, unit_load
from .standard_form import StandardForm, release_equations
from .working_set import ALWAYS, FIRST_PLANES, WorkingSetSolver

MAX_ROUNDS = 300  # of cuts; the bounds of a collapse show it if they did not suffice
MANY_PLANES = 80  # checks for each member: past this, it is quicker to leave out those that do not bind
PLACING_ROUNDS = 2  # a cut at the peak squares the error in a hinge's position, so these leave next to none
PEAK_TOLERANCE = 1e-11  # of the limit: a peak that passes it by less needs no cut
SOLVER_ROUNDING = 1.5e-10  # in the LP's units, a little over its feasibility tolerance
AT_LIMIT = 1e-7  # of the limit: a span whose peak comes this near may hold a hinge
LEAST_FLOW = 1e-12  # in the LP's units: a cut with a smaller multiplier does not flow
MAX_BOOST = 1e30  # stands in for an infinite boost, which would turn a limit of zero into NaN
MOVES = 1e-6  # of the largest displacement: a node that moves less stands still

# For the least-squares fit that tells which nodes of an unstable frame move.
FIT_ACCURACY = 1e-15  # of the load: as near as doubles allow, since what the fit leaves over is the answer
FIT_CONDITION = 1e14  # the condition number at which it gives up
FIT_ITERATIONS = 20  # for each stress
OUT_OF_ITERATIONS = 7  # scipy's code for that outcome
UNBALANCED = 1e-7  # of the largest load: a smaller remainder is the fit's rounding


class Aim(Enum):
    """How closely hinges inside spans are placed."""

    STATIONS = auto()  # they stay on stations
    VERDICT = auto()  # until it is clear whether the factor is above or below one
    PLACES = auto()  # a few rounds, which place the hinges but leave the stresses elsewhere unchecked
    EXACT = auto()  # until no peak exceeds its strength


class Problem(NamedTuple):
    """What one solve is about. The load factor multiplies the ``scaled`` amplitudes, and not the ``fixed`` ones."""

    strengths: Array
    scaled: Array
    fixed: Array
    bulging: Array  # which spans count


def _solver_for(form: StandardForm) -> Solver | WorkingSetSolver:
    """The whole LP, unless its yield surfaces have so many planes that a working set of them is quicker."""
    checks = form.statics.checks
    if len(checks) <= MANY_PLANES * form.statics.dofs.members:
        return Solver(form.A_transposed)
    _, section, planes = np.unique(checks.section, return_inverse=True, return_counts=True)
    optional = (planes[section] > FIRST_PLANES) & (form.column >= form.stresses)
    sections = np.full(form.rows, ALWAYS)
    sections[form.column[optional] - form.stresses] = section[optional]
    return WorkingSetSolver(form.A, sections) if optional.any() else Solver(form.A_transposed)


class Program:
    """One frame's LP, ready to be solved many times. After `solve`, `stresses` and `vertex` describe the solution."""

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
        form = self.form
        statics = self.statics
        self._cuts = None
        self.solves += 1
        if bulging is None:
            bulging = statics.bulging(scaled) if fixed is None else statics.bulging(scaled, fixed)
        limits = statics.limits(strengths, bulging)
        if locked is not None:
            sides = statics.checks.side
            limits[locked[[sides, opposite(sides)]]] = np.inf
            bulging = bulging & ~locked[statics.spans.checks.side]
        if boost is not None:
            limits = np.where(np.isinf(boost), np.inf, limits * np.minimum(boost, MAX_BOOST))
        load = form.B @ scaled
        if not load.any():
            return np.inf
        load, self._load_scale = unit_load(load)
        bounds = form.bounds(limits)
        if fixed is not None:
            bounds[:, form.stresses :] += form.B @ fixed
        self.solver.pose(load, bounds)
        factor = self._run()
        if aim is Aim.STATIONS or factor == np.inf or not bulging.any():
            return factor
        fixed = np.zeros_like(scaled) if fixed is None else fixed
        return self._cut(factor, Problem(strengths, scaled, fixed, bulging), aim)

    def _run(self) -> float:
        return max(0.0, self.solver.run() / self._load_scale)

    def _cut(self, factor: float, problem: Problem, aim: Aim) -> float:
        """Check each span at its peak, and solve again, until none exceeds its strength."""
        spans = self.statics.spans
        needs_sharpening = aim is Aim.EXACT
        rounding = SOLVER_ROUNDING * self.form.unit / self.form.levers(spans.checks)
        for _ in range(PLACING_ROUNDS if aim is Aim.PLACES else MAX_ROUNDS):
            if aim is Aim.VERDICT and factor < 1:
                break
            loads = problem.fixed + factor * problem.scaled
            stresses = self.stresses()
            peaks = spans.peaks(problem.strengths, loads, stresses)
            over = problem.bulging & (peaks.excess > PEAK_TOLERANCE * peaks.limit + rounding)
            if aim is Aim.VERDICT and over.any():  # the field, scaled down to the full loads, may fit already
                excess = spans.peaks(factor * problem.strengths, loads, stresses).excess
                if (excess <= rounding)[problem.bulging].all():
                    break
            if not over.any() and needs_sharpening and self._cuts is not None:
                # The factor is flat in a hinge's position, so one cut at the peak replaces those near it.
                over = self._relax_hinged_cuts(problem.bulging & (peaks.excess > -AT_LIMIT * peaks.limit))
                needs_sharpening = False
            if not over.any():
                break
            self._add_cuts(np.flatnonzero(over), peaks, problem)
            factor = self._run()
        return factor

    def _relax_hinged_cuts(self, at_limit: Array) -> Array:
        """Take the limits off the cuts in each of these spans that holds a hinge, and return which spans do."""
        assert self._cuts is not None
        span_of_cut = self.statics.spans.row_of(self._cuts)
        flowing = np.abs(self.solver.duals()[self.form.rows :]) > LEAST_FLOW
        hinged = at_limit & np.isin(np.arange(len(at_limit)), span_of_cut[flowing])
        self.solver.relax_added_rows(np.flatnonzero(hinged[span_of_cut]))
        return hinged

    def _add_cuts(self, rows: Array, peaks: Peaks, problem: Problem) -> None:
        """Add a check at the peak of each of these spans."""
        spans = self.statics.spans
        cuts = spans.checks[rows].at(peaks.t[rows])
        scale = self.form.scales(cuts)
        columns, values = cuts.stress_entries(self.statics.dofs)
        scaled, fixed = (evaluate(spans.load_part(part)[rows], cuts.t) for part in (problem.scaled, problem.fixed))
        self.solver.add_rows(
            columns,
            values * scale[:, None] * self.form.stress_scale[columns],
            load=scaled * scale / self._load_scale,
            upper=(peaks.limit[rows] - fixed) * scale,
        )
        self._cuts = cuts if self._cuts is None else self._cuts + cuts

    def stresses(self) -> Array:
        """The stresses of the last solution, in the frame's units."""
        return self.solver.values() * self.form.stress_scale

    def vertex(self) -> Vertex:
        """The mechanism of the last solution. Raises `UnstableError` if it needs no hinge."""
        form = self.form
        basis = self.solver.basis()
        held = form.held_equations(basis)
        held = held[~self._dependent[basis[held] - form.stresses]]  # those that stayed last time will stay again
        motion = release_equations(self.solver.duals(), basis, held, self.solver.inverse_row, self._deformations)
        self._dependent[:] = False
        self._dependent[basis[form.held_equations(basis)] - form.stresses] = True
        mechanism = form.mechanism(motion, self._deformations(motion), self._cuts)
        if not len(mechanism.rates):
            raise UnstableError(self._free_nodes(mechanism))
        return Vertex(mechanism, basis if self._cuts is None else None)

    def dependent_equations(self) -> Array:
        """After a `vertex`: the equations that follow from the others, one for each motion that needs no hinge."""
        return np.flatnonzero(self._dependent)

    def _deformations(self, motion: Array) -> Array:
        """As `StandardForm.deformations`, with the rows of the cuts too."""
        form = self.form
        deformations = form.deformations(motion[..., : form.rows])
        if self._cuts is None:
            return deformations
        of_cuts = motion[..., form.rows :]
        columns, values = self._cuts.stress_entries(self.statics.dofs)
        values = values * form.stress_scale[columns] * form.levers(self._cuts)[:, None] / form.unit
        np.add.at(deformations, (..., columns), of_cuts[..., None] * values)  # type: ignore[arg-type]
        return np.concatenate([deformations, -of_cuts], axis=-1)

    def _free_nodes(self, mechanism: Mechanism) -> list[str]:
        """The nodes that the part of the load which no stresses can balance would move."""
        form = self.form
        geometry = self.statics.geometry
        matrix = form.A[: form.equations]
        load = self.solver.load[: form.equations]
        iterations = FIT_ITERATIONS * form.stresses
        stresses, outcome, *_ = scipy.sparse.linalg.lsmr(
            matrix, load, atol=FIT_ACCURACY, btol=FIT_ACCURACY, conlim=FIT_CONDITION, maxiter=iterations
        )
        unbalanced = load - matrix @ stresses
        usable = outcome != OUT_OF_ITERATIONS and np.abs(unbalanced).max() > UNBALANCED
        motion = unbalanced * form.row_scale[: form.equations] if usable else mechanism.motion
        is_translation = geometry.dofs.is_translation
        angles = np.abs(geometry.displacements(motion)) / np.where(is_translation, geometry.size, 1)
        moves = angles > MOVES * angles.max()
        if moves[:, is_translation].any():  # then the nodes that only turn are left out
            moves = moves[:, is_translation]
        return [geometry.nodes[k] for k in np.flatnonzero(moves.any(axis=1))]
