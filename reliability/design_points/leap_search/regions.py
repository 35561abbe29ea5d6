"""A failure region as the search sees it, whether it comes from linear limit states or from a function."""

from collections.abc import Callable, Container, Sequence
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
        """Return the largest margin at each row of x; infinite where one has no value."""
        largest = self.margins(x).max(axis=1)
        return np.where(np.isnan(largest), np.inf, largest)


def linear_region(space: Space, constants: Array, coefficients: Array) -> Region:
    """Make the region where all of ``constants + coefficients @ x`` are negative."""
    leaps = [leap for leap in every_leap(space, space.leaps) if (coefficients[:, leap.column] * leap.z < 0).any()]
    return Region(lambda x: constants + x @ coefficients.T, lambda x: coefficients, leaps)


def every_leap(space: Space, columns: Container[int]) -> list[Leap]:
    """List the leaps of these variables, on both sides, since a function of them may fail on either."""
    return [Leap(k, z) for k, leaps in space.leaps.items() if k in columns for z in leaps.beyond.tolist()]
