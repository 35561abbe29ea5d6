"""How fast the failure probability falls as members grow stronger, from the failures that were sampled.

Strengthening saves the failures that only just fail, in proportion to the part of their internal work that the
stronger members cannot avoid. So the slope of the probability is the density of those parts where the margin is zero.
A hinge that could as well form in another member moves there, and counts only if that one grows too.
"""

from collections import defaultdict

import numpy as np
from scipy import sparse

from limitanalysis.stochastic.sampling.importance import Sampled
from limitanalysis.stochastic.search.search import Search
from reliability.arrays import Array

from .failures import Failures, failures_of
from .tie_finder import TieFinder
from .ties import Tie
from .twin_checks import Members

PRIOR = 3  # failures: members seen in fewer take their rate of decay mostly from the whole frame


class Slopes:
    """``unchecked`` is the share of the failures that were not examined for ties, beyond those of twin checks."""

    def __init__(self, search: Search, failures: Failures) -> None:
        weights = failures.weights
        # An exponential is fitted to each density by these two moments.
        moments = np.column_stack([weights, weights * failures.log_overload])
        typical_weight = weights @ weights / weights.sum()
        typical_part = failures.parts.data.mean()
        self._prior = PRIOR * typical_weight * typical_part * moments.sum(axis=0) / weights.sum()

        by_mode = _summing(failures.mode_of_failure)
        totals = by_mode @ moments
        centres = by_mode.multiply(weights) @ failures.x / totals[:, :1].clip(np.finfo(float).tiny)
        finder = TieFinder(search, failures.modes)
        ties, self.unchecked = finder.examine(totals[:, 0] / weights.sum(), centres)
        self._ties = [(tie, totals[k]) for k, tie in ties.items()]

        # The other failures count hinge by hinge. Each is filed under the first of the members in which it can form.
        owners, hinge_of_yield = finder.owners(failures.yields, failures.mode_of_yield)
        untied = ~np.isin(failures.mode_of_yield, list(ties))
        by_hinge = _summing(hinge_of_yield) @ (untied[:, None] * (failures.parts.T @ moments))
        self._hinges = defaultdict[int, dict[Members, Array]](dict)
        for members, part in zip(owners, by_hinge):
            filed = self._hinges[min(members)]
            filed[members] = filed.get(members, 0.0) + part

    @property
    def ties(self) -> list[Tie]:
        return [tie for tie, _ in self._ties]

    @property
    def twins(self) -> set[Members]:
        """The sets of members that share a hinge."""
        return {owners for filed in self._hinges.values() for owners in filed if len(owners) > 1}

    def saved(self, members: Members) -> float:
        """In proportion to the failures that these members save. Unlike `decay`, it adds up where nothing ties."""
        return float(self._moments(members)[0])

    def decay(self, members: Members) -> float:
        """-d ln(pf) / d ln(strength), as these members grow together and no others do."""
        zeroth, first = self._moments(members)
        return float(zeroth * (zeroth + self._prior[0]) / (first + self._prior[1]))

    def _moments(self, members: Members) -> Array:
        """The two moments of the work that these members cannot pass to others."""
        total = np.zeros(2)
        for member in members:
            for owners, part in self._hinges[member].items():
                if owners <= members:
                    total += part
        for tie, part in self._ties:
            if members & tie.hinged:
                total += tie.part(members) * part
        return total


def slopes_of(search: Search, sampled: Sampled) -> Slopes | None:
    """None where no slope can be told: if no sample has failed, or every one."""
    if not 0 < sampled.estimate.pf < 1 or not len(sampled.kept):
        return None
    return Slopes(search, failures_of(search, sampled))


def _summing(labels: Array) -> sparse.csr_array:
    """The matrix that adds up the rows with each label."""
    return sparse.csr_array((np.ones(len(labels)), (labels, np.arange(len(labels)))))
