"""Strengths so great that they stand for "rigid". A study can neither let them yield nor scale them.

The LP leaves out only those that would spoil its scaling. A study needs real strengths, so it draws the line lower.
"""

import numpy as np

from frames import ModelError
from frames.errors import listing
from frames.model.members import Member
from limitanalysis.plastic.conditions.sites import opposite
from limitanalysis.plastic.statics import Statics
from reliability.arrays import Array

GAP = 1e4  # no two real members, next to each other in order of strength, differ by this factor


class RigidMembers:
    """``least`` is the least moment that is rigid. It is infinite in a frame of real strengths."""

    def __init__(self, statics: Statics, push: Array) -> None:
        self._statics = statics
        self._members = list(statics.frame.members.values())
        self._moments = [_moments(member, length) for member, length in zip(self._members, statics.geometry.lengths)]
        forces = statics.dofs.by_node(statics.loading.nodal @ push)[:, 0]
        overturning = np.abs(forces).sum() * np.ptp(statics.geometry.points[:, 1])
        ordered = np.unique(np.concatenate(self._moments))
        ordered = ordered[ordered > overturning / GAP]  # a weaker one stands for a pin, and has a gap above it too
        beyond_gaps = ordered[1:][ordered[1:] > GAP * ordered[:-1]]
        self.least = float(beyond_gaps.min(initial=np.inf))

    @property
    def names(self) -> list[str]:
        """The names of the members that are rigid in bending, and of the rigid bars."""
        return [member.name for member, moments in zip(self._members, self._moments) if max(moments) >= self.least]

    def at_ends(self) -> list[tuple[str, str]]:
        """The member and the node of each end that is rigid in bending."""
        return [
            (member.name, node)
            for member in self._members
            for where, node in (("start", member.start), ("end", member.end))
            if where not in member.releases and max(m.mean for m in member.moment_limits(where)) >= self.least
        ]

    def sides(self) -> Array:
        """The sides of checks that cannot yield."""
        checks = self._statics.checks
        levers = np.where(checks.bending == 0, self._statics.geometry.lengths[checks.member], 1.0)
        limits = checks.limits(self._statics.mean_strengths) * levers
        least = min(self.least, self._statics.rigid.stand_in / 2)  # halved, to be clear of rounding
        upper, lower = np.isfinite(limits) & (limits >= least)
        return np.append(checks.side[upper], opposite(checks.side[lower]))


def rigid_error(problem: str, names: list[str]) -> ModelError:
    return ModelError(f'{problem}: a huge strength stands for "rigid" in {listing(names)}; give the real one')


def _moments(member: Member, length: float) -> list[float]:
    """A member's bending strengths; for a bar, its greater axial one times its length."""
    if member.is_bar:
        return [length * max(limit.mean for limit in member.axial_limits())]
    return [limit.mean for where in ("start", "span", "end") for limit in member.moment_limits(where)]
