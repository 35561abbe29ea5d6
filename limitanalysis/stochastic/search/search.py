"""What a strategy may do in its search for the likeliest mechanisms."""

from collections.abc import Callable, Iterable
from functools import cached_property, partial
from operator import attrgetter
from typing import Any

import numpy as np

from frames.errors import find
from limitanalysis.criteria.criterion import Criterion, Failure
from limitanalysis.criteria.indicator import Indicator
from limitanalysis.plastic.kinematics.places import Place
from limitanalysis.plastic.mechanisms.mechanism import Vertex
from limitanalysis.stochastic.design_points import LikelyMechanism
from reliability.arrays import Array

from .classic import ClassicMoves
from .record import BudgetSpent, usable
from .store import SLID

WORST = 6  # standard deviations: where a variable is taken to be at its worst
MAX_SLIDES = 30
SETTLED = 5e-8  # in beta: the slides stop when the next promises less
Found = LikelyMechanism | None


class Search(ClassicMoves):
    """A strategy is a function of this object. All that it meets is recorded, and the budget stops it.

    Points ``u`` lie in standard normal space, with one coordinate for each of ``names``. ``source`` and ``parent``
    only label a mechanism in the trace. The ranking holds the ``top`` mechanisms that ``keep`` accepts; with
    ``top=None``, up to ten within ``delta`` of the least beta.
    """

    @cached_property
    def indicator(self) -> Indicator:
        return Indicator(self.cases)

    # Other names for two attributes, which programs may rely on.
    judge = property(attrgetter("indicator"))
    finds = property(attrgetter("store"))

    # Where to look.

    def axis(self, variable: str) -> Array:
        """The direction in which a variable rises, with the others following as they correlate.

        Args:
            variable: Its name.

        Returns:
            A unit vector in standard normal space.
        """
        return self.space.axes(np.array([self._number(variable)]))[0]

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: k for k, name in enumerate(self.names)}

    def _number(self, variable: str) -> int:
        return find(variable, "variable", self._numbers)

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
        terms = self.cases[0].randomness.strengths[:, 1:].tocoo()
        tails = {(self.names[k], -1 if coefficient > 0 else 1) for k, coefficient in zip(terms.col, terms.data)}
        tails |= {(name, sign) for name in self.loads for sign in (-1, 1)}
        return [(name, sign) for sign in (-1, 1) for name in self.names if (name, sign) in tails]

    def unexplained(self, points: Any) -> Array:
        """Screen many points without any LP.

        Args:
            points: Rows in standard normal space; thousands are cheap.

        Returns:
            For each, whether it may fail in a way not yet found.
        """
        self._spend(1)
        self.indicator.learn(self.found)
        return self.indicator.undecided(self._values(points, dimensions=2))

    # Moves that solve an LP for each load combination.

    def mechanism_at(
        self, u: Any, locked: Iterable[Place] = (), *, source: str = "strategy", parent: Found = None
    ) -> Found:
        """Solve the collapse LP at a point.

        Args:
            u: The point in standard normal space, or None for the means.
            locked: Hinges that cannot form, as (member, position).
            source: A label for the trace.
            parent: The mechanism that led here. Only its load combination is solved.

        Returns:
            The mechanism with the least load factor, or None if nothing collapses.
        """
        x = self._values(u)
        if hinges := list(locked):
            return self._weakest(lambda case: case.weakest_without(x, hinges), source, parent)
        return self._weakest(lambda case: case.weakest(x), source, parent)

    def mechanism_under(self, variable: str, sign: int = 1) -> Found:
        """Solve the collapse LP at the mean strengths, under the loads of one variable alone.

        Args:
            variable: Its name.
            sign: -1 for its negative values.

        Returns:
            The weakest mechanism, or None.
        """
        number = self._number(variable)
        if (sign * self.space.supports[:, number]).max() <= 0:
            return None
        alone = np.zeros(self.size + 1)
        alone[1 + number] = sign
        return self._weakest(lambda case: case.weakest_under(case.randomness.loads @ alone), f"{variable} alone")

    def mechanism_around(self, variable: str, u: Any, *, source: str = "strategy") -> Found:
        """Look in the few members around one variable's loads. The LP is small, however large the frame is.

        Args:
            variable: Its name.
            u: A point in standard normal space, or None for the means.
            source: A label for the trace.

        Returns:
            A mechanism that has formed there, or None.
        """
        number = self._number(variable)
        x = self._values(u)
        return self._weakest(lambda case: case.weakest_around(x, number), source)

    def _weakest(self, solve: Callable[[Criterion], Failure], source: str, parent: Found = None) -> Found:
        least = np.inf
        weakest = None
        for case in self._cases_for(parent):
            self._spend()
            factor, vertex = solve(case)
            mechanism = self.store.add_one(vertex, source, parent)
            if mechanism and factor < least:
                least = factor
                weakest = mechanism
        return weakest

    # Moves from a mechanism that was found.

    def neighbours(self, mechanism: LikelyMechanism, below: float = np.inf) -> list[LikelyMechanism]:
        """The mechanisms one simplex pivot away.

        Args:
            mechanism: One that this search has met.
            below: Only those that promise a lower beta than this.

        Returns:
            The most promising of those that are new.
        """
        self._spend(1)
        case = self._case_of(mechanism)
        start: Vertex | None = self.store.vertex(mechanism)
        if start and start.basis is None:  # its hinges were slid, or it came from no LP
            start = case.weakest_like(self._values(_towards_failure(mechanism)), mechanism, slide=False)
        if start is None or start.basis is None:
            return []
        is_new = partial(self.store.is_new, case.combination)
        vertices = case.neighbours(mechanism, start.basis, mechanism.beta, usable(mechanism.u), below, is_new)
        return self.store.add(vertices, "neighbour", mechanism)

    def reverse(self, mechanism: LikelyMechanism) -> Found:
        """The same motion backwards.

        Args:
            mechanism: One that this search has met.

        Returns:
            None where a spread load or a yield polygon allows the motion one way only.
        """
        self._spend(1)
        backwards = self._case_of(mechanism).reverse(self.store.vertex(mechanism))
        return self.store.add_one(backwards, "reversed", mechanism)

    def place(self, mechanism: LikelyMechanism) -> LikelyMechanism:
        """Slide its span hinges to where beta is least. What is ranked is placed in the end anyway.

        Args:
            mechanism: One that this search has met.

        Returns:
            The mechanism with its hinges there.
        """
        if not self.is_placed(mechanism):
            self._spend()
            self._slide(mechanism)
        return self.leader(mechanism)

    def _slide(self, mechanism: LikelyMechanism) -> None:
        """The best positions at the design point give a mechanism that fails there, so beta falls at each turn."""
        case = self._case_of(mechanism)
        last_gain = 0.0
        for _ in range(MAX_SLIDES):
            self.store.slid.add(mechanism.number)
            vertex = case.weakest_like(self._values(_towards_failure(mechanism)), mechanism, slide=True)
            moved = self.store.add_one(vertex, SLID, mechanism) or mechanism
            if vertex and vertex.mechanism.pattern != mechanism.pattern:  # a hinge closed on the way
                self.store.replace(mechanism, moved)
                break
            gain = min(mechanism.beta - moved.beta, 1.0) if moved.beta < np.inf else 0.0
            if self.leader(mechanism) is moved:
                mechanism = moved
            if mechanism is not moved or not gain**2 > SETTLED * max(gain, last_gain):
                break
            last_gain = gain
        self.store.mark_placed(mechanism)

    # For `analyze`, not for strategies.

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
        while unplaced := [m for m in chosen() if not self.is_placed(m)]:
            for mechanism in unplaced:
                self._slide(mechanism)


def _towards_failure(mechanism: LikelyMechanism) -> Array:
    """Its design point. Without one, it may yet form with its hinges elsewhere when all is at its worst."""
    return mechanism.u if len(mechanism.points) else -WORST * np.sign(mechanism.row[1:])
