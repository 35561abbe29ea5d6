"""The collapse LP as one warm HiGHS model, with cutting planes for hinges inside spans."""

from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from reliability.arrays import Array

from ..errors import SolverError, UnstableError
from .checks import Checks
from .mechanism import Mechanism
from .standard_form import LOAD, StandardForm

Status = highspy.HighsModelStatus
MAX_ROUNDS = 300
PEAK_TOLERANCE = 1e-11
OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "simplex_dual_edge_weight_strategy": 1,  # Devex: steepest edge pays for fresh weights at every new load
    "simplex_scale_strategy": 0,
    "primal_feasibility_tolerance": 1e-10,
    "dual_feasibility_tolerance": 1e-10,
    "small_matrix_value": 1e-12,
    "simplex_strategy": 1,
}
RESCUES: list[dict[str, Any]] = [
    {"simplex_scale_strategy": 2},
    {"simplex_strategy": 4},  # primal
    {"simplex_scale_strategy": 0, "primal_feasibility_tolerance": 1e-7, "dual_feasibility_tolerance": 1e-7},
]


@dataclass(frozen=True, eq=False)
class Vertex:
    """A mechanism, with a basis of the standard form that gives it unless cuts took part."""

    mechanism: Mechanism
    basis: Array | None


class Program:
    """`solve` finds a load factor; `stresses` and `vertex` then describe that solution."""

    def __init__(self, form: StandardForm) -> None:
        self.form, self.statics, self.solves = form, form.statics, 0
        self._highs = highs = highspy.Highs()
        self._configure(OPTIONS)
        n, m, a = form.stresses, form.rows, form.A_transposed
        cost, free = np.append(np.zeros(n), -1.0), np.full(n + 1, np.inf)
        highs.passModel(
            *(n + 1, m, a.nnz, int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), 0.0),
            *(cost, -free, free, np.zeros(m), np.zeros(m)),
            *(np.append(a.indptr, a.nnz), a.indices, a.data, np.zeros(n + 1, np.int32)),
        )
        self._load, self._load_scale = np.zeros(m), 1.0
        self._bounds = np.array([np.append(-free[:n], np.zeros(m)), np.append(free[:n], np.zeros(m))])
        self._cuts: Checks | None = None
        self._start: Any = None
        self._uncut_basis: Any = None

    def solve(
        self,
        strengths: Array,
        scaled: Array,
        fixed: Array | None = None,
        *,
        locked: Array | None = None,
        boost: Array | None = None,
        exact: bool = False,
        decide: bool = False,
    ) -> float:
        """The greatest factor on the ``scaled`` amplitudes; infinite if no mechanism stops them.

        ``locked`` marks, at 2 * site and 2 * site + 1, the upper and lower sides that cannot yield; ``boost``
        multiplies each check's limits. Hinges inside spans sit on stations unless ``exact``; ``decide`` stops
        once the factor's side of 1 is known.
        """
        fixed = np.zeros_like(scaled) if fixed is None else fixed
        if not self._pose(strengths, scaled, fixed, locked, boost):
            return np.inf
        factor = self._run()
        if len(self.statics.spans) and (exact or decide) and factor < np.inf:
            return self._cut(factor, strengths, scaled, fixed, locked, decide)
        return factor

    def _pose(self, strengths: Array, scaled: Array, fixed: Array, locked: Array | None, boost: Array | None) -> bool:
        form, highs, n = self.form, self._highs, self.form.stresses
        self.solves += 1
        if self._cuts is not None:
            highs.deleteRows(len(self._cuts), form.rows + np.arange(len(self._cuts), dtype=np.int32))
            highs.setBasis(self._uncut_basis)
            self._cuts = None
        load = form.B @ scaled
        if not load.any():
            return False
        self._load_scale = float(np.abs(load).max())
        load /= self._load_scale
        load[np.abs(load) < 1e-9] = 0  # next to the solver's tolerances, such an entry only upsets its ratio test
        changed = np.flatnonzero(load != self._load)
        for row, value in zip(changed.tolist(), load[changed].tolist()):
            highs.changeCoeff(row, n, -value)
        self._load = load

        upper, lower = self.statics.limits(strengths, scaled)
        if fixed.any():  # a station counts on each side that the scaled or the fixed loads bulge to
            upper, lower = np.minimum((upper, lower), self.statics.limits(strengths, fixed))
        if locked is not None:
            sides = locked.reshape(-1, 2)[self.statics.checks.site]
            upper[sides[:, 0]] = lower[sides[:, 1]] = np.inf
        if boost is not None:
            upper, lower = (
                np.where(np.isinf(boost), np.inf, limit * np.minimum(boost, 1e30)) for limit in (upper, lower)
            )
        bounds = np.zeros_like(self._bounds)
        bounds[:, :n] = [[-np.inf], [np.inf]]
        bounds[:, form.column] = -lower * form.check_scale, upper * form.check_scale
        bounds[:, n:] += form.B @ fixed
        changed = np.flatnonzero((bounds != self._bounds).any(axis=0)).astype(np.int32)
        columns, rows = changed[changed < n], changed[changed >= n]
        highs.changeColsBounds(len(columns), columns, *bounds[:, columns])
        highs.changeRowsBounds(len(rows), rows - n, *bounds[:, rows])
        self._bounds = bounds
        if self._start is not None:
            highs.setBasis(self._start)
            self._start = None
        return True

    def _run(self) -> float:
        highs = self._highs
        highs.run()
        status = highs.getModelStatus()
        if status not in (Status.kOptimal, Status.kUnbounded):  # a warm basis can be too ill-conditioned
            status = self._run_cold()
        if status in (Status.kUnbounded, Status.kUnboundedOrInfeasible):
            return np.inf
        if status != Status.kOptimal:
            raise SolverError(f"the LP solver ended with the status {highs.modelStatusToString(status)!r}")
        return max(0.0, -highs.getObjectiveValue() / self._load_scale)

    def _run_cold(self) -> Any:
        highs, status = self._highs, None
        for options in RESCUES:
            highs.clearSolver()
            self._configure(options)
            highs.run()
            if (status := highs.getModelStatus()) in (Status.kOptimal, Status.kUnbounded):
                break
        self._configure(OPTIONS)
        return status

    def _configure(self, options: dict[str, Any]) -> None:
        for option, value in options.items():
            self._highs.setOptionValue(option, value)

    def _cut(
        self, factor: float, strengths: Array, scaled: Array, fixed: Array, locked: Array | None, decide: bool
    ) -> float:
        """Check each span at its peak, and solve again, until none exceeds its strength."""
        statics, sharpened = self.statics, decide or locked is not None
        self._uncut_basis = self._highs.getBasis()
        for _ in range(MAX_ROUNDS):
            if decide and factor < 1:
                break
            t, peak, limit = statics.peaks(strengths, fixed + factor * scaled, self.stresses())
            if locked is not None:
                limit[locked.reshape(-1, 2)[statics.spans.site].T] = np.inf
            slack = 1.5e-10 * self.form.unit / self.form.levers(statics.spans)
            over = peak > limit * (1 + PEAK_TOLERANCE) + slack
            if decide and (peak <= factor * limit + slack).all():
                break
            if not over.any():
                if sharpened or self._cuts is None:
                    break
                # The factor is flat in a hinge's position, so one cut at the peak replaces those near it.
                over, sharpened = self._relax_hinged_cuts(peak > limit * (1 - 1e-7)), True
                if not over.any():
                    break
            self._add_cuts(over, t, limit, scaled, fixed)
            factor = self._run()
        return factor

    def _relax_hinged_cuts(self, at_limit: Array) -> Array:
        assert self._cuts is not None
        spans, cuts = self.statics.spans, self._cuts
        flowing = np.abs(np.array(self._highs.getSolution().row_dual)[self.form.rows :]) > 1e-12
        span_keys, cut_keys = (c.segment * self.statics.sites + c.site for c in (spans, cuts))
        chosen = at_limit & np.isin(span_keys, cut_keys[flowing])
        rows = (self.form.rows + np.flatnonzero(np.isin(cut_keys, span_keys[chosen.any(axis=0)]))).astype(np.int32)
        self._highs.changeRowsBounds(len(rows), rows, np.full(len(rows), -np.inf), np.full(len(rows), np.inf))
        return chosen

    def _add_cuts(self, chosen: Array, t: Array, limit: Array, scaled: Array, fixed: Array) -> None:
        form, loading = self.form, self.statics.loading
        side, span = np.nonzero(chosen)
        cuts = self.statics.spans[span].at(t[chosen])
        scale = form.levers(cuts) / form.unit
        columns, values = cuts.stress_entries()
        values = values * scale[:, None] * form.stress_scale[columns]
        load = cuts.values(loading.cubics(scaled)) * scale / self._load_scale
        held, count = cuts.values(loading.cubics(fixed)), len(cuts)
        self._highs.addRows(
            count,
            (np.where(side == 1, -limit[chosen], -np.inf) - held) * scale,
            (np.where(side == 0, limit[chosen], np.inf) - held) * scale,
            4 * count,
            4 * np.arange(count, dtype=np.int32),
            np.column_stack([columns, np.full(count, form.stresses)]).ravel().astype(np.int32),
            np.column_stack([values, load]).ravel(),
        )
        self._cuts = cuts if self._cuts is None else self._cuts + cuts

    def stresses(self) -> Array:
        return np.array(self._highs.getSolution().col_value[:-1]) * self.form.stress_scale

    def vertex(self) -> Vertex:
        """The mechanism of the last solution. Raises `UnstableError` if it needs no hinge."""
        vertex = self._vertex(np.array(self._highs.getSolution().row_dual), self._basis())
        if not len(vertex.mechanism.rates):
            raise UnstableError(self._free_nodes(vertex.mechanism))
        return vertex

    def _basis(self) -> Array:
        basic, n = self._highs.getBasicVariables()[1], self.form.stresses
        return np.where(basic < 0, n - 1 - basic, np.where(basic == n, LOAD, basic)).astype(np.int32)

    def _vertex(self, u: Array, basis: Array) -> Vertex:
        u = self.form.purify(u, basis, lambda row: self._highs.getBasisInverseRow(row)[1], self._deformations)
        return Vertex(self.form.mechanism(u, self._deformations(u), self._cuts), basis if self._cuts is None else None)

    def _deformations(self, u: Array) -> Array:
        form = self.form
        d = form.deformations(u[..., : form.rows])
        if self._cuts is None:
            return d
        flow = u[..., form.rows :]
        rows = self._cuts.on_stresses(form.stresses // 3)
        d[..., : form.stresses] += (flow * form.levers(self._cuts) / form.unit) @ rows * form.stress_scale
        return np.concatenate([d, -flow], axis=-1)

    def _free_nodes(self, found: Mechanism) -> list[str]:
        """The nodes that the part of the load which no stresses can balance would move."""
        from scipy.sparse.linalg import lsmr

        form, geometry = self.form, self.statics.geometry
        matrix, load = form.A[: form.equations], self._load[: form.equations]
        fit, stop = lsmr(matrix, load, atol=1e-15, btol=1e-15, conlim=1e14, maxiter=20 * form.stresses)[:2]
        rest = load - matrix @ fit
        motion = rest * form.row_scale[: form.equations] if stop != 7 and np.abs(rest).max() > 1e-7 else found.motion
        moves = np.abs(geometry.displacements(motion)) / [geometry.size, geometry.size, 1]
        moves = moves > 1e-6 * moves.max()
        moving = moves[:, :2].any(axis=1) if moves[:, :2].any() else moves[:, 2]
        return [geometry.nodes[k] for k in np.flatnonzero(moving)]

    def dependent_equations(self) -> Array:
        """Equilibrium equations that follow from the others: one for each motion that needs no hinge."""
        basis, n = self._basis(), self.form.stresses
        self._vertex(np.array(self._highs.getSolution().row_dual), basis)
        return basis[(basis >= n) & (basis < n + self.form.equations)] - n

    def remember(self) -> tuple[list[int], list[int]]:
        """The basis as plain data, for `recall` in another program."""
        basis = self._highs.getBasis() if self._cuts is None else self._uncut_basis
        return [int(s) for s in basis.col_status], [int(s) for s in basis.row_status]

    def recall(self, statuses: tuple[list[int], list[int]]) -> None:
        basis, kinds = highspy.HighsBasis(), [highspy.HighsBasisStatus(k) for k in range(5)]
        basis.col_status, basis.row_status = ([kinds[s] for s in part] for part in statuses)
        self._start = basis
