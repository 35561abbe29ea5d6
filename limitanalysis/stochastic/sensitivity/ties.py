"""Mechanisms that have one limit state but hinges in different members, found by nudging strengths in the LP.

They arise at a joint whose strengths balance, in identical storeys or spans, and in mirrored load combinations.
Once some members are stronger, the frame fails by the tied mechanism that does the least work in them.
"""

from collections.abc import Sequence

import numpy as np

from limitanalysis.criteria.criterion import Criterion
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from reliability.arrays import Array

from .nudged import NO_WORK, NudgedCase
from .twin_checks import Members


def reserve(case: Criterion, mechanism: Mechanism, x: Array) -> float:
    """A mechanism's margin at the means, over its internal work at x."""
    strengths, loads = case.randomness.at(case.randomness.space.means)
    margin = mechanism.dissipation @ strengths - mechanism.load_work @ loads
    return float(margin / (mechanism.dissipation @ case.randomness.at(x)[0]))


class Tie:
    """The mechanisms that are weakest at x. ``members`` are those whose work differs between them.

    Their work is given in parts of the internal work of the mechanism that stands for them. Given its `reserve` as
    the ``standard``, they are scaled to have its limit state; without that, to do as much work. A mechanism that is
    less than the ``step`` stronger takes over part of the way through that step, and then counts as tied.
    """

    def __init__(self, cases: Sequence[NudgedCase], x: Array, standard: float | None, step: float) -> None:
        self._step = step
        self._x = x
        self._standard = standard
        factors = [case.factor(x) for case in cases]
        self._factor = min(factors)
        weakest = {case: factor for case, factor in zip(cases, factors) if factor <= self._factor * (1 + step)}
        self._cases = list(weakest)
        self._parts: list[Array] = []  # for each mechanism met, each member's part of its internal work
        self._scaled_parts: list[Array] = []
        self._delays: list[float] = []  # how much stronger each is than the weakest, in steps
        self._tried: set[Members] = set()
        for case, factor in weakest.items():
            self._keep_solution(case, factor, frozenset())
        self._explore()
        varies = np.ptp(self._scaled_parts, axis=0) > NO_WORK
        self.members: Members = frozenset(np.flatnonzero(varies).tolist())
        self.hinged = self._hinged()

    def part(self, members: Members) -> float:
        """The least part of the work that these members do."""
        if members & self.members:
            self._nudge(members & self.members)
        return self._least(self._scaled_parts, members)

    def _keep_solution(self, case: NudgedCase, factor: float, stronger: Members) -> None:
        mechanism = case.program.vertex().mechanism
        work = case.work(mechanism, self._x)
        scale = 1.0 if self._standard is None else self._standard / reserve(case.case, mechanism, self._x)
        parts = work / work.sum()
        self._parts.append(parts)
        self._scaled_parts.append(scale * parts)
        delay = self._rise(factor) - parts[list(stronger)].sum()
        self._delays.append(delay if delay > NO_WORK else 0.0)  # rounding must not pass for a gain

    def _rise(self, factor: float) -> float:
        """The rise of the load factor, in steps."""
        return (factor / self._factor - 1) / self._step

    def _hinged(self) -> Members:
        return frozenset(np.flatnonzero(np.any(self._parts, axis=0)).tolist())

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
            expected = self._least(self._parts, members)
            if expected <= NO_WORK:
                return
            factor = case.factor(self._x, members, self._step)
            if self._rise(factor) < expected - NO_WORK:
                self._keep_solution(case, factor, members)

    def _least(self, rows: list[Array], members: Members) -> float:
        work = np.array(rows)[:, list(members)].sum(axis=1)
        return float((work + self._delays).min())
