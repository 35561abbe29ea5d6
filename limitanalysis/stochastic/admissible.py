"""Showing that samples are safe without an LP: by the static theorem, one admissible stress field is enough."""

from collections.abc import Callable
from typing import Any

import numpy as np
import scipy
from scipy import sparse

from reliability.arrays import Array

from ..mechanics.checks import NONE
from ..mechanics.standard_form import StandardForm
from ..mechanics.statics import Randomness

MARGIN = 2e-4  # of the mean strength; far above the rounding of single precision
MAX_DENSE = 2500
DEPTH = 0.04  # how far inside the limits a step aims
CLEARANCE = 0.2  # how far inside them the first fields should lie


class StressFields:
    """Stress fields for many samples at once, one sample per column, as the checks' values over their strengths.

    Every field is in equilibrium: it starts from a linear rule, and changes only by self-stress.
    """

    def __init__(self, form: StandardForm, randomness: Randomness, dependent: Array) -> None:
        statics, checks = form.statics, form.statics.checks
        means = np.append(statics.mean_strengths, 0.0)
        self._weight = 1 / np.maximum(means[checks.upper], means[checks.lower])
        weight = sparse.diags_array(self._weight)
        rows = np.setdiff1d(np.arange(form.equations), dependent)
        self._reads = (weight @ statics.G @ sparse.diags_array(form.stress_scale)).tocsr()
        self._equilibrium = form.A[rows]
        self._factor: Any = None
        self._loads = (form.B[rows] @ randomness.loads).tocsr()
        self._free = (weight @ statics.F @ randomness.loads).tocsr()

        def limits(side: Array) -> tuple[sparse.csr_array, Array]:
            matrix = sparse.diags_array(self._weight * (side != NONE)) @ randomness.strengths[side]
            return matrix.tocsr().astype(np.float32), np.flatnonzero(side == NONE)

        self._upper, self._lower = limits(checks.upper), limits(checks.lower)
        self._symmetric = bool((checks.upper == checks.lower).all()) and not len(statics.spans)
        self._stations = np.flatnonzero(checks.station)
        bulge = sparse.diags_array(np.tile(self._weight, 2)) @ statics.station_margins() @ randomness.loads
        self._bulges = [bulge.tocsr()[self._stations + k * len(checks)].astype(np.float32) for k in (0, 1)]

        self._acting = np.union1d([0], randomness.loads.indices)  # the constant, and the variables in the loads
        self._loads, self._free = self._loads[:, self._acting], self._free[:, self._acting]
        self._projector = self._rule = None
        if len(checks) <= MAX_DENSE:
            projector = self._project(np.eye(len(checks)))
            self._rule = self._balance(np.eye(len(self._acting))).astype(np.float32)
            self._projector = projector.astype(np.float32)

        # Least squares loads some sections needlessly. One self-stress, added to every field, is fitted
        # to keep a few trial samples clear of their limits.
        self._prestress = np.zeros((len(checks), 1), np.float32)
        field, upper, lower = self.start(randomness.space.sample(np.random.default_rng(0), 200))
        for _ in range(40):
            excess = (
                np.minimum(np.maximum(field + self._prestress, lower + CLEARANCE), upper - CLEARANCE)
                - field
                - self._prestress
            )
            self._prestress += self._project(2 * excess.mean(axis=1, keepdims=True))

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_factor": None}  # a factorisation cannot be pickled; a worker makes its own

    def _solve(self, targets: Array, loads: Array) -> Array:
        """The checks' values nearest to the targets, among stresses in equilibrium with the loads."""
        reads, equilibrium = self._reads, self._equilibrium
        if self._factor is None:
            # The small diagonal settles the axial forces that no check reads.
            normal = reads.T @ reads + 1e-10 * sparse.eye_array(reads.shape[1])
            system = sparse.block_array([[normal, equilibrium.T], [equilibrium, None]], format="csc")
            self._factor = scipy.sparse.linalg.splu(system)
        return reads @ self._factor.solve(np.vstack([reads.T @ targets, loads]))[: reads.shape[1]]

    def _balance(self, padded: Array) -> Array:
        free = self._free @ padded
        return self._solve(-free, self._loads @ padded) + free

    def _project(self, change: Array) -> Array:
        """The self-stress nearest to a change."""
        if self._projector is not None:
            return self._projector @ change
        return self._solve(change, np.zeros((self._loads.shape[0], change.shape[1]))).astype(change.dtype)

    def start(self, x: Array) -> tuple[Array, Array, Array]:
        """The first fields for the rows of x, and the upper and lower limits that they must respect."""
        padded = np.ones((x.shape[1] + 1, len(x)), np.float32)
        padded[1:] = x.T
        acting = padded[self._acting]
        field = self._balance(acting).astype(np.float32) if self._rule is None else self._rule @ acting
        field += self._prestress

        def limit(matrix: sparse.csr_array, unlimited: Array) -> Array:
            values = matrix @ padded
            values -= MARGIN
            values[unlimited] = 1e3
            return values

        upper = limit(*self._upper)
        lower = -upper if self._symmetric else -limit(*self._lower)
        if self._stations.size:
            first, second = (bulge @ padded for bulge in self._bulges)
            upper[self._stations] -= np.maximum(np.maximum(first, second), 0)
            lower[self._stations] -= np.minimum(np.minimum(first, second), 0)
        return field, upper, lower

    def doubtful(self, x: Array, fails: Callable[[Array], Array], steps: int, check_at: int) -> tuple[Array, Array]:
        """The rows of x that ``fails`` marks, and those for which no admissible field was found.

        ``fails`` is asked only about the rows still open after ``check_at`` steps.
        """
        field, upper, lower = self.start(x)
        rows, failed = np.arange(len(x)), np.empty(0, int)
        previous = None
        for step in range(steps + 1):
            open_: Any = ~((field <= upper) & (field >= lower)).all(axis=0)
            if step == check_at:
                marked = np.flatnonzero(open_)[fails(rows[open_])]
                failed, open_[marked] = rows[marked], False
            if not open_.all():
                keep = np.flatnonzero(open_)
                rows, field, upper = rows[keep], field.take(keep, 1), upper.take(keep, 1)
                lower = -upper if self._symmetric else lower.take(keep, 1)
                previous = None if previous is None else previous.take(keep, 1)
            if step == steps or not rows.size:
                break
            # Aim a little inside the limits, and less so for the samples that have little room.
            depth = np.float32(DEPTH / (1 + step / 4))
            excess = np.minimum(np.maximum(field, lower + depth), upper - depth)
            excess -= field
            wanted = _dot(excess, excess)
            if previous is not None:
                # Take out what would undo the last step, which stops the zigzag between two limits.
                excess -= previous * (np.minimum(_dot(excess, previous), 0) / (_dot(previous, previous) + 1e-20))
            change = self._project(excess)
            # Polyak's step, kept short enough that rounding cannot upset equilibrium.
            size = _dot(change, change) + 1e-20
            change *= np.minimum(np.minimum(wanted / size, 30), 3 / np.sqrt(size))
            field += change
            previous = change
        return failed, rows


def _dot(a: Array, b: Array) -> Array:
    return np.einsum("ij,ij->j", a, b)
