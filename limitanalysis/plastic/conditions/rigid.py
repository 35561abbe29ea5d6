"""Strengths so huge that they stand for "rigid". They are taken as no limit at all, which keeps the LP well scaled."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from frames import Frame
from frames.model.members import Member
from frames.model.weights import main_strength
from limitanalysis.assembly.geometry import Geometry
from limitanalysis.assembly.loading import Loading
from reliability.variables.expressions import Expression

RIGID = 1e6  # times both the loads and the weakest strength, all as moments
WEIGHTLESS = 1e3  # times the same: the LP still checks such a member, but its weight would swamp all the others
GAP = 100  # times the next weaker strength, so that similar members are all rigid or all not
STAND_IN = 1e4  # times the greatest strength that is not rigid: used where a check cannot do without a limit


@dataclass(frozen=True)
class Rigid:
    """Which strengths of a frame are rigid. It is false if none is."""

    least: float = math.inf  # as a moment: a strength that reaches this is rigid
    stand_in: float = math.inf  # as a moment: the limit of a rigid strength, where a check needs one

    def __bool__(self) -> bool:
        return self.least < math.inf

    def includes(self, strength: Expression, lever: float = 1.0) -> bool:
        """Whether this strength is rigid. The ``lever`` turns a force into a moment."""
        return strength.mean * lever >= self.least


def find_rigid(frame: Frame, geometry: Geometry, loading: Loading, above: float = RIGID) -> Rigid:
    """The strengths past the first wide gap that lies far above the loads."""
    moments = np.unique([moment for member in frame.members.values() for moment in _as_moments(member, geometry.size)])
    if moments[-1] <= above * moments[0]:
        return Rigid()
    ordinary = max(load_moment(loading), moments[0])
    for weaker, stronger in pairwise(moments.tolist()):
        if stronger > above * ordinary and stronger > GAP * weaker:
            return Rigid(stronger / 2, STAND_IN * max(weaker, ordinary))  # halved, to be clear of rounding
    return Rigid()


def weightless_members(frame: Frame, geometry: Geometry, loading: Loading) -> list[str]:
    """The members whose main strength stands for rigid, and so says nothing of their size."""
    least = find_rigid(frame, geometry, loading, WEIGHTLESS).least
    levers = {name: geometry.size if member.is_bar else 1.0 for name, member in frame.members.items()}
    return [name for name, member in frame.members.items() if main_strength(member) * levers[name] >= least]


def load_moment(loading: Loading) -> float:
    """The size of the moments that the largest load causes."""
    return float(max(loading.typical_sizes * loading.work_scales))


def _as_moments(member: Member, lever: float) -> list[float]:
    forces = [member.np, member.np_compression]
    moments = [member.mp, member.mp_minor, member.tp, *map(member.given.get, ("mp_hogging", "mp_start", "mp_end"))]
    sizes = [lever * force.mean for force in forces if force is not None]
    sizes += [moment.mean for moment in moments if moment is not None]
    return [size for size in sizes if size > 0]
