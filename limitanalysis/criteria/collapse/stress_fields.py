"""Showing that samples are safe without an LP: by the static theorem, one admissible stress field is enough.

Every field is in equilibrium: it starts from a rule that is linear in the loads, and changes only by self-stress.
"""

from collections.abc import Sequence

import numpy as np
import scipy
from scipy import sparse

from limitanalysis.assembly.cubics import TERMS
from limitanalysis.criteria.criterion import Screen
from limitanalysis.criteria.randomness import Randomness, Samples, acting_rows
from limitanalysis.plastic.conditions.checks import Checks
from limitanalysis.plastic.conditions.rules import NONE
from limitanalysis.plastic.lp.standard_form import StandardForm
from reliability.arrays import Array

from .kernels import NEGLIGIBLE, Conditions, Fields, settle
from .self_stress import SelfStress, as_rows

NO_LIMIT = 1e30  # stands for an infinite one
FITS = 4  # rounds of fitting the rule to trial samples
FITTING_STEPS = 4  # in each
STEADY = 0.01  # a variable with a smaller COV gets no slope: a large one would cancel against the constant
NO_SPREAD = 1e-30  # stands for a spread of zero
REGULAR = 1e-6  # on a diagonal of order one, for the checks may read some stresses only as a sum
SAMPLES_PER_SLOPE = 3  # with fewer trial samples for each load, only the rule's constant is fitted


class LimitTable:
    """Numbers the limits as rows of a table: the strengths, then no limit at all, then the blends in haunches."""

    def __init__(self, strengths: int) -> None:
        self.unlimited = strengths
        self.blends = [sparse.csr_array((0, strengths))]

    def rows(self, checks: Checks) -> Array:
        """Of these checks' upper limits."""
        rows = np.where(checks.upper == NONE, self.unlimited, checks.upper).astype(np.uint32)
        if (blended := np.flatnonzero((checks.haunch != NONE) & (checks.upper != NONE))).size:
            rows[blended] = self.unlimited + 1 + sum(b.shape[0] for b in self.blends) + np.arange(len(blended))
            self.blends.append(checks[blended].on_strengths(self.unlimited))
        return rows


