"""The collapse LP with some members a little stronger, which shows where the hinges then go."""

import numpy as np

from reliability.arrays import Array

from ..mechanics.mechanism import Mechanism
from ..mechanics.program import Aim
from .cases import Case
from .twin_checks import Members, TwinChecks, members_of_strengths

NUDGE = 1e-5  # of a strength: far above the LP's tolerance, and too little for any but a tied mechanism to take over
NO_WORK = 1e-3  # of the internal work: a smaller part changes no gain by as much as sampling does
NO_SHORTFALL = 1e-5  # of the internal work: the LP's tolerance, over the nudge
PROBES = 3  # random nudges at most, while the shortfall is small: one may treat two tied mechanisms nearly alike


class NudgedCase:
    """One load combination, with a check at every member end. ``x`` is a row of the variables' values."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.program = case.program()
        self.twins = TwinChecks(case)
        self._member_of = members_of_strengths(case)
        self._count = len(case.statics.frame.members)

    def factor(self, x: Array, stronger: Members = frozenset()) -> float:
        """The factor on all loads, with these members nudged."""
        nudges = np.zeros(self._count)
        nudges[list(stronger)] = 1
        return self._solve(x, nudges)

    def _solve(self, x: Array, nudges: Array) -> float:
        """Two like spans can have unlike stations, so they tie only once their hinges are placed exactly."""
        strengths, loads = self.case.randomness.at(x)
        return self.program.solve(strengths * (1 + NUDGE * nudges[self._member_of]), loads, aim=Aim.EXACT)

    def twins_explain_all(self, x: Array, factor: float) -> bool:
        """Just after `factor` at x: whether random nudges do no more than move hinges to their weakest twins."""
        mechanism = self.program.vertex().mechanism
        work = mechanism.rates * mechanism.yields.limits(self.case.randomness.at(x)[0])[0]
        owners = self.twins.members_of(mechanism.yields)
        probes = np.random.default_rng(0).uniform(-1, 1, (PROBES, self._count))

        def shortfall(nudges: Array) -> float:
            weakest = [nudges[list(members)].min() for members in owners]
            expected = work @ weakest / work.sum()
            gained = (self._solve(x, nudges) / factor - 1) / NUDGE
            return float(expected - gained)

        for nudges in probes:
            worst = max(shortfall(nudges), shortfall(-nudges))
            if worst > NO_WORK:
                return False
            if worst < NO_SHORTFALL:
                break
        return True

    def work(self, mechanism: Mechanism, x: Array) -> Array:
        """The internal work in each member."""
        by_strength = mechanism.dissipation * self.case.randomness.at(x)[0]
        return np.bincount(self._member_of, by_strength, self._count)
