"""What a design must reach."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from frames import ModelError
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from reliability.arrays import Array, probability

MAX_BETA = 7  # of a target
LEAST_SHARE = 0.001  # of the failures: a smaller one is too rare among the samples to be measured well


@dataclass(frozen=True)
class Demands:
    """The system's index; and for the mechanisms to avoid, a greatest share of the failures or a least index.

    Each demand is linear in the two ``log_pfs``: ln(pf) of the system, and of the mechanisms to avoid.
    """

    beta: float
    is_avoided: Callable[[Mechanism], bool] | None
    max_share: float | None
    kind_beta: float | None

    def __post_init__(self) -> None:
        for name, value in (("target_beta", self.beta), ("kind_beta", self.kind_beta)):
            if value is not None and not 0 < value <= MAX_BETA:
                raise ModelError(f"{name} must lie between 0 and {MAX_BETA}, not {value}")
        if self.max_share is not None and not LEAST_SHARE <= self.max_share < 1:
            raise ModelError(f"max_share must be at least {LEAST_SHARE} and below 1, not {self.max_share}")

    @property
    def rows(self) -> Array:
        """Each demand's coefficients on the two logarithms."""
        given = [True, self.max_share is not None, self.kind_beta is not None]
        return np.array([[1.0, 0], [-1, 1], [0, 1]])[given]

    def excess(self, log_pfs: Array) -> Array:
        """For each demand, the logarithm of its probability over its limit: above zero where it is not met."""
        limits = [probability(self.beta), self.max_share, self.kind_beta and probability(self.kind_beta)]
        return self.rows @ log_pfs - np.log([limit for limit in limits if limit is not None])