class StressFields(Screen):
    """``loadings`` holds the frame's randomness under each load combination."""

    def __init__(self, form: StandardForm, dependent: Array, loadings: Sequence[Randomness]) -> None:
        statics = form.statics
        spans = statics.spans
        diagonal = sparse.diags_array
        weight = 1 / statics.checks.limits(statics.mean_strengths)[0]
        reads = diagonal(weight) @ statics.G
        free = diagonal(weight) @ statics.F
        self_stress = SelfStress(form, dependent, reads)
        to_unknowns = sparse.eye_array(form.stresses, format="csc")[:, self_stress.read] @ diagonal(self_stress.scale)
        reads = (reads @ to_unknowns).tocsr()
        self._projector = self_stress.projector()
        table = LimitTable(len(statics.strengths))
        upper, lower = (table.rows(side) for side in (statics.checks, statics.checks.opposites()))

        # There are three types of condition: bounds on one stress, other checks at a fixed place, and spans.
        bounds = np.flatnonzero(form.column < form.stresses)
        bounded = np.searchsorted(self_stress.read, form.column[bounds])
        bound_limits = np.full((2, reads.shape[1]), table.unlimited, np.uint32)
        bound_weights = np.ones((2, reads.shape[1]), np.float32)
        bound_limits[:, bounded] = (upper[bounds], lower[bounds])
        bound_weights[:, bounded] = 1 / self_stress.scale[bounded]
        others = np.flatnonzero((form.column >= form.stresses) & ~statics.checks.station)
        loaded = np.diff(free.indptr)[others] > 0
        others = others[np.argsort(~loaded, kind="stable")]

        span_weight = 1 / statics.mean_strengths[spans.checks.upper]
        span_reads = reads[:0]
        span_loads = free[:0]
        if len(spans):
            span_reads = _by_span(spans.on_stresses @ to_unknowns, span_weight)
            span_loads = _by_span(spans.on_loads, span_weight)
        span_limits = np.column_stack([table.rows(spans.checks.at(np.full(len(spans), t))) for t in (0.0, 1.0)])
        self._conditions = Conditions(
            bound_weights=bound_weights,
            bound_limits=bound_limits,
            reads=as_rows(reads[others], np.float32),
            weight=weight[others].astype(np.float32),
            upper=upper[others],
            lower=lower[others],
            span_reads=as_rows(span_reads, np.float32),
            span_weight=span_weight.astype(np.float32),
            span_limits=span_limits,
            span_ranges=spans.ranges.astype(np.float32),
            span_ends=spans.conditional[:, None] & (spans.ranges % 1 == 0),
        )
        self._blends = sparse.vstack(table.blends, format="csr").astype(np.float32)

        # Each member first takes the stresses that suit its own loads best, as its fixed-end moments do.
        acting = acting_rows(loadings)
        least_squares = scipy.sparse.linalg.splu((reads.T @ reads + REGULAR * sparse.eye_array(reads.shape[1])).tocsc())
        self._rules = []
        self._free = []
        self._cubics = []
        for randomness in loadings:
            amplitudes = randomness.loads[:, acting]
            fixed_end = np.zeros((reads.shape[1], len(acting)))
            if free.nnz:
                fixed_end = -least_squares.solve((reads.T @ free @ amplitudes).toarray())
            self._rules.append(_single(self_stress.balanced(fixed_end, amplitudes).T))
            self._free.append(_single((free[others[: loaded.sum()]] @ amplitudes).T.toarray()))
            self._cubics.append(_single((span_loads @ amplitudes).T.toarray()))

    def start(self, case: int, samples: Samples) -> Fields:
        x = samples.acting.T
        unlimited = np.full((1, len(x)), NO_LIMIT, np.float32)
        limits = np.vstack([samples.strengths, unlimited, self._blends @ samples.strengths])
        cubics = (x @ self._cubics[case]).reshape(len(x), len(self._conditions.span_weight), TERMS)
        return Fields(x @ self._rules[case], x @ self._free[case], cubics, limits)

    def undecided(self, started: Fields, rows: Array, steps: int, room: Array | None = None) -> Array:
        room = np.ones(len(rows), np.float32) if room is None else room.astype(np.float32)
        return rows[~settle(self._conditions, self._projector, started, rows, room, steps)]

    def fit(self, case: int, samples: Samples) -> None:
        """Add to the rule the self-stress that these trial samples turn out to need, by ridge regression."""
        variables, count = samples.acting.shape
        terms = samples.acting if count >= SAMPLES_PER_SLOPE * variables else samples.acting[:1]
        mean = terms.mean(axis=1, dtype=float)[1:]
        spread = terms.std(axis=1, dtype=float)[1:] + NO_SPREAD
        scores = (terms[1:] - mean[:, None]) / spread[:, None]
        to_slopes = np.linalg.solve(scores @ scores.T + len(terms) * np.eye(len(scores)), scores) / spread[:, None]
        to_slopes[spread < STEADY * np.abs(mean)] = 0
        to_rule = np.vstack([1 / count - mean @ to_slopes, to_slopes]).astype(np.float32)
        for _ in range(FITS):
            fields = self.start(case, samples)
            first = fields.stresses.copy()
            self.undecided(fields, np.arange(count), FITTING_STEPS)
            self._rules[case][: len(terms)] += to_rule @ (fields.stresses - first)


def _single(matrix: Array) -> Array:
    """In single precision, without the negligible entries of each row."""
    largest = np.abs(matrix).max(axis=1, keepdims=True, initial=0)
    return np.ascontiguousarray(np.where(np.abs(matrix) < NEGLIGIBLE * largest, 0, matrix), np.float32)


def _by_span(blocks: sparse.csr_array, weight: Array) -> sparse.csr_array:
    """A stack of matrices with a row for each span, weighted, and ordered so that each span's rows lie together."""
    order = np.arange(blocks.shape[0]).reshape(-1, len(weight)).T
    return sparse.diags_array(weight.repeat(order.shape[1])) @ blocks[order.ravel()]
