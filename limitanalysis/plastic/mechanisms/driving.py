"""Which loads do the work in a mechanism."""

from typing import NamedTuple

import numpy as np

from limitanalysis.assembly.geometry import UP
from limitanalysis.plastic.statics import Statics
from reliability.arrays import Array

from .movement import NEGLIGIBLE

SLIGHT = 0.01  # of the work: loads that do less, as notional ones may, do not drive the mechanism


class Driving(NamedTuple):
    """Parts of the loads' work, with each load at a typical size and in whichever sense does harm."""

    sideways: float  # of the loads that push sideways, or that turn about the vertical
    vertical: float  # of the forces that act mainly up or down
    weight: float  # of those that act downwards at their means, and do harm in that sense
    uplift: float  # the same, of those that act upwards

    @property
    def pushes(self) -> bool:
        return self.sideways > SLIGHT

    @property
    def lifts(self) -> bool:
        return self.uplift > max(self.weight, self.sideways)


def driving_loads(statics: Statics, load_work: Array) -> Driving:
    loading = statics.loading
    work = np.abs(load_work * statics.factors) * loading.typical_sizes
    shares = work / (work.sum() or 1.0)
    forces = loading.directions
    pushes = np.abs(np.delete(forces, UP, axis=1)).max(axis=1) > NEGLIGIBLE
    is_vertical = forces[:, UP] ** 2 > 1 - forces[:, UP] ** 2
    upwards = forces[:, UP] * statics.mean_loads
    does_harm = is_vertical & (load_work * statics.mean_loads > 0)
    return Driving(
        sideways=float(shares @ (pushes | loading.turns_in_plan)),
        vertical=float(shares @ is_vertical),
        weight=float(shares @ (does_harm & (upwards < 0))),
        uplift=float(shares @ (does_harm & (upwards > 0))),
    )
