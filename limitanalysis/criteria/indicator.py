"""The failure indicator: which of many samples fail. It agrees with the criterion, but seldom has to solve."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from limitanalysis.plastic.conditions.checks import Checks
from limitanalysis.plastic.mechanisms.mechanism import Mechanism, Vertex
from reliability.arrays import Array
from reliability.sampling.importance import Draw

from .criterion import Criterion
from .randomness import Samples, acting_rows
from .work_matrices import WorkMatrices

TRIALS = 400  # samples that the screen is fitted to
FIRST_STEPS = 6  # of the screen, for every sample
MORE_STEPS = 100  # for those that stay undecided
SEARCH_STEPS = 20  # for a search, which need not decide every sample
THIN_SCREEN_FROM = 20  # the undecided part of a batch times the checks; less work than that is not worth the variance
THIN_SOLVES_FROM = 1.2  # the same for the solves, which cost as much as SOLVE_OVERHEAD more checks would
SOLVE_OVERHEAD = 200
KEPT_NUMBERS = 600_000  # of the failing samples of a batch, to be looked at again when more mechanisms are known
CHUNK = 400_000  # stresses that are screened at a time, so that they stay in the processor's cache
LEAST_CHUNK = 200  # samples
FIRST_SOLVED = 60  # samples, since the mechanisms that they give settle many of the others
AIM = 0.5  # of the reserve that the known mechanisms leave: how far inside the limits the screen aims at most
SAFE = -1


class NewMechanism(NamedTuple):
    """One that a solve gave, without the frame, so that it is quick to send between processes."""

    case: int
    motion: Array
    yields: Checks
    rates: Array
    basis: Array | None

    def vertex(self, cases: Sequence[Criterion]) -> Vertex:
        return Vertex(Mechanism(cases[self.case].statics, self.motion, self.yields, self.rates), self.basis)


@dataclass(eq=False)
class Outcomes:
    """``governing`` numbers each sample's mechanism: first the known ones, then the ``new``."""

    governing: Array
    new: list[NewMechanism] = field(default_factory=list)
    solves: int = 0
    kept: Array = field(default_factory=lambda: np.empty((0, 0)))  # the x of the first failures

    @property
    def failed(self) -> Array:
        return self.governing != SAFE


