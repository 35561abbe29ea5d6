"""The link to the HiGHS solver. It keeps one model, so that each solve starts from the basis of the one before."""

from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy import sparse

from limitanalysis.errors import SolverError
from reliability.arrays import Array

from .standard_form import LOAD

Status = highspy.HighsModelStatus
OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "simplex_strategy": 1,  # dual
    "simplex_dual_edge_weight_strategy": 1,  # Devex: steepest edge pays for fresh weights at every new load
    "simplex_scale_strategy": 0,  # none: the standard form is of order one already
    "primal_feasibility_tolerance": 1e-10,  # this and the next two are the least that HiGHS allows
    "dual_feasibility_tolerance": 1e-10,
    "small_matrix_value": 1e-12,
}
RESCUES: list[dict[str, Any]] = [  # where a solve fails, these are added one after another
    {"simplex_scale_strategy": 2},  # equilibration
    {"simplex_strategy": 4},  # primal
    {"simplex_scale_strategy": 0, "primal_feasibility_tolerance": 1e-7, "dual_feasibility_tolerance": 1e-7},
]
SETTLED = (Status.kOptimal, Status.kUnbounded)
BASIS_STATUSES = {int(status): status for status in highspy.HighsBasisStatus.__members__.values()}
BASIC = int(highspy.HighsBasisStatus.kBasic)
AT_ZERO = int(highspy.HighsBasisStatus.kZero)
FEW_CHANGES = 40  # past this many entries, a new load column is quicker than editing the old one
NEGLIGIBLE_LOAD = 1e-9  # of the largest: beside the solver's tolerances, such an entry only upsets its ratio test


def unit_load(load: Array) -> tuple[Array, float]:
    """A load column scaled so that its largest entry is one, and the size that it had."""
    size = float(np.abs(load).max())
    load = load / size
    load[np.abs(load) < NEGLIGIBLE_LOAD] = 0
    return load, size


class Start(NamedTuple):
    """A basis as plain data, which another process can start from."""

    columns: Array
    rows: Array


