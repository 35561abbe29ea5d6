"""Deciding samples as the LP would, with almost no LPs."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import sparse

from reliability.arrays import Array

from ..mechanics.checks import Checks
from ..mechanics.mechanism import Mechanism
from ..mechanics.program import Program, Vertex
from ..mechanics.statics import Randomness, Statics
from .admissible import StressFields

STEPS = 60
EXAMPLES = 40
CACHE = 120_000  # numbers per array of fields, so that they stay in the processor's cache


@dataclass(eq=False)
class Verdict:
    """``governing`` numbers the mechanism of each failure: first the known ones, then those in ``found``."""

    governing: Array
    examples: Array  # a few of the failing samples
    found: list[tuple[Array, Checks, Array, Array | None]] = field(default_factory=list)
    lp_count: int = 0

    def vertices(self, statics: Statics) -> list[Vertex]:
        return [Vertex(Mechanism(statics, *parts), basis) for *parts, basis in self.found]  # type: ignore[arg-type]


class Judge:
    """A sample fails if a known mechanism says so, is safe if a stress field says so, and else goes to the LP.

    With ``learns``, what the LP finds becomes known for later batches: faster, and the same decisions.
    """

    def __init__(self, program: Program, randomness: Randomness, learns: bool = False) -> None:
        self.form, self.randomness, self.learns = program.form, randomness, learns
        self._fields = StressFields(self.form, randomness, program.dependent_equations())
        self._start = program.remember()
        self.know([])

    def know(self, mechanisms: Sequence[Mechanism]) -> None:
        self._known = self._work(mechanisms)

    def _work(self, mechanisms: Sequence[Mechanism]) -> tuple[Any, Any]:
        statics = self.form.statics
        internal = _stack([m.dissipation for m in mechanisms], len(statics.strengths))
        external = _stack([m.load_work for m in mechanisms], len(statics.mean_loads))
        return internal, external

    def _overload(self, work: tuple[Any, Any], x: Array) -> Array:
        """External over internal work, one row per mechanism: above one, it forms."""
        strengths, loads = self.randomness.at(x)
        return (work[1] @ loads) / np.maximum(work[0] @ strengths, 1e-150)

    def fails(self, x: Array) -> Array:
        """For plain sampling, where few fail."""
        return self(x, expect_failures=False)[0]

    def __call__(self, x: Array, expect_failures: bool = True) -> tuple[Array, Verdict]:
        governing, known = np.full(len(x), -1), self._known
        count, doubtful = known[0].shape[0], []
        size = max(100, CACHE // max(len(self.form.column), 1))
        for start in range(0, len(x), size):

            def fails(rows: Array, start: int = start) -> Array:
                if count and rows.size:
                    overload = self._overload(known, x[start + rows])
                    governing[start + rows] = np.where(overload.max(axis=0) > 1, overload.argmax(axis=0), -1)
                return governing[start + rows] >= 0

            first_steps = (4, 0) if expect_failures else (3, 3)
            doubtful.append(start + self._fields.doubtful(x[start : start + size], fails, *first_steps)[1])
        # The few that are left go on together, which spares the overhead of many small arrays.
        rest = np.concatenate(doubtful)
        parts = np.array_split(rest, 1 + len(rest) // size)
        rest = np.concatenate([p[self._fields.doubtful(x[p], lambda rows: rows < 0, STEPS, -1)[1]] for p in parts])

        verdict = Verdict(governing, x[np.flatnonzero(governing >= 0)[:EXAMPLES]])
        found = self._by_lp(x, rest, verdict, count) if rest.size else []
        if found and self.learns:
            self._known = tuple(
                sparse.vstack(list(map(sparse.csr_array, pair)), format="csr") for pair in zip(known, self._work(found))
            )
        verdict.governing = governing[governing >= 0]
        return governing >= 0, verdict

    def _by_lp(self, x: Array, rows: Array, verdict: Verdict, count: int) -> list[Mechanism]:
        # A program of the batch's own, so that its result does not depend on which batches came before.
        program, found = Program(self.form), list[Mechanism]()
        program.recall(self._start)
        strengths, loads = self.randomness.at(x[rows])
        for k, row in enumerate(rows):
            if verdict.governing[row] < 0 and program.solve(strengths[:, k], loads[:, k], decide=True) < 1:
                vertex = program.vertex()
                mechanism = vertex.mechanism
                also = (mechanism.load_work @ loads > mechanism.dissipation @ strengths) & (verdict.governing[rows] < 0)
                verdict.governing[rows[also]] = verdict.governing[row] = count + len(found)
                verdict.found.append((mechanism.motion, mechanism.yields, mechanism.rates, vertex.basis))
                found.append(mechanism)
        verdict.lp_count = program.solves
        return found


def _stack(rows: list[Array], width: int) -> Any:
    """Dense where that is the faster to multiply."""
    matrix = np.array(rows).reshape(len(rows), width)
    return matrix if np.count_nonzero(matrix) > 0.08 * matrix.size else sparse.csr_array(matrix)
