"""What a design must reach."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from frames import ModelError
from limitanalysis.plastic.mechanisms.mechanism import Mechanism
from reliability.arrays import Array, probability


@dataclass(frozen=True)
class Demands:
    """The system's index; and for the ``chosen`` mechanisms, a greatest share of the failures or a least index."""

    beta: float
    chosen: Callable[[Mechanism], bool] | None = None
    max_share: float | None = None
    kind_beta: float | None = None

    def __post_init__(self) -> None:
        for name, value in (("target_beta", self.beta), ("kind_beta", self.kind_beta)):
            if value is not None and not 0 < value <= 7:
                raise ModelError(f"{name} must lie between 0 and 7, not {value}")
        if self.max_share is not None and not 0.001 <= self.max_share < 1:
            raise ModelError(f"max_share must be at least 0.001 and below 1, not {self.max_share}")

    @property
    def rows(self) -> Array:
        """One for each demand, on ln(pf) of the system and of the chosen mechanisms."""
        given = [True, self.max_share is not None, self.kind_beta is not None]
        return np.array([[1.0, 0], [-1, 1], [0, 1]])[given]

    def excess(self, logs: Array) -> Array:
        """Above zero where a demand is not met."""
        limits = [probability(self.beta), self.max_share, self.kind_beta and probability(self.kind_beta)]
        return self.rows @ logs - np.log([limit for limit in limits if limit is not None])
