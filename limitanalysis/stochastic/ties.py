"""Mechanisms that have one limit state but hinges in different members, found by nudging strengths in the LP.

They arise at a joint whose strengths balance, in identical storeys or spans, and in mirrored load combinations.
Once some members are stronger, the frame fails by the tied mechanism that does the least work in them.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from reliability.arrays import Array

from ..mechanics.mechanism import Mechanism
from .cases import Case
from .nudged import NO_WORK, NUDGE, NudgedCase
from .twin_checks import Members


def reserve(case: Case, mechanism: Mechanism, x: Array) -> float:
    """A mechanism's margin at the means, over its internal work at x."""
    strengths, loads = case.randomness.at(case.randomness.space.means)
    margin = mechanism.dissipation @ strengths - mechanism.load_work @ loads
    return float(margin / (mechanism.dissipation @ case.randomness.at(x)[0]))


class Tie:
    """The mechanisms that are weakest at x. ``members`` are those whose work differs between them.

    Their work is given in parts of the internal work of the mechanism that stands for them. Given the `reserve` of
    that one, they are scaled to have its limit state; without it, to do as much work.
    """

    def __init__(self, cases: Sequence[NudgedCase], x: Array, own_reserve: float | None) -> None:
        self._x = x
        self._reserve = own_reserve
        factors = [case.factor(x) for case in cases]
        self._factor = min(factors)
        self._cases = [case for case, factor in zip(cases, factors) if factor <= self._factor * (1 + NUDGE)]
        self._shares: list[Array] = []  # for each mechanism met, each member's share of its internal work
        self._parts: list[Array] = []  # the same, scaled
        self._tried: set[Members] = set()
        for case in self._cases:
            self._keep_solution(case)
        self._explore()
        varies = np.ptp(self._parts, axis=0) > NO_WORK
        self.members: Members = frozenset(np.flatnonzero(varies).tolist())
        self.hinged = self._hinged()

    def part(self, members: Members) -> float:
        """The least part of the work that these members do."""
        if members & self.members:
            self._nudge(members & self.members)
        return _least(self._parts, members)

    def _keep_solution(self, case: NudgedCase) -> None:
        mechanism = case.program.vertex().mechanism
        work = case.work(mechanism, self._x)
        scale = 1.0 if self._reserve is None else self._reserve / reserve(case.case, mechanism, self._x)
        self._shares.append(work / work.sum())
        self._parts.append(scale * work / work.sum())

    def _hinged(self) -> Members:
        return frozenset(np.flatnonzero(np.any(self._shares, axis=0)).tolist())

    def _explore(self) -> None:
        """Nudge each member that has a hinge, and then all of them, until the hinges have nowhere new to go."""
        seen: Members = frozenset()
        while (hinged := self._hinged()) != seen:
            for member in sorted(hinged - seen):
                self._nudge(frozenset([member]))
            self._nudge(hinged)
            seen = hinged

    def _nudge(self, members: Members) -> None:
        """Make sure that the mechanism with the least work in these members has been met."""
        if members in self._tried:
            return
        self._tried.add(members)
        for case in self._cases:
            least = _least(self._shares, members)
            expected = self._factor * (1 + NUDGE * (least - NO_WORK))
            if least > NO_WORK and case.factor(self._x, members) < expected:
                self._keep_solution(case)


def _least(rows: list[Array], members: Iterable[int]) -> float:
    return float(np.array(rows)[:, list(members)].sum(axis=1).min())
