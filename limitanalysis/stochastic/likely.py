"""A mechanism with its reliability."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from limitanalysis.criteria.randomness import Randomness
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from reliability.approximation.first_order import importance_factors
from reliability.arrays import Array, probability
from reliability.variables.space import ByVariable

from .design_points import Candidate


@dataclass(frozen=True, eq=False, repr=False)
class LikelyMechanism(Mechanism):
    """A mechanism with its FORM result. ``number`` is its place in the search's trace.

    ``share`` is the part of the sampled failures that it governs, or None where nothing was sampled.
    """

    randomness: Randomness
    number: int
    beta: float
    converged: bool
    u: Array  # the design point in standard normal space; NaN if beta is infinite
    row: Array  # the limit state: its constant, then each variable's coefficient
    share: float | None
    points: Array  # every local design point, as rows, with u first

    @classmethod
    def from_candidate(cls, c: Candidate, randomness: Randomness, share: float | None = None) -> "LikelyMechanism":
        m = c.mechanism
        u = c.points[0] if len(c.points) else np.full(randomness.space.size, np.nan)
        likely = cls(
            m.statics, m.motion, m.yields, m.rates, randomness, c.number, c.beta, c.converged, u, c.row, share, c.points
        )
        for array in (likely.motion, likely.rates, likely.u, likely.row, likely.points):
            array.flags.writeable = False  # a strategy that scales found.u in place must not alter the record
        return likely

    @property
    def pf(self) -> float:
        """The first-order probability."""
        return float(probability(self.beta))

    @cached_property
    def design_point(self) -> ByVariable:
        """The likeliest values of the variables at which it forms, by name."""
        return ByVariable(self.randomness.space, self.randomness.space.physical(self.u))

    @cached_property
    def alpha(self) -> Array:
        """The unit vector towards failure in standard normal space, in the order of ``design_point``."""
        if len(self.points) and self.converged and abs(self.beta) > 1e-3:
            return self.u / self.beta
        space = self.randomness.space
        gradient = space.pull_back(self.row[1:] * space.slopes(space.correlated(np.nan_to_num(self.u)))[1])
        return -gradient / (np.linalg.norm(gradient) or 1.0)

    @cached_property
    def importance(self) -> ByVariable:
        """Each variable's share of the variance of the linearised limit state."""
        return ByVariable(self.randomness.space, importance_factors(self.randomness.space, self.u, self.row[1:]))

    def load_factor_at(self, u: Array) -> float:
        """The factor on all loads at which it forms.

        Args:
            u: A point in standard normal space.

        Returns:
            The factor there; below one, it has formed.
        """
        strengths, loads = self.randomness.at(self.randomness.space.physical(np.asarray(u, float)))
        work = float(self.load_work @ loads)
        admissible = not self.conditions.size or self.statics.bulging(loads)[self.conditions].all()
        return float(self.dissipation @ strengths) / work if work > 0 and admissible else np.inf

    def __repr__(self) -> str:
        state = "" if self.converged else ", NOT CONVERGED"
        return f"LikelyMechanism(beta={self.beta:.4f}, kind='{self.kind}', hinges={len(self.hinges)}{state})"
