"""A failure region as the search sees it, whether it comes from linear limit states or from a function."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from reliability.arrays import Array
from reliability.variables.landings import Leap
from reliability.variables.space import Space


@dataclass(frozen=True)
class Region:
    """The points x at which all margins are negative. The medians lie outside it."""

    margins: Callable[[Array], Array]  # a row of margins for each row of x
    gradients: Callable[[Array], Array]  # at one x, a row for each margin
    leaps: Sequence[Leap]  # those that may lead into it
    noise: float = 0.0  # of the margins, in standard deviations

    def margin(self, x: Array) -> Array:
        """The largest at each row of x; infinite where one has no value."""
        largest = self.margins(x).max(axis=1)
        return np.where(np.isnan(largest), np.inf, largest)


def linear_region(space: Space, constants: Array, coefficients: Array) -> Region:
    """Where all of ``constants + coefficients @ x`` are negative."""
    leaps = []
    for column, own in space.leaps.items():
        for z in own.beyond.tolist():
            if (coefficients[:, column] * z < 0).any():
                leaps.append(Leap(column, z))
    return Region(lambda x: constants + x @ coefficients.T, lambda x: coefficients, leaps)


def every_leap(space: Space, columns: Sequence[int]) -> list[Leap]:
    """For a function of these variables, which may fail on either side of each."""
    return [Leap(k, z) for k, own in space.leaps.items() if k in columns for z in own.beyond.tolist()]
