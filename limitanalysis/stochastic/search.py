"""The search for the likeliest mechanisms."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import product

import numpy as np

from reliability.arrays import Array

from ..mechanics.checks import NONE
from ..mechanics.mechanism import Mechanism
from ..mechanics.program import Program, Vertex
from ..mechanics.statics import Randomness
from .compact import CompactProcedure
from .neighbours import Neighbours
from .pool import Candidate, Pool

DEFAULT_TOP = 10
BEYOND = 8  # mechanisms expanded past the last one ranked: a likelier one can hide behind them
MAX_LOCKS = 24
PLACING_GAIN = 0.25  # how much beta can fall when hinges move from their stations to their best places


class BudgetSpent(Exception):
    pass


class Search:
    """Ranks the ``top`` mechanisms that ``keep`` accepts; with ``top=None``, up to ten within ``delta``."""

    def __init__(
        self,
        program: Program,
        randomness: Randomness,
        *,
        top: int | None,
        delta: float,
        budget: int,
        keep: Callable[[Mechanism], bool] | None = None,
    ) -> None:
        self.program, self.statics = program, program.statics
        self.randomness, self.space = randomness, randomness.space
        self.top, self.delta, self.budget, self.keep = top, delta, program.solves + budget, keep
        self.pool = Pool(randomness)
        self.ended_by_budget = False
        self._neighbours = Neighbours(program.form, self.pool)
        self._accepted: dict[int, bool] = {}

    def run(self, method: str, starts: Iterable[Mechanism] = ()) -> None:
        for mechanism in starts:
            self.add(Vertex(mechanism, None), "given")
        self._within_budget(self._ohi if method == "ohi" else self._full)

    def resume(self) -> None:
        """Go on from mechanisms that were added since."""
        self._within_budget(self._branch)

    def _within_budget(self, work: Callable[[], None]) -> None:
        try:
            work()
        except BudgetSpent:
            self.ended_by_budget = True
        self.place_ranked()

    def place_ranked(self) -> None:
        """What is reported has its hinges in place, whatever the budget."""
        self.pool.evaluate()
        while unplaced := [c for c in self.ranking() if not c.placed]:
            for candidate in unplaced:
                self._place(candidate)
            self.pool.evaluate()
            self.pool.sort()

    def add(self, vertex: Vertex, source: str, parent: Candidate | None = None) -> Candidate | None:
        if not vertex.mechanism.load_work.any():
            return None
        return self.pool.add(vertex, source, parent, self.program.solves)

    def ranking(self, top: int | None = None) -> list[Candidate]:
        ranked: list[Candidate] = []
        top = top or self.top
        for candidate in self.pool.candidates:
            past_window = not top and ranked and candidate.beta > ranked[0].beta + self.delta
            if past_window or len(ranked) == (top or DEFAULT_TOP):
                break
            if not candidate.original and self._accepts(candidate):
                ranked.append(candidate)
        return ranked

    def _accepts(self, candidate: Candidate) -> bool:
        if self.keep is not None and candidate.number not in self._accepted:
            self._accepted[candidate.number] = bool(self.keep(candidate.mechanism))
        return self._accepted.get(candidate.number, True)

    def _spend(self) -> None:
        if self.program.solves >= self.budget:
            raise BudgetSpent

    def _probe(
        self, strengths: Array, loads: Array, source: str, parent: Candidate | None = None, locked: Array | None = None
    ) -> Candidate | None:
        self._spend()
        if self.program.solve(strengths, loads, locked=locked) == np.inf:
            return None
        return self.add(self.program.vertex(), source, parent)

    def _at(self, u: Array) -> tuple[Array, Array]:
        return self.randomness.at(self.space.physical(u))

    def _points(self, candidate: Candidate) -> Array:
        return np.zeros((1, self.space.size)) if candidate.points is None else np.clip(candidate.points, -20, 20)

    def _ohi(self) -> None:
        """Ono, Zhao and Ito (2000), after Ohi: solve again at the design points within the window."""
        compact = CompactProcedure(self.program.form)

        def walk(values: tuple[Array, Array], source: str, parent: Candidate | None) -> None:
            self._probe(*values, source, parent)
            for mechanism in compact.mechanisms(*values):
                self.add(Vertex(mechanism, None), "simplex path", parent)
            self.pool.evaluate()

        walk(self.randomness.at(self.space.means), "means", None)
        while True:
            found = self.pool.candidates
            waiting = (c for c in found if not c.expanded and not c.original and c.beta <= found[0].beta + self.delta)
            if (candidate := next(waiting, None)) is None:
                return
            walk(self._at(self._points(candidate)[0]), "design point", candidate)
            candidate.expanded = True

    def _full(self) -> None:
        self._probe(*self.randomness.at(self.space.means), "means")
        self._scan()
        self._branch()

    def _scan(self) -> None:
        """Start from each load alone, and from each variable far into each tail that can do harm."""
        space, randomness, strengths = self.space, self.randomness, self.statics.mean_strengths
        loads, weakens = randomness.loads.tocsc()[:, 1:], randomness.strengths.tocsc()[:, 1:]
        acts = np.diff(loads.indptr) > 0
        extremes = space.slopes(np.outer([-6.0, 6.0], np.ones(space.size)))[0]
        for k in np.flatnonzero(acts).tolist():
            for sign in dict.fromkeys(np.sign(extremes[:, k])):
                self._probe(strengths, sign * loads[:, [k]].toarray()[:, 0], f"{space.names[k]} alone")
        self.pool.evaluate()
        best = self.pool.candidates[0].beta if self.pool.candidates else 3.0
        reach = float(np.clip(best, 1, 12)) + min(self.delta, 3) + 1
        # All low tails first: like problems in a row need few pivots.
        for sign, k in product((-1, 1), range(space.size)):
            if acts[k] or (sign * weakens.data[weakens.indptr[k] : weakens.indptr[k + 1]] < 0).any():
                tail = self._at(sign * reach * space.axes(np.array([k]))[0])
                self._probe(*tail, f"{space.names[k]} {'high' if sign > 0 else 'low'}")

    def _branch(self) -> None:
        """Best first, until every mechanism up to a little past the ranking has been expanded."""
        while True:
            self.pool.evaluate()
            self.pool.sort()
            ranked, found = self.ranking(), [c for c in self.pool.candidates if c.is_twin or not c.original]
            if len(ranked) == (self.top or DEFAULT_TOP):
                horizon = found.index(ranked[-1]) + 1
            else:
                limit = ranked[0].beta + self.delta if ranked and self.top is None else np.inf
                horizon = sum(c.beta <= limit for c in found)
            beyond = [k for k in range(horizon, len(found)) if not found[k].is_twin][:BEYOND]
            horizon = beyond[-1] + 1 if len(beyond) == BEYOND else len(found)
            last = found[horizon - 1].beta + PLACING_GAIN if found else 0.0
            unplaced = [c for c in found[: 3 * horizon] if not c.placed and c.beta <= last]
            for candidate in unplaced:
                self._spend()
                self._place(candidate)
            if any(c.mechanism.is_movable for c in unplaced):
                continue
            waiting = [c for c in found[:horizon] if not c.expanded][:4]
            if not waiting:
                return
            for candidate in waiting:
                self._expand(candidate)

    def _expand(self, parent: Candidate) -> None:
        points = self._points(parent)
        for point in points[1:4]:
            self._probe(*self._at(point), "design point", parent)
        values, pattern, basis = self._at(points[0]), parent.mechanism.pattern, parent.basis
        optimum = self._probe(*values, "design point", parent)
        stresses = self.program.stresses() if optimum else None
        if basis is None and self.program.solve(*values, locked=~self.statics.locks(pattern)) < np.inf:
            basis = self.program.vertex().basis
        for vertex in self._neighbours.of(pattern, basis, points[0], stresses) if basis is not None else ():
            self.add(vertex, "neighbour", parent)

        mechanism, y = parent.mechanism, parent.mechanism.yields
        if not y.station.any() and (y.lower != NONE).all():
            self.add(Vertex(Mechanism(self.statics, -mechanism.motion, y, -mechanism.rates), basis), "reversed", parent)

        # Every other mechanism lacks one of these hinges: make each unbreakable in turn.
        work = np.abs(mechanism.rates) * self.statics.mean_strengths[mechanism.strength_of_yield]
        sides = self.statics.hinge_of_side[mechanism.sides][np.argsort(-work, kind="stable")]
        for locks in [*sides[:MAX_LOCKS, None], sides]:
            locked = self.statics.locks(locks)
            for _ in range(3):
                child = self._probe(*values, "hinge locked", parent, locked)
                if child is None or not child.leader.expanded:
                    break
                # A known mechanism hides what lies behind it, so lock one of its hinges as well.
                theirs = self.program.vertex().mechanism.pattern
                locked |= self.statics.locks([min(theirs - pattern or theirs)])
        parent.expanded = True

    def _place(self, candidate: Candidate) -> None:
        candidate.placed = True
        if candidate.mechanism.is_movable and candidate.points is not None and not candidate.original:
            self._slide(candidate)
        # Hinges that slid can make two limit states one.
        for other in self.pool.candidates if len(self.statics.loading.segments) and not candidate.original else ():
            alike = other.placed and not other.original and abs(other.beta - candidate.beta) < 1e-7
            if alike and other is not candidate and self.pool.parallel(other, candidate):
                candidate.original = other
                return

    def _slide(self, candidate: Candidate) -> None:
        """Move the hinges inside spans to where beta is least.

        The best positions at the design point give a mechanism that fails there, so beta falls at each turn.
        """
        pattern = candidate.mechanism.pattern
        locked = ~self.statics.locks(pattern)
        for _ in range(60):
            if self.program.solve(*self._at(self._points(candidate)[0]), locked=locked, exact=True) == np.inf:
                return
            moved = self.program.vertex().mechanism
            if moved.pattern != pattern:  # a hinge closed
                other = self.add(Vertex(moved, None), "hinge moved", candidate)
                if other and other.leader is not candidate:
                    candidate.original = other
                return
            trial = replace(candidate, mechanism=moved, row=self.pool.rows(moved.dissipation, moved.load_work))
            self.pool.solve([trial])
            gain = candidate.beta - trial.beta
            if trial.converged and gain > -1e-9:
                vars(candidate).update(vars(trial))
            self.pool.betas[candidate.number] = candidate.beta
            if not (trial.converged and gain > 1e-9):
                return
