"""Where the hinges of the governing mechanisms could as well form, within a budget of LPs."""

from collections.abc import Sequence

import numpy as np

from limitanalysis.criteria.collapse.plastic_collapse import PlasticCollapse
from limitanalysis.criteria.criterion import only_combination
from limitanalysis.plastic.conditions.checks import Checks
from limitanalysis.stochastic.design_points import LikelyMechanism
from limitanalysis.stochastic.search.search import Search
from reliability.arrays import Array

from .nudged import NUDGE, STEP, NudgedCase
from .ties import Tie, reserve
from .twin_checks import Members, may_tie

FIRST_LOOKS = 20  # mechanisms that are examined at most, for as long as none of them has a tie
MAX_LPS = 500  # for each load combination
MAX_ROWS = 100_000  # in all of those LPs together, so that a large frame gets fewer
CUTTING_COST = 4  # an LP that places hinges within spans takes about as long as this many that do not
NEGLIGIBLE_REST = 0.01  # of the failures: the mechanisms that govern these change no gain by as much as sampling does
CLEARLY_SAFE = 1.02  # a load factor at the means from which their margins are large enough to be compared


class TieFinder:
    """Twin checks are cheap, and are found for every hinge. Other ties take LPs, so the commonest failures go first."""

    def __init__(self, search: Search, mechanisms: Sequence[LikelyMechanism]) -> None:
        self._search = search
        self._mechanisms = mechanisms
        self._to_examine: list[int] = []
        self._cases: dict[str | None, NudgedCase] = {}
        if isinstance(search.cases[0], PlasticCollapse):  # ties are found with its LP
            shares_a_strength = may_tie(search.cases[0])
            self._to_examine = [k for k, m in enumerate(mechanisms) if shares_a_strength[m.yields.member].any()]
        if self._to_examine:
            cases = PlasticCollapse.cases(search.frame, only_combination(search.cases), both_ends=True)
            self._cases = {case.combination: NudgedCase(case) for case in cases}

    def owners(self, yields: Checks, mechanism_of: Array) -> tuple[list[Members], Array]:
        """For each distinct check that flows, the members in which its hinge can form; and which of those each is."""
        combinations = list(self._search.store.cases)
        combination_of = np.array([combinations.index(m.combination) for m in self._mechanisms])[mechanism_of]
        # One number names a check, which is quick to sort: its fraction is the position, and its whole part the rest.
        whole = (yields.side * len(combinations) + combination_of) * 2 + yields.beyond
        _, firsts, distinct_of = np.unique(whole + yields.t / 2, return_index=True, return_inverse=True)
        distinct = yields[firsts]
        owners = [frozenset([member]) for member in distinct.member.tolist()]
        for number, combination in enumerate(combinations):
            rows = np.flatnonzero(combination_of[firsts] == number)
            if combination in self._cases and rows.size:
                for row, members in zip(rows, self._cases[combination].twins.members_of(distinct[rows])):
                    owners[row] = members
        return owners, distinct_of

    def examine(self, shares: Array, points: Array) -> tuple[dict[int, Tie], float]:
        """The ties by the mechanism's place in the list, and the share of the failures that is left unexamined.

        Each mechanism has a share of the failures, and a point among them as a row of the variables' values.
        """
        ties: dict[int, Tie] = {}
        waiting = sorted(self._to_examine, key=lambda k: -shares[k])
        stands_at_means = all(case.factor(self._search.space.means) > CLEARLY_SAFE for case in self._cases.values())
        looks = 0
        while shares[waiting].sum() > NEGLIGIBLE_REST and not self._budget_is_spent():
            if looks == FIRST_LOOKS and not ties:
                break
            k = waiting.pop(0)
            looks += 1
            tie = self._tie(self._mechanisms[k], points[k], stands_at_means)
            if tie is not None and tie.members:
                ties[k] = tie
        return ties, float(shares[waiting].sum())

    def _budget_is_spent(self) -> bool:
        form = next(iter(self._cases.values())).case.form
        cost = form.rows * (CUTTING_COST if len(form.statics.spans) else 1)
        budget = min(MAX_LPS, MAX_ROWS / cost) * len(self._cases)
        return sum(case.program.solves for case in self._cases.values()) > budget

    def _tie(self, mechanism: LikelyMechanism, failing: Array, stands_at_means: bool) -> Tie | None:
        """Mechanisms with one limit state can do unequal work. Then they tie only on its border, so look there."""
        cases = list(self._cases.values())
        x = self._border(mechanism, failing) if stands_at_means else failing
        factors = np.array([case.factor(x) for case in cases])
        on_border = stands_at_means and abs(factors.min() - 1) < NUDGE
        if stands_at_means and not on_border:  # another mechanism has formed there
            x = failing
            factors = np.array([case.factor(x) for case in cases])
        least = factors.min()
        if not 0 < least < np.inf:
            return None
        weakest = [case for case, factor in zip(cases, factors) if factor <= least * (1 + NUDGE)]
        nearly = weakest[0].a_joint_nearly_ties(x, least)
        if not nearly and len(weakest) == 1 and weakest[0].twins_explain_all(x, least):
            return None
        case = self._search.store.cases[mechanism.combination]
        standard = reserve(case, mechanism, x) if on_border else None
        return Tie(cases, x, standard, STEP if nearly else NUDGE)

    def _border(self, mechanism: LikelyMechanism, failing: Array) -> Array:
        """Where its limit state is zero, on the way from the means to a point at which it has formed."""
        means = self._search.space.means
        before = mechanism.row[0] + mechanism.row[1:] @ means
        after = mechanism.row[0] + mechanism.row[1:] @ failing
        if not before > 0 > after:
            return failing
        return means + (failing - means) * before / (before - after)