class Solver:
    """Maximises the factor, with ``A @ x - factor * load`` and x itself within bounds.

    In the model the factor is the last column, and its cost is -1. Rows added later last until the next `pose`.
    """

    def __init__(self, transposed: sparse.csr_array) -> None:
        self._highs = highspy.Highs()
        self._configure(OPTIONS)
        self.columns, self.rows = n, m = transposed.shape
        self.load = np.zeros(m)
        free = np.full(n + 1, np.inf)
        header = (n + 1, m, transposed.nnz, int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize))
        objective = (0.0, np.append(np.zeros(n), -1.0))
        bounds = (-free, free, np.zeros(m), np.zeros(m))
        matrix = (np.append(transposed.indptr, transposed.nnz), transposed.indices, transposed.data)
        is_integer = np.zeros(n + 1, np.int32)
        self._highs.passModel(*header, *objective, *bounds, *matrix, is_integer)
        self._bounds = np.zeros((2, n + m))
        self._bounds[:, :n] = [[-np.inf], [np.inf]]
        self._added = 0
        self._basis: Any = None  # to start the next run from, if not from where the last one ended
        self._solution: Any = None

    def pose(self, load: Array, bounds: Array) -> None:
        """Set a new problem. ``bounds`` has the lower in one row and the upper in another: of x, then of the rows."""
        if self._added:
            self._highs.deleteRows(self._added, self.rows + np.arange(self._added, dtype=np.int32))
            self._added = 0
        self._set_load(load)
        self._set_bounds(bounds)
        if self._basis is not None:
            self._highs.setBasis(self._basis)
            self._basis = None

    def _set_load(self, load: Array) -> None:
        highs = self._highs
        changed = np.flatnonzero(load != self.load)
        if len(changed) > FEW_CHANGES:
            if self._basis is None and (basis := highs.getBasis()).valid:  # it would be lost with the column
                self._basis = basis
            entries = np.flatnonzero(load).astype(np.int32)
            highs.deleteCols(1, np.array([self.columns], np.int32))
            highs.addCol(-1.0, -np.inf, np.inf, len(entries), entries, -load[entries])
        else:
            for row, value in zip(changed.tolist(), load[changed].tolist()):
                highs.changeCoeff(row, self.columns, -value)
        self.load = load

    def _set_bounds(self, bounds: Array) -> None:
        changed = np.flatnonzero((bounds != self._bounds).any(axis=0)).astype(np.int32)
        columns = changed[changed < self.columns]
        rows = changed[changed >= self.columns]
        self._highs.changeColsBounds(len(columns), columns, *bounds[:, columns])
        self._highs.changeRowsBounds(len(rows), rows - self.columns, *bounds[:, rows])
        self._bounds = bounds

    def add_rows(self, columns: Array, values: Array, load: Array, upper: Array) -> None:
        """Add ``values @ x[columns] + factor * load <= upper``, for each row of these."""
        if not self._added:
            self._basis = self._highs.getBasis()  # for the next problem, which will not have these rows
        count, width = columns.shape
        starts = (width + 1) * np.arange(count, dtype=np.int32)
        indices = np.column_stack([columns, np.full(count, self.columns)]).ravel().astype(np.int32)
        entries = np.column_stack([values, load]).ravel()
        self._highs.addRows(count, np.full(count, -np.inf), upper, len(entries), starts, indices, entries)
        self._added += count

    def relax_added_rows(self, which: Array) -> None:
        rows = (self.rows + which).astype(np.int32)
        self._highs.changeRowsBounds(len(rows), rows, np.full(len(rows), -np.inf), np.full(len(rows), np.inf))

    def run(self) -> float:
        """The greatest factor; infinite if there is none."""
        highs = self._highs
        self._solution = None
        highs.run()
        status = highs.getModelStatus()
        if status not in SETTLED:  # a warm basis can be too ill-conditioned
            status = self._run_cold()
        if status in (Status.kUnbounded, Status.kUnboundedOrInfeasible):
            return np.inf
        if status != Status.kOptimal:
            raise SolverError(f"the LP solver ended with the status {highs.modelStatusToString(status)!r}")
        return float(-highs.getObjectiveValue())

    def _run_cold(self) -> Any:
        for options in RESCUES:
            self._highs.clearSolver()
            self._configure(options)
            self._highs.run()
            status = self._highs.getModelStatus()
            if status in SETTLED:
                break
        self._configure(OPTIONS)
        return status

    def _configure(self, options: dict[str, Any]) -> None:
        for option, value in options.items():
            self._highs.setOptionValue(option, value)

    def _solved(self) -> Any:
        self._solution = self._solution or self._highs.getSolution()
        return self._solution

    def values(self) -> Array:
        return np.array(self._solved().col_value[:-1])

    def duals(self) -> Array:
        return np.array(self._solved().row_dual)

    def basis(self) -> Array:
        """The basic unknowns, numbered as in the standard form."""
        _, basic = self._highs.getBasicVariables()
        of_slacks = self.columns - 1 - basic  # HiGHS numbers the slack of row r as -1 - r
        of_columns = np.where(basic == self.columns, LOAD, basic)
        return np.where(basic < 0, of_slacks, of_columns).astype(np.int32)

    def inverse_row(self, position: int) -> Array:
        return self._highs.getBasisInverseRow(position)[1]

    def remember(self) -> Start:
        """The basis from which the next problem would start."""
        basis = self._basis or self._highs.getBasis()
        if not basis.valid and self._basis is None:  # nothing has been solved, so every row is slack
            return Start(np.full(self.columns + 1, AT_ZERO, np.int8), np.full(self.rows, BASIC, np.int8))
        columns = np.array([int(status) for status in basis.col_status], np.int8)
        rows = np.array([int(status) for status in basis.row_status], np.int8)
        return Start(columns, rows)

    def recall(self, start: Start) -> None:
        """Start the next problem from this basis."""
        self._basis = highspy.HighsBasis()
        self._basis.col_status = [BASIS_STATUSES[code] for code in start.columns.tolist()]
        self._basis.row_status = [BASIS_STATUSES[code] for code in start.rows.tolist()]
