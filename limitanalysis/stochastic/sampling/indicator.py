"""Deciding samples as the LP would, with almost no LPs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from limitanalysis.criteria.collapse.plastic_collapse import Case
from limitanalysis.plastic.conditions.checks import Checks
from limitanalysis.plastic.lp.program import Aim, Vertex
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from reliability.arrays import Array
from reliability.sampling.importance import Draw

from .work_matrices import WorkMatrices

FIRST_STEPS, MORE_STEPS = 6, 100  # of the stress fields: for every sample, and for those that stay open
SCREENING_STEPS = 20
THIN_FIELDS_FROM = 20  # the open part of a batch times the checks; less work than that is not worth the variance
THIN_LPS_FROM = 1.2  # the same for the LPs, which cost as much as LP_OVERHEAD more checks would
LP_OVERHEAD = 200
KEPT_NUMBERS = 600_000  # of the failing samples of a batch, to be judged again when more mechanisms are known
CHUNK = 400_000  # numbers per array of fields, so that they stay in the processor's cache
FIRST_LESSON = 60  # samples
AIM = 0.5  # of the reserve that the known mechanisms leave: how far inside the limits a stress field aims at most
SAFE = -1


class Discovery(NamedTuple):
    """A mechanism that an LP found, without the frame, so that it is quick to send between processes."""

    case: int
    motion: Array
    yields: Checks
    rates: Array
    basis: Array | None

    def vertex(self, cases: Sequence[Case]) -> Vertex:
        return Vertex(Mechanism(cases[self.case].statics, self.motion, self.yields, self.rates), self.basis)


@dataclass(eq=False)
class Verdict:
    """``governing`` numbers each sample's mechanism: first the known ones, then those ``found``."""

    governing: Array
    found: list[Discovery] = field(default_factory=list)
    lp_count: int = 0
    kept: Array = field(default_factory=lambda: np.empty((0, 0)))  # the x of the first failures


