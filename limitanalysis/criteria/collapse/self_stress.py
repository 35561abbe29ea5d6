"""Equilibrium in stresses that are scaled by their strengths, and the projection on self-stress."""

import numpy as np
import scipy
from scipy import sparse

from limitanalysis.plastic.lp.standard_form import StandardForm
from reliability.arrays import Array

from .kernels import NEGLIGIBLE, Projector, Rows

MAX_DENSE = 2000  # stresses; the dense projector of more would not stay in the processor's cache
UNLIMITED = 100  # the scale of a stress that no check reads, in the LP's units


def as_rows(matrix: sparse.sparray, dtype: type = np.float64) -> Rows:
    rows = sparse.csr_array(matrix)
    return Rows(rows.indptr.astype(np.uint32), rows.indices.astype(np.uint32), rows.data.astype(dtype))


class SelfStress:
    """The stresses that some check ``reads`` are the unknowns, each over its ``scale``; the others just follow."""

    def __init__(self, form: StandardForm, dependent: Array, reads: sparse.csr_array) -> None:
        largest = abs(reads).max(axis=0).toarray().ravel()
        self.read = np.flatnonzero(largest)
        scale = UNLIMITED * form.stress_scale
        scale[self.read] = 1 / largest[self.read]
        self.scale = scale[self.read]
        self._rows = np.setdiff1d(np.arange(form.equations), dependent)
        equations = form.A[self._rows] @ sparse.diags_array(scale / form.stress_scale)
        self._form = form
        self._equations = equations.tocsc()[:, self.read].tocsr()
        normal = (equations @ equations.T).tocsc() if len(self._rows) else sparse.eye_array(1, format="csc")
        # The matrix is symmetric and positive definite, so its own diagonal gives the pivots, and U is D L'.
        self._factor = scipy.sparse.linalg.splu(
            normal, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
        )

    def balanced(self, stresses: Array, amplitudes: sparse.sparray | None = None) -> Array:
        """For each column, the nearest stresses in equilibrium with its amplitudes, or with no load."""
        if not len(self._rows):
            return stresses
        imbalance = self._equations @ stresses
        if amplitudes is not None:
            imbalance -= (self._form.B[self._rows] @ amplitudes).toarray()
        return stresses - self._equations.T @ self._factor.solve(imbalance)

    def projector(self) -> Projector:
        count = len(self.read)
        none = as_rows(sparse.csr_array((0, 0)))
        if count <= MAX_DENSE or not len(self._rows):
            dense = self.balanced(np.eye(count))
            dense[np.abs(dense) < NEGLIGIBLE] = 0
            return Projector(np.ascontiguousarray(dense, np.float32), none, none, none, none, np.empty(0))
        equations = self._equations[np.argsort(self._factor.perm_r)]
        lower = sparse.tril(self._factor.L, -1)
        pivots = 1 / self._factor.U.diagonal()
        dense = np.empty((0, 0), np.float32)
        return Projector(dense, as_rows(equations), as_rows(equations.T), as_rows(lower), as_rows(lower.T), pivots)
