"""What the search and the sampling return."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reliability.arrays import Array, index, probability
from reliability.first_order import importance_factors, mode_correlation
from reliability.sampling import Estimate
from reliability.space import ByVariable
from reliability.systems import SeriesSystem

from ..mechanics.mechanism import Mechanism
from ..mechanics.statics import Randomness, Statics
from ..presentation import Presentable
from .pool import Candidate, Step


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
    row: Array
    share: float | None

    @classmethod
    def from_candidate(cls, c: Candidate, randomness: Randomness, share: float | None = None) -> "LikelyMechanism":
        m = c.mechanism
        u = np.full(randomness.space.size, np.nan) if c.points is None else c.points[0]
        return cls(m.statics, m.motion, m.yields, m.rates, randomness, c.number, c.beta, c.converged, u, c.row, share)

    @property
    def pf(self) -> float:
        """The first-order probability."""
        return float(probability(self.beta))

    @cached_property
    def design_point(self) -> ByVariable:
        return ByVariable(self.randomness.space, self.randomness.space.physical(self.u))

    @cached_property
    def alpha(self) -> Array:
        """The unit vector towards failure in standard normal space, in the order of ``design_point``."""
        space = self.randomness.space
        gradient = space.pull_back(self.row[1:] * space.slopes(space.correlated(np.nan_to_num(self.u)))[1])
        return -gradient / (np.linalg.norm(gradient) or 1.0)

    @cached_property
    def importance(self) -> ByVariable:
        return ByVariable(self.randomness.space, importance_factors(self.randomness.space, self.u, self.row[1:]))

    def __repr__(self) -> str:
        state = "" if self.converged else ", NOT CONVERGED"
        return f"LikelyMechanism(beta={self.beta:.4f}, kind='{self.kind}', hinges={len(self.hinges)}{state})"


@dataclass(frozen=True, eq=False, repr=False)
class SearchResult(Presentable):
    """``mechanisms`` are ranked by rising beta; ``trace`` has a step for every one found, ranked or not."""

    statics: Statics
    method: str
    mechanisms: tuple[LikelyMechanism, ...]
    trace: tuple[Step, ...]
    lp_count: int
    ended_by_budget: bool
    warnings: tuple[str, ...]

    @property
    def correlation(self) -> Array:
        """Between the ranked mechanisms' linearised limit states."""
        return mode_correlation(np.array([m.alpha for m in self.mechanisms]))

    def _describe(self) -> str:
        betas = ", ".join(f"{m.beta:.3f}" for m in self.mechanisms[:10])
        return f"betas=[{betas}], found={len(self.trace)}" + (f", warnings={self.warnings}" if self.warnings else "")

    def __repr__(self) -> str:
        return f"SearchResult({self._describe()})"


@dataclass(frozen=True, eq=False, repr=False)
class SystemResult:
    """The sampled failure probability of the frame, with its 95% interval.

    ``missed_share`` bounds, with 95% confidence, the part of it that the mechanisms known beforehand do not
    explain. The dictionaries hold shares of the failures, each failure counted for its governing mechanism.
    """

    pf: float
    interval: tuple[float, float]
    cov: float
    samples: int
    missed_share: float
    first_order: SeriesSystem
    members: dict[str, float]  # with a hinge in the member
    sections: dict[tuple[str, float], float]  # with a hinge at (member, position)
    variables: dict[str, float]  # importance factors
    loads: dict[str, float]  # the importance factors of the variables that act as loads
    kinds: dict[str, float]
    classes: dict[str, float]

    @property
    def beta(self) -> float:
        return index(self.pf)

    @property
    def class_probabilities(self) -> dict[str, float]:
        """The probability of failing in a preferable, allowable, unallowable or other way."""
        return {name: share * self.pf for name, share in self.classes.items()}

    def __repr__(self) -> str:
        low, high = self.interval
        return f"SystemResult(pf={self.pf:.4g}, interval=({low:.4g}, {high:.4g}), missed_share={self.missed_share:.2g})"


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(SearchResult):
    """The likeliest mechanisms, and the probability that the frame fails in any way."""

    system: SystemResult
    modes: tuple[LikelyMechanism, ...]  # those in the first-order value: the likeliest of all found
    seed: int

    def __repr__(self) -> str:
        return f"Analysis(pf={self.system.pf:.4g}, {self._describe()})"


@dataclass(frozen=True)
class Simulation(Estimate, Presentable):
    """Plain Monte Carlo on a frame."""
