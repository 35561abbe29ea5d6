"""The papers' fitted formulas, each with the range it was fitted on."""

import math
from dataclasses import dataclass

from frames import ModelError


@dataclass(frozen=True)
class Fitted:
    """The ``value`` of a fitted formula, and whether the case is within the ``range`` that it was fitted on."""

    value: float
    within_range: bool
    range: str


def empirical_cof(storeys: int, beta: float) -> Fitted:
    """Sharfuddin (2010), Eqs. 3.4 to 3.7: the target COF against storey mechanisms, at gamma 1.

    Args:
        storeys: The number of storeys.
        beta: The index of the beam-hinging mechanism.

    Returns:
        The ``value``, and whether the case is ``within_range`` of the fit.
    """
    if not (storeys >= 1 and beta > 0):
        raise ModelError("the formula needs at least one storey and a positive beta")
    a = 0.3 - 0.065 * beta
    c = 1.32 + 0.055 * beta - 0.035 * beta**2
    value = (a + beta**-0.075 * storeys**-c) * storeys
    within = 3 <= storeys <= 7 and 2 <= beta <= 4
    return Fitted(value, within, "regular frames of 3 to 7 storeys, Ai loads, beta 2 to 4")


def empirical_overstrength(storeys: int, bays: int) -> Fitted:
    """Piluso et al., Eq. 51: the overstrength for a probability of 0.05 at a COV of 0.10.

    Args:
        storeys: The number of storeys.
        bays: The number of bays.

    Returns:
        The ``value``, and whether the case is ``within_range`` of the fit.
    """
    if not (storeys >= 1 and bays >= 1):
        raise ModelError("the formula needs at least one storey and one bay")
    value = (1.23 - 1.9e-3 * storeys) * bays ** (-0.065 * math.exp(-0.016 * storeys))
    return Fitted(value, 4 <= storeys <= 12 and 2 <= bays <= 6, "4 to 12 storeys, 2 to 6 bays, first-order margins")
