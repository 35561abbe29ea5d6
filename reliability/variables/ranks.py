"""Rank correlations. They do not depend on the distributions, so any pair of variables can have any of them."""

import math
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Rank:
    """A rank correlation."""

    value: Any

    def normal(self) -> float:
        """Convert it, by the formulas in Kruskal (1958).

        Returns:
            The correlation of the underlying normal variables.
        """
        raise NotImplementedError


class Spearman(Rank):
    """Spearman's rank correlation, in the place of a Pearson coefficient.

    Args:
        value: One coefficient, as in ``(R, S, Spearman(0.4))``, or a matrix of them.
    """

    def normal(self) -> float:
        return self.value if abs(self.value) == 1 else 2 * math.sin(math.pi * self.value / 6)


class Kendall(Rank):
    """Kendall's tau, in the place of a Pearson coefficient.

    Args:
        value: One coefficient, as in ``(R, S, Kendall(0.3))``, or a matrix of them.
    """

    def normal(self) -> float:
        return math.sin(math.pi * self.value / 2)


Coefficient = float | Rank


def size_of(coefficient: Coefficient) -> Any:
    return coefficient.value if isinstance(coefficient, Rank) else coefficient
