"""The known mechanisms as matrices, which say at once which samples they make fail."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from reliability.arrays import Array

from .criterion import Criterion
from .randomness import Samples

CLEARLY = 1 + 2e-5  # external over internal work, at which single precision cannot mislead
MAX_OVERLOAD = 1e20  # for a mechanism with no strength; it fits single precision
NO_WORK = np.float32(1e-30)  # stands for zero
DENSE_FROM = 0.04  # of entries that are not zero: from there a dense product is the quicker


class WorkMatrices:
    """A mechanism's overload is its external over its internal work: above one, it forms."""

    def __init__(self, mechanisms: Sequence[Mechanism], cases: Sequence[Criterion], acting: Array) -> None:
        self.mechanisms = list(mechanisms)
        statics = cases[0].statics
        loads = {case.combination: case.randomness.loads[:, acting] for case in cases}
        external = np.zeros((len(mechanisms), len(acting)))
        for combination, matrix in loads.items():
            if rows := [k for k, m in enumerate(mechanisms) if m.combination == combination]:
                external[rows] = np.array([mechanisms[k].load_work for k in rows]) @ matrix
        self._external = _packed(external)
        internal = np.array([m.dissipation for m in mechanisms]).reshape(-1, len(statics.strengths))
        self._internal = _packed(CLEARLY * internal)

        # Some mechanisms are admissible only while the loads bulge certain spans.
        conditional = [k for k, m in enumerate(mechanisms) if m.conditions.size]
        curvatures = statics.spans.curvatures() if conditional else []
        self._conditions = {
            k: [(c[mechanisms[k].conditions] @ loads[mechanisms[k].combination]).toarray() for c in curvatures]
            for k in conditional
        }

    def _work(self, samples: Samples) -> tuple[Array, Array]:
        external = self._external @ samples.acting
        for k, (first, last) in self._conditions.items():
            external[k] *= (np.maximum(first @ samples.acting, last @ samples.acting) > 0).all(axis=0)
        return external, self._internal @ samples.strengths

    def overloads(self, samples: Samples) -> Array:
        """By sample and mechanism."""
        return _ratio(*self._work(samples)).T

    def failing(self, samples: Samples) -> tuple[Array, Array]:
        """The samples in which a mechanism forms, and their `overloads`."""
        external, internal = self._work(samples)
        failing = np.flatnonzero((external > internal).any(axis=0))
        return failing, _ratio(external.T[failing], internal.T[failing])


def _ratio(external: Array, internal: Array) -> Array:
    return external / np.maximum(internal, np.abs(external) / MAX_OVERLOAD + NO_WORK)


def _packed(matrix: Array) -> Any:
    single = matrix.astype(np.float32)
    return single if np.count_nonzero(single) >= DENSE_FROM * single.size else sparse.csr_array(single)
