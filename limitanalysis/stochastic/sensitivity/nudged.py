"""The collapse LP with some members a little stronger, which shows where the hinges then go."""

import numpy as np

from limitanalysis.criteria.collapse.plastic_collapse import PlasticCollapse
from limitanalysis.plastic.conditions.checks import Checks
from limitanalysis.plastic.lp.program import Aim
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from reliability.arrays import Array

from .twin_checks import Members, TwinChecks, members_of_strengths

NUDGE = 1e-5  # of a strength: far above the LP's tolerance, and too little for any but a tied mechanism to take over
STEP = 0.01  # of a strength: gains are quoted for this step, so a joint that balances more closely is nearly a tie
NO_WORK = 1e-3  # of the internal work: a smaller part changes no gain by as much as sampling does
NO_SHORTFALL = 1e-5  # of the internal work: the LP's tolerance, over the nudge
PROBES = 3  # random nudges at most, while the shortfall is small: one may treat two tied mechanisms nearly alike


class NudgedCase:
    """One load combination, with a check at every member end. ``x`` is a row of the variables' values."""

    def __init__(self, case: PlasticCollapse) -> None:
        self.case = case
        self.program = case.new_program()
        self.twins = TwinChecks(case)
        self._member_of = members_of_strengths(case)
        self._count = len(case.statics.frame.members)

    def factor(self, x: Array, stronger: Members = frozenset(), step: float = NUDGE) -> float:
        """The factor on all loads, with these members stronger by a step."""
        nudges = np.zeros(self._count)
        nudges[list(stronger)] = step
        return self._solve(x, nudges)

    def _solve(self, x: Array, nudges: Array) -> float:
        """Two like spans can have unlike stations, so they tie only once their hinges are placed exactly."""
        strengths, loads = self.case.randomness.at(x)
        return self.program.solve(strengths * (1 + nudges[self._member_of]), loads, aim=Aim.EXACT)

    def a_joint_nearly_ties(self, x: Array, factor: float) -> bool:
        """Just after `factor` at x: whether a hinge is at a joint where every other end very nearly yields too.

        So it is where members of one section meet, and an interaction rule leaves one of them a trifle weaker.
        """
        statics = self.case.statics
        strengths, loads = self.case.randomness.at(x)
        values = statics.G @ self.program.stresses() + statics.F @ (factor * loads)
        upper, lower = statics.checks.limits(strengths)
        limits = np.where(values > 0, upper, lower)
        uses = np.divide(np.abs(values), limits, out=np.ones(len(values)), where=limits > 0)

        nodes = statics.geometry.ends
        bending = _bends_an_end(statics.checks)
        use_of_end = np.full(nodes.shape, np.nan)  # a released end stays so, and does not count
        np.fmax.at(use_of_end, _ends(statics.checks[bending]), uses[bending])
        least_use = np.full(nodes.max() + 1, np.inf)
        np.fmin.at(least_use, nodes, use_of_end)

        yields = self.program.vertex().mechanism.yields
        gaps = 1 - least_use[nodes[_ends(yields[_bends_an_end(yields)])]]
        return bool(((gaps > NUDGE * NO_WORK) & (gaps < STEP)).any())

    def twins_explain_all(self, x: Array, factor: float) -> bool:
        """Just after `factor` at x: whether nudges do no more than move hinges to their weakest twins."""
        mechanism = self.program.vertex().mechanism
        work = mechanism.rates * mechanism.yields.limits(self.case.randomness.at(x)[0])[0]
        owners = self.twins.members_of(mechanism.yields)

        def shortfall(nudges: Array) -> float:
            """How much less the load factor rises than it would if hinges moved only to their twins."""
            weakest = [nudges[list(members)].min() for members in owners]
            expected = work @ weakest / work.sum()
            gained = (self._solve(x, NUDGE * nudges) / factor - 1) / NUDGE
            return float(expected - gained)

        # A tied mechanism elsewhere in the frame takes over for certain once every member of this one is stronger.
        in_mechanism = np.zeros(self._count)
        in_mechanism[list(frozenset().union(*owners))] = 1
        if shortfall(in_mechanism) > NO_WORK:
            return False
        for nudges in np.random.default_rng(0).uniform(-1, 1, (PROBES, self._count)):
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


def _bends_an_end(checks: Checks) -> Array:
    return checks.at_end & (checks.turns > 0) & ~checks.station


def _ends(checks: Checks) -> tuple[Array, Array]:
    """Each one's member, and 0 for its start or 1 for its end."""
    return checks.member, checks.t.astype(int)
