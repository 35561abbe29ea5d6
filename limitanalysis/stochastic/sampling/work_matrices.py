"""The known mechanisms as matrices, which say at once which samples they make fail."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from limitanalysis.criteria.collapse.plastic_collapse import Case
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from reliability.arrays import Array

CLEARLY = 1 + 2e-5  # external over internal work, at which single precision leaves no doubt
DENSE_FROM = 0.04  # of entries that are not zero: from there a dense product is the quicker


class WorkMatrices:
    """Arguments have a column for each sample: ``acting`` holds those rows of [1, x] that take part in loads."""

    def __init__(self, mechanisms: Sequence[Mechanism], cases: Sequence[Case], acting: Array) -> None:
        self.mechanisms = list(mechanisms)
        statics = cases[0].statics
        loads = {case.statics.combination: case.randomness.loads[:, acting] for case in cases}
        external = np.zeros((len(mechanisms), len(acting)))
        for combination, matrix in loads.items():
            if own := [k for k, m in enumerate(mechanisms) if m.combination == combination]:
                external[own] = np.array([mechanisms[k].load_work for k in own]) @ matrix
        self._external = _packed(external)
        self._internal = _packed(
            CLEARLY * np.array([m.dissipation for m in mechanisms]).reshape(-1, len(statics.strengths))
        )
        conditional = [k for k, m in enumerate(mechanisms) if m.conditions.size]
        curvatures = statics.spans.curvatures() if conditional else []
        self._conditions = {
            k: [(c[mechanisms[k].conditions] @ loads[mechanisms[k].combination]).toarray() for c in curvatures]
            for k in conditional
        }

    def _work(self, acting: Array, strengths: Array) -> tuple[Array, Array]:
        external = self._external @ acting
        for k, (first, last) in self._conditions.items():
            external[k] *= (np.maximum(first @ acting, last @ acting) > 0).all(axis=0)
        return external, self._internal @ strengths

    def ratios(self, acting: Array, strengths: Array) -> Array:
        return _ratio(*self._work(acting, strengths)).T

    def reserve(self, acting: Array, strengths: Array) -> Array:
        """The part of its strength that the nearest mechanism has to spare: no stress field has more."""
        return 1 - self.ratios(acting, strengths).max(axis=1, initial=0)

    def overloads(self, acting: Array, strengths: Array) -> tuple[Array, Array]:
        """The samples that fail, and for those each mechanism's external over internal work: above one, it forms."""
        external, internal = self._work(acting, strengths)
        failing = np.flatnonzero((external > internal).any(axis=0))
        return failing, _ratio(external.T[failing], internal.T[failing])


def _ratio(external: Array, internal: Array) -> Array:
    return external / np.maximum(internal, 1e-20 * np.abs(external) + np.float32(1e-30))


def _packed(matrix: Array) -> Any:
    single = matrix.astype(np.float32)
    return single if np.count_nonzero(single) >= DENSE_FROM * single.size else sparse.csr_array(single)