class Indicator:
    """A sample fails if a known mechanism says so, is safe if a stress field says so, and else goes to the LP."""

    def __init__(self, cases: Sequence[Case]) -> None:
        from limitanalysis.criteria.collapse.stress_fields import StressFields

        self.cases = cases
        first = cases[0]
        self._fields = StressFields(first.form, first.dependent, [case.randomness for case in cases])
        self._strengths = first.randomness.strengths.astype(np.float32)
        self.know([])

    def know(self, mechanisms: Sequence[Mechanism]) -> None:
        self._known = WorkMatrices(mechanisms, self.cases, self._fields.acting)

    def _columns(self, x: Array) -> tuple[Array, Array]:
        """The loads' variables and the strengths, with a column for each sample."""
        padded = np.empty((x.shape[1] + 1, len(x)), np.float32)
        padded[0] = 1
        padded[1:] = x.T
        strengths = self._strengths @ padded
        return padded[self._fields.acting], np.maximum(strengths, 0, out=strengths)

    def fit(self, x: Array) -> None:
        """Prepare for samples like these. It saves time, and changes no verdict."""
        acting, strengths = self._columns(x)
        hopeful = np.delete(np.arange(len(x)), self._known.overloads(acting, strengths)[0])
        for case in range(len(self.cases)) if hopeful.size else ():
            self._fields.fit(case, acting.take(hopeful, 1), strengths.take(hopeful, 1))

    def overloads(self, x: Array) -> Array:
        """For each sample and known mechanism: external over internal work."""
        return self._known.ratios(*self._columns(x))

    def open(self, x: Array) -> Array:
        """Which samples neither a known mechanism nor a stress field decides."""
        return np.asarray(self._without_lps(x, steps=SCREENING_STEPS)[1].any(axis=0))

    def fails(self, x: Array) -> Array:
        """For plain sampling, where few fail. What the LP finds is known from then on, which only saves time."""
        size = max(200, CHUNK // self.cases[0].form.stresses)
        chunks = [self._mostly_safe(x[start : start + size]) for start in range(0, len(x), size)]
        rows = np.flatnonzero(np.concatenate(chunks))
        failed = np.zeros(len(x), bool)
        while rows.size:  # a few at first, since what they teach settles many of the others
            count = min(size, FIRST_LESSON + 4 * len(self._known.mechanisms))
            part = rows[:count]
            rows = rows[count:]
            verdict, doubtful = self._without_lps(x[part])
            self._by_lp(x[part], doubtful, verdict)
            failed[part] = verdict.governing != SAFE
            if verdict.found:
                self.know([*self._known.mechanisms, *(found.vertex(self.cases).mechanism for found in verdict.found)])
        return failed

    def _mostly_safe(self, x: Array) -> Array:
        """Marks the samples that a few steps do not clear."""
        columns = self._columns(x)
        doubtful = np.zeros(len(x), bool)
        for case in range(len(self.cases)):
            doubtful[self._fields.doubtful(self._fields.start(case, *columns), np.arange(len(x)), FIRST_STEPS)] = True
        return doubtful

    def __call__(self, draw: Draw) -> tuple[Array, Verdict]:
        """For importance sampling, where many fail and many are close to it. The verdict covers the failures."""
        checks = len(self.cases[0].statics.checks)

        def thin(rows: Array, failed: Array) -> Array:
            rows = rows[draw.counts[rows] > 0]
            return draw.thin(rows, failed) if len(rows) / len(draw.x) * checks > THIN_FIELDS_FROM else rows

        verdict, doubtful = self._without_lps(draw.x, thin)
        rows = np.flatnonzero(doubtful.any(axis=0) & (draw.counts > 0))
        if len(rows) / len(draw.x) * (checks + LP_OVERHEAD) > THIN_LPS_FROM:
            draw.thin(rows, verdict.governing != SAFE)
        self._by_lp(draw.x, doubtful & (draw.counts > 0), verdict)
        failed = verdict.governing != SAFE
        verdict.governing = verdict.governing[failed]
        verdict.kept = draw.x[np.flatnonzero(failed)[: max(KEPT_NUMBERS // draw.x.shape[1], 1)]].astype(np.float32)
        return failed, verdict

    def _without_lps(
        self, x: Array, thin: Callable[[Array, Array], Array] | None = None, steps: int = MORE_STEPS
    ) -> tuple[Verdict, Array]:
        """What the known mechanisms say, and for each case the other samples that no stress field clears."""
        acting, strengths = self._columns(x)
        failing, overloads = self._known.overloads(acting, strengths)
        verdict = Verdict(np.full(len(x), SAFE))
        if failing.size:
            verdict.governing[failing] = overloads.argmax(axis=1)
        rest = np.flatnonzero(verdict.governing == SAFE)
        doubtful = np.zeros((len(self.cases), len(x)), bool)
        for case in range(len(self.cases)):
            samples = self._fields.start(case, acting.take(rest, 1), strengths.take(rest, 1))
            open_ = rest[self._fields.doubtful(samples, np.arange(len(rest)), FIRST_STEPS)]
            open_ = thin(open_, verdict.governing != SAFE) if thin else open_
            room = AIM * self._known.reserve(acting.take(open_, 1), strengths.take(open_, 1))
            doubtful[case, rest[self._fields.doubtful(samples, np.searchsorted(rest, open_), steps, room)]] = True
        return verdict, doubtful

    def _by_lp(self, x: Array, doubtful: Array, verdict: Verdict) -> None:
        for number, case in enumerate(self.cases):
            if not (rows := np.flatnonzero(doubtful[number])).size:
                continue
            program = case.program()
            strengths, loads = case.randomness.at(x[rows])
            for k, row in enumerate(rows):
                if verdict.governing[row] != SAFE or program.solve(strengths[:, k], loads[:, k], aim=Aim.VERDICT) >= 1:
                    continue
                vertex = program.vertex()
                found = vertex.mechanism
                label = len(self._known.mechanisms) + len(verdict.found)
                verdict.found.append(Discovery(number, found.motion, found.yields, found.rates, vertex.basis))
                verdict.governing[row] = label
                if not found.conditions.size:  # it may explain others of the batch
                    forms = found.load_work @ loads > found.dissipation @ strengths
                    verdict.governing[rows[forms & (verdict.governing[rows] == SAFE)]] = label
            verdict.lp_count += program.solves
