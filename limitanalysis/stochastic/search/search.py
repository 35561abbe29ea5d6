"""What a strategy may do in its search for the likeliest mechanisms."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from frames import ModelError
from frames.errors import find
from limitanalysis.criteria.collapse.plastic_collapse import Case
from limitanalysis.plastic.kinematics.places import Place, locks_on, mechanism_at
from limitanalysis.plastic.lp.program import Vertex
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from limitanalysis.stochastic.likely import LikelyMechanism
from limitanalysis.stochastic.sampling.indicator import Indicator
from reliability.arrays import Array

from .explorer import Explorer, usable
from .store import MechanismStore

DEFAULT_TOP = 10
Found = LikelyMechanism | None


class BudgetSpent(BaseException):
    """Ends a strategy. Like Ctrl-C, it passes through an ``except Exception``."""


class Search:
    """A strategy is a function of this object. All that it meets is recorded, and the budget stops it.

    Points ``u`` lie in standard normal space, with one coordinate for each of ``names``. ``source`` and ``parent``
    only label a find in the trace. The ranking holds the ``top`` mechanisms that ``keep`` accepts; with
    ``top=None``, up to ten within ``delta`` of the least beta.
    """

    def __init__(
        self,
        cases: Sequence[Case],
        *,
        budget: int,
        top: int | None = None,
        delta: float = 1.0,
        keep: Callable[[Mechanism], bool] | None = None,
        watch: Callable[["Search"], None] | None = None,
    ) -> None:
        self.cases = cases
        self.space = cases[0].randomness.space
        self.frame = cases[0].statics.frame
        self.size = self.space.size
        self.names = self.space.names
        self.top = top
        self.delta = delta
        self.budget = budget
        self.ended_by_budget = False
        self.finds = MechanismStore(self.space)
        self.explorers = {c.statics.combination: Explorer(c, self.finds, lambda: self.lp_count) for c in cases}
        self._keep = keep
        self._accepted = dict[int, bool]()
        self._watch = watch
        self._other_steps = 0

    # What has been found.

    @property
    def found(self) -> tuple[LikelyMechanism, ...]:
        """Each mechanism once, by rising beta."""
        return self.finds.distinct

    @property
    def lp_count(self) -> int:
        return sum(explorer.solves for explorer in self.explorers.values())

    def ranking(self, top: int | None = None) -> list[LikelyMechanism]:
        """What would be reported if the search ended now.

        Args:
            top: How many; by default as the search was asked.

        Returns:
            The mechanisms, by rising beta.
        """
        ranked = list[LikelyMechanism]()
        top = top or self.top
        for mechanism in self.found:
            past_window = not top and ranked and mechanism.beta > ranked[0].beta + self.delta
            if past_window or len(ranked) == (top or DEFAULT_TOP):
                break
            if self._keep is not None and mechanism.number not in self._accepted:
                self._accepted[mechanism.number] = bool(self._keep(mechanism))
            if self._accepted.get(mechanism.number, True):
                ranked.append(mechanism)
        return ranked

    @property
    def cutoff(self) -> float:
        """The beta below which a new mechanism would enter the ranking."""
        ranked = self.ranking()
        if len(ranked) == (self.top or DEFAULT_TOP):
            return ranked[-1].beta
        return ranked[0].beta + self.delta if ranked and self.top is None else np.inf

    def leader(self, mechanism: LikelyMechanism) -> LikelyMechanism:
        """The one in `found` that stands for a find.

        Args:
            mechanism: A find.

        Returns:
            Itself, unless it repeats a limit state or a set of hinges.
        """
        return self.finds.leader(mechanism)

    def twins(self, mechanism: LikelyMechanism) -> list[LikelyMechanism]:
        """Mechanisms that were met with other hinges but the same limit state.

        Args:
            mechanism: A find.

        Returns:
            A few of them.
        """
        return list(self.finds.twins.get(mechanism.number, ()))

    # Where to look.

    def axis(self, variable: str) -> Array:
        """The direction in which a variable rises, with the others following as they correlate.

        Args:
            variable: Its name.

        Returns:
            A unit vector in standard normal space.
        """
        return self.space.axes(np.array([find(variable, "variable", self._numbers)]))[0]

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: k for k, name in enumerate(self.names)}

    @cached_property
    def loads(self) -> tuple[str, ...]:
        """The variables that take part in a load."""
        acting = np.any([case.randomness.acting for case in self.cases], axis=0)
        return tuple(self.names[k] for k in np.flatnonzero(acting))

    def harmful_tails(self) -> list[tuple[str, int]]:
        """The tails of the variables that can do harm.

        Returns:
            Each name with -1 for its low values, and with 1 for its high ones; the low first.
        """
        weakens = self.cases[0].randomness.strengths.tocoo()
        loads = set(self.loads)
        tails = {(self.names[k - 1], -1 if c > 0 else 1) for k, c in zip(weakens.col, weakens.data) if k}
        return [(name, sign) for sign in (-1, 1) for name in self.names if name in loads or (name, sign) in tails]

    # Moves that solve an LP for each load combination.

    def mechanism_at(
        self, u: Any, locked: Iterable[Place] = (), *, source: str = "strategy", parent: Found = None
    ) -> Found:
        """Solve the collapse LP at a point.

        Args:
            u: The point in standard normal space, or None for the means.
            locked: Hinges that cannot form, as (member, position).
            source: A label for the trace.
            parent: The find that led here. Only its load combination is solved.

        Returns:
            The mechanism with the least load factor, or None if nothing collapses.
        """
        point = None if u is None else self._points(u, 1)
        locked = list(locked)
        locks = locks_on(self.cases[0].statics, locked) if locked else None
        return self._weakest(lambda e: e.weakest(*e.values(point), locks), source, parent)

    def mechanism_under(self, variable: str, sign: int = 1) -> Found:
        """Solve the collapse LP at the mean strengths, under the loads of one variable alone.

        Args:
            variable: Its name.
            sign: -1 for its negative values.

        Returns:
            The weakest mechanism, or None.
        """
        alone = np.zeros(self.size + 1)
        alone[1 + find(variable, "variable", self._numbers)] = sign
        if (sign * self.space.supports[:, self._numbers[variable]]).max() <= 0:
            return None
        return self._weakest(
            lambda e: e.weakest(e.statics.mean_strengths, e.randomness.loads @ alone), f"{variable} alone"
        )

    def mechanism_around(self, variable: str, u: Any, *, source: str = "strategy") -> Found:
        """Look in the few members around one variable's loads. The LP is small, however large the frame is.

        Args:
            variable: Its name.
            u: A point in standard normal space.
            source: A label for the trace.

        Returns:
            A mechanism that has formed there, or None.
        """
        number = find(variable, "variable", self._numbers)
        point = self._points(u, 1)
        return self._weakest(lambda e: e.local_failure(number, point), source)

    def _weakest(
        self, solve: Callable[[Explorer], tuple[float, list[Vertex]]], source: str, parent: Found = None
    ) -> Found:
        least = np.inf
        weakest = None
        for explorer in self.explorers.values() if parent is None else [self._explorer(parent)]:
            self._spend()
            factor, vertices = solve(explorer)
            for found in explorer.record(vertices, source, parent):
                least, weakest = (factor, found) if factor < least else (least, weakest)
        return weakest

    def unexplained(self, points: Any) -> Array:
        """Screen many points without any LP.

        Args:
            points: Rows in standard normal space; thousands are cheap.

        Returns:
            For each, whether it may fail in a way not yet found.
        """
        self._spend(1)
        self.judge.know(self.found)
        return self.judge.open(self.space.physical(usable(self._points(points, 2))))

    # Moves from a mechanism that was found.

    def neighbours(self, mechanism: LikelyMechanism, below: float = np.inf) -> list[LikelyMechanism]:
        """The mechanisms one simplex pivot away.

        Args:
            mechanism: A find.
            below: Only those that promise a lower beta than this.

        Returns:
            The most promising of those that are new.
        """
        self._spend(1)
        return self._explorer(mechanism).neighbours(mechanism, below)

    def reverse(self, mechanism: LikelyMechanism) -> Found:
        """The same motion backwards.

        Args:
            mechanism: A find.

        Returns:
            None where a spread load or a yield polygon allows the motion one way only.
        """
        self._spend(1)
        return next(iter(self._explorer(mechanism).reverse(mechanism)), None)

    def place(self, mechanism: LikelyMechanism) -> LikelyMechanism:
        """Slide its span hinges to where beta is least. What is ranked is placed in the end anyway.

        Args:
            mechanism: A find.

        Returns:
            The mechanism with its hinges there.
        """
        if not self.finds.is_placed(mechanism):
            self._spend()
            self._explorer(mechanism).place(mechanism)
        return self.leader(mechanism)

    def is_placed(self, mechanism: LikelyMechanism) -> bool:
        """Whether its span hinges have been slid to where beta is least.

        Args:
            mechanism: A find.

        Returns:
            True if `place` has nothing left to do.
        """
        return self.finds.is_placed(mechanism)

    # The older methods' moves.

    def simplex_path(self, u: Any, *, parent: Found = None) -> list[LikelyMechanism]:
        """Follow the primal simplex method, from a frame without stress to its collapse.

        Args:
            u: A point in standard normal space, or None for the means.
            parent: The find that led here.

        Returns:
            The last mechanisms that it passes.
        """
        point = None if u is None else self._points(u, 1)
        met = []
        for explorer in self.explorers.values() if parent is None else [self._explorer(parent)]:
            self._spend(1)
            path = explorer.compact.mechanisms(*explorer.values(point))
            met += explorer.record([Vertex(m, None) for m in path], "simplex path", parent)
        return met

    def compact_procedure(self, u: Any, *, parent: Found = None) -> list[LikelyMechanism]:
        """Follow the same path, and read every row of its final tableau too. It counts as one LP.

        Args:
            u: A point in standard normal space, or None for the means.
            parent: The find that led here. Only its load combination is solved.

        Returns:
            The mechanisms of the path, and then those of the rows.
        """
        point = None if u is None else self._points(u, 1)
        met = []
        for explorer in self.explorers.values() if parent is None else [self._explorer(parent)]:
            self._spend()
            reading = explorer.read_tableau(point)
            met += explorer.record([Vertex(m, None) for m in reading.path], "simplex path", parent)
            met += explorer.record([Vertex(m, None) for m in reading.rows], "final tableau", parent)
        return met

    def independent_mechanisms(self) -> list[Mechanism]:
        """The beam, sway and joint mechanisms, of which every motion is a sum.

        Returns:
            Each in one sense. Both senses are recorded.
        """
        mechanisms = []
        for explorer in self.explorers.values():
            self._spend(1)
            kinematics = explorer.kinematics
            both = [kinematics.mechanism(sense * motion) for sense in (1, -1) for motion in kinematics.independent]
            explorer.record(
                [Vertex(m, None) for m in both if kinematics.has_one_freedom(kinematics.motion(m))], "independent"
            )
            mechanisms += both[: len(both) // 2]
        return mechanisms

    def combine(self, mechanism: LikelyMechanism, others: Iterable[Mechanism]) -> list[LikelyMechanism]:
        """Add to a mechanism each multiple of each other one that closes a hinge they share.

        Args:
            mechanism: A find.
            others: Those to add.

        Returns:
            The sums that have one degree of freedom.
        """
        explorer = self._explorer(mechanism)
        kinematics = explorer.kinematics
        own = kinematics.motion(mechanism)
        partners = (m for m in others if m.combination == mechanism.combination)
        sums = [total for other in partners for total in kinematics.sums(own, kinematics.motion(other))]
        new = [total for total in sums if explorer.first_sight(total)]
        self._spend(max(len(new), 1))
        vertices = [Vertex(kinematics.mechanism(total), None) for total in new if kinematics.has_one_freedom(total)]
        return explorer.record(vertices, "combination", mechanism)

    # For `analyze`, not for strategies.

    @cached_property
    def judge(self) -> Indicator:
        return Indicator(self.cases)

    def start_from(self, starts: Iterable[Mechanism | Sequence[Place]]) -> None:
        """Record mechanisms to search from.

        Args:
            starts: Mechanisms, or lists of their hinges as (member, position).
        """
        for start in starts:
            for explorer in self.explorers.values():
                explorer.record([Vertex(mechanism_at(explorer.program, start), None)], "given")

    def run(self, strategy: Callable[["Search"], Any]) -> None:
        """Run a strategy until it ends or the budget is spent.

        Args:
            strategy: A function of this search.
        """
        try:
            strategy(self)
        except BudgetSpent:
            self.ended_by_budget = True
        self.place_all(self.ranking)

    def place_all(self, chosen: Callable[[], Iterable[LikelyMechanism]]) -> None:
        """Place the hinges of what is to be reported, whatever the budget.

        Args:
            chosen: Gives those mechanisms. It is asked again, since placing can change the ranking.
        """
        while unplaced := [m for m in chosen() if not self.finds.is_placed(m)]:
            for mechanism in unplaced:
                self._explorer(mechanism).place(mechanism)

    def _spend(self, other_steps: int = 0) -> None:
        """The budget counts LPs; a move that needs none counts too, so that no strategy can run for ever."""
        if self._watch:
            self._watch(self)
        if self.lp_count + self._other_steps >= self.budget:
            raise BudgetSpent
        self._other_steps += other_steps

    def _explorer(self, mechanism: LikelyMechanism) -> Explorer:
        number = getattr(mechanism, "number", None)
        every = self.finds.every
        if number is None or number >= len(every) or every[number] is not mechanism:
            raise ModelError(f"expected a mechanism that this search has found, not {mechanism!r}")
        return self.explorers[mechanism.combination]

    def _points(self, u: Any, dimensions: int) -> Array:
        points = np.asarray(u, float)
        if points.ndim != dimensions or points.shape[-1] != self.size:
            raise ModelError(
                f"a point u has {self.size} coordinates, one for each variable; this has the shape {points.shape}"
            )
        return points
