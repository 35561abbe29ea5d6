"""One warm HiGHS model: the greatest multiple of a load column, with the other columns and the rows in bounds."""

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
BASIC = int(highspy.HighsBasisStatus.kBasic)
AT_ZERO = int(highspy.HighsBasisStatus.kZero)
FEW_CHANGES = 40  # past this many entries, a new load column is quicker than editing the old one


class Start(NamedTuple):
    """A basis as plain data, which another process can start from."""

    columns: Array
    rows: Array


class Solver:
    """Solves ``A y - factor * load`` within the rows' bounds. Rows added later last until the next `pose`."""

    def __init__(self, transposed: sparse.csr_array) -> None:
        self._highs = highspy.Highs()
        self._configure(OPTIONS)
        self.columns, self.rows = n, m = transposed.shape
        cost = np.append(np.zeros(n), -1.0)
        free = np.full(n + 1, np.inf)
        self._highs.passModel(
            *(n + 1, m, transposed.nnz, int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), 0.0),
            *(cost, -free, free, np.zeros(m), np.zeros(m)),
            *(np.append(transposed.indptr, transposed.nnz), transposed.indices, transposed.data),
            np.zeros(n + 1, np.int32),
        )
        self.load = np.zeros(m)
        self._added = 0
        self._bounds = np.array([np.append(-free[:n], np.zeros(m)), np.append(free[:n], np.zeros(m))])
        self._basis: Any = None  # to start the next run from, if not from where the last one ended
        self._solution: Any = None

    def pose(self, load: Array, bounds: Array) -> None:
        """``bounds`` has the lower ones in one row and the upper in another: of the columns, then of the rows."""
        highs = self._highs
        n = self.columns
        if self._added:
            highs.deleteRows(self._added, self.rows + np.arange(self._added, dtype=np.int32))
            self._added = 0
        changed = np.flatnonzero(load != self.load)
        if len(changed) > FEW_CHANGES:
            if self._basis is None and (basis := highs.getBasis()).valid:
                self._basis = basis
            entries = np.flatnonzero(load).astype(np.int32)
            highs.deleteCols(1, np.array([n], np.int32))
            highs.addCol(-1.0, -np.inf, np.inf, len(entries), entries, -load[entries])
        else:
            for row, value in zip(changed.tolist(), load[changed].tolist()):
                highs.changeCoeff(row, n, -value)
        changed = np.flatnonzero((bounds != self._bounds).any(axis=0)).astype(np.int32)
        columns = changed[changed < n]
        rows = changed[changed >= n]
        highs.changeColsBounds(len(columns), columns, *bounds[:, columns])
        highs.changeRowsBounds(len(rows), rows - n, *bounds[:, rows])
        self.load = load
        self._bounds = bounds
        if self._basis is not None:
            highs.setBasis(self._basis)
            self._basis = None

    def add_rows(self, columns: Array, values: Array, load: Array, upper: Array) -> None:
        """``values @ y[columns] + factor * load <= upper``, for each row of these."""
        if not self._added:
            self._basis = self._highs.getBasis()
        count, width = columns.shape
        self._highs.addRows(
            *(count, np.full(count, -np.inf), upper, count * (width + 1)),
            (width + 1) * np.arange(count, dtype=np.int32),
            np.column_stack([columns, np.full(count, self.columns)]).ravel().astype(np.int32),
            np.column_stack([values, load]).ravel(),
        )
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
        if status not in (Status.kOptimal, Status.kUnbounded):  # a warm basis can be too ill-conditioned
            status = self._run_cold()
        if status in (Status.kUnbounded, Status.kUnboundedOrInfeasible):
            return np.inf
        if status != Status.kOptimal:
            raise SolverError(f"the LP solver ended with the status {highs.modelStatusToString(status)!r}")
        return float(-highs.getObjectiveValue())

    def _run_cold(self) -> Any:
        highs = self._highs
        status = None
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

    def _solved(self) -> Any:
        self._solution = self._solution or self._highs.getSolution()
        return self._solution

    def values(self) -> Array:
        return np.array(self._solved().col_value[:-1])

    def duals(self) -> Array:
        return np.array(self._solved().row_dual)

    def basis(self) -> Array:
        """The basic columns, numbered as in the standard form."""
        basic = self._highs.getBasicVariables()[1]
        n = self.columns
        return np.where(basic < 0, n - 1 - basic, np.where(basic == n, LOAD, basic)).astype(np.int32)

    def inverse_row(self, position: int) -> Array:
        return self._highs.getBasisInverseRow(position)[1]

    def remember(self) -> Start:
        basis = self._basis or self._highs.getBasis()
        if not basis.valid and self._basis is None:  # nothing has been solved, so every row is slack
            return Start(np.full(self.columns + 1, AT_ZERO, np.int8), np.full(self.rows, BASIC, np.int8))
        return Start(*(np.array([int(s) for s in part], np.int8) for part in (basis.col_status, basis.row_status)))

    def recall(self, start: Start) -> None:
        self._basis = highspy.HighsBasis()
        kinds = [highspy.HighsBasisStatus(k) for k in range(5)]
        self._basis.col_status, self._basis.row_status = ([kinds[s] for s in part.tolist()] for part in start)