class Indicator:
    """A sample fails if a known mechanism forms, is safe if the screen shows so, and else is solved for.

    It is what worker processes receive. ``x`` has a row for each sample.
    """

    def __init__(self, cases: Sequence[Criterion]) -> None:
        self.cases = [case.fresh() for case in cases]
        self._screen = cases[0].screen(cases)
        self._acting = acting_rows([case.randomness for case in cases])
        self._strengths = cases[0].randomness.strengths.astype(np.float32)
        self.learn([])

    def learn(self, mechanisms: Sequence[Mechanism]) -> None:
        """Take these as the known mechanisms."""
        self._work = WorkMatrices(mechanisms, self.cases, self._acting)

    def _samples(self, x: Array) -> Samples:
        padded = np.empty((x.shape[1] + 1, len(x)), np.float32)
        padded[0] = 1
        padded[1:] = x.T
        strengths = self._strengths @ padded
        return Samples(padded[self._acting], np.maximum(strengths, 0, out=strengths))

    def fit(self, x: Array) -> None:
        """Prepare the screen for samples like these."""
        samples = self._samples(x)
        failing, _ = self._work.failing(samples)
        if len(failing) < len(x):
            others = samples.take(np.delete(np.arange(len(x)), failing))
            for number in range(len(self.cases)):
                self._screen.fit(number, others)

    def overloads(self, x: Array) -> Array:
        """For each sample and known mechanism: external over internal work."""
        return self._work.overloads(self._samples(x))

    def undecided(self, x: Array) -> Array:
        """Which samples neither a known mechanism nor the screen decides."""
        _, undecided = self._without_solving(x, steps=SEARCH_STEPS)
        return np.asarray(undecided.any(axis=0))

    def fails(self, x: Array) -> Array:
        """For plain sampling, where few fail. New mechanisms are known from then on, which only saves time."""
        size = max(LEAST_CHUNK, CHUNK // self.cases[0].statics.dofs.stress_count)
        chunks = [self._not_plainly_safe(x[start : start + size]) for start in range(0, len(x), size)]
        waiting = np.flatnonzero(np.concatenate(chunks))
        failed = np.zeros(len(x), bool)
        while waiting.size:
            rows, waiting = np.split(waiting, [min(size, FIRST_SOLVED + 4 * len(self._work.mechanisms))])
            outcomes, undecided = self._without_solving(x[rows])
            self._solve(x[rows], undecided, outcomes)
            failed[rows] = outcomes.failed
            if outcomes.new:
                self.learn(self._work.mechanisms + [new.vertex(self.cases).mechanism for new in outcomes.new])
        return failed

    def _not_plainly_safe(self, x: Array) -> Array:
        samples = self._samples(x)
        marks = np.zeros(len(x), bool)
        for number in range(len(self.cases)):
            marks[self._screen.undecided(self._screen.start(number, samples), np.arange(len(x)), FIRST_STEPS)] = True
        return marks

    def __call__(self, draw: Draw) -> tuple[Array, Outcomes]:
        """For importance sampling, where many fail and many are close to it. The outcomes are the failures'."""
        checks = len(self.cases[0].statics.checks)

        def thin(rows: Array, failed: Array) -> Array:
            rows = rows[draw.counts[rows] > 0]
            return draw.thin(rows, failed) if len(rows) / len(draw.x) * checks > THIN_SCREEN_FROM else rows

        outcomes, undecided = self._without_solving(draw.x, thin)
        rows = np.flatnonzero(undecided.any(axis=0) & (draw.counts > 0))
        if len(rows) / len(draw.x) * (checks + SOLVE_OVERHEAD) > THIN_SOLVES_FROM:
            draw.thin(rows, outcomes.failed)
        self._solve(draw.x, undecided & (draw.counts > 0), outcomes)
        failed = outcomes.failed
        outcomes.governing = outcomes.governing[failed]
        most_kept = max(KEPT_NUMBERS // draw.x.shape[1], 1)
        outcomes.kept = draw.x[np.flatnonzero(failed)[:most_kept]].astype(np.float32)
        return failed, outcomes

    def _without_solving(
        self, x: Array, thin: Callable[[Array, Array], Array] | None = None, steps: int = MORE_STEPS
    ) -> tuple[Outcomes, Array]:
        """What the known mechanisms say, and for each case the other samples that the screen does not clear."""
        samples = self._samples(x)
        failing, overloads = self._work.failing(samples)
        outcomes = Outcomes(np.full(len(x), SAFE))
        if failing.size:
            outcomes.governing[failing] = overloads.argmax(axis=1)
        rest = np.flatnonzero(~outcomes.failed)
        undecided = np.zeros((len(self.cases), len(x)), bool)
        for number in range(len(self.cases)):
            started = self._screen.start(number, samples.take(rest))
            hard = rest[self._screen.undecided(started, np.arange(len(rest)), FIRST_STEPS)]
            if thin:
                hard = thin(hard, outcomes.failed)
            reserve = 1 - self._work.overloads(samples.take(hard)).max(axis=1, initial=0)
            left = self._screen.undecided(started, np.searchsorted(rest, hard), steps, AIM * reserve)
            undecided[number, rest[left]] = True
        return outcomes, undecided

    def _solve(self, x: Array, undecided: Array, outcomes: Outcomes) -> None:
        for number in np.flatnonzero(undecided.any(axis=1)).tolist():
            case = self.cases[number].fresh()
            rows = np.flatnonzero(undecided[number])
            strengths, loads = case.randomness.at(x[rows])
            for row in rows:
                vertex = case.failure(x[row]) if outcomes.governing[row] == SAFE else None
                if vertex is None:
                    continue
                mechanism = vertex.mechanism
                label = len(self._work.mechanisms) + len(outcomes.new)
                new = NewMechanism(number, mechanism.motion, mechanism.yields, mechanism.rates, vertex.basis)
                outcomes.new.append(new)
                outcomes.governing[row] = label
                if not mechanism.conditions.size:  # it may explain others of the batch
                    forms = mechanism.load_work @ loads > mechanism.dissipation @ strengths
                    outcomes.governing[rows[forms & (outcomes.governing[rows] == SAFE)]] = label
            outcomes.solves += case.solves
