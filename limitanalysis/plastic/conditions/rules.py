"""From a member's strengths to its yield rules: the checks that it needs, before they are given places.

A plain rule bounds one resultant, as in -Mp <= M <= Mp. Under an interaction the resultants share a yield surface,
and each plane of it is a rule, as in M + (Mp / Np) N <= Mp.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from frames.model.members import Member
from frames.quantities import is_zero
from limitanalysis.assembly.dofs import AXIAL, MAJOR, MINOR
from limitanalysis.assembly.geometry import Geometry
from reliability.variables.expressions import Expression

from .rigid import Rigid

NONE = -1  # as a strength: there is no limit on that side
SAME_PLANE_DIGITS = 10  # normals that agree to so many digits of their largest parts are one plane


class Strength(NamedTuple):
    member: int
    value: Expression


class Rule(NamedTuple):
    """A check that has no place yet."""

    normal: tuple[float, ...]
    upper: int
    lower: int
    interacts: bool = False  # it is one plane of a yield surface


class YieldRules:
    """Makes the rules of member k, and numbers the ``strengths`` as the rules use them. ``rigid`` ones get no rule."""

    def __init__(self, geometry: Geometry, rigid: Rigid) -> None:
        self.strengths: list[Strength] = []
        self._numbers: dict[tuple[int, int], int] = {}
        self._rigid = rigid
        self._stand_ins: dict[float, Expression] = {}
        self._unit = [tuple(row) for row in np.eye(geometry.dofs.resultants).tolist()]
        self._levers = np.where(np.arange(geometry.dofs.resultants) == AXIAL, geometry.size, 1.0)

    def strength(self, k: int, value: Expression) -> int:
        """The number of one of member k's strengths."""
        key = (k, id(value))
        if key not in self._numbers:
            self._numbers[key] = len(self.strengths)
            self.strengths.append(Strength(k, value))
        return self._numbers[key]

    def plain(self, k: int, resultant: int, upper: Expression, lower: Expression) -> list[Rule]:
        """The rule that bounds one resultant, in a list; an empty list where both strengths are rigid."""
        normal = self._unit[resultant]
        lever = self._levers[resultant]
        if self._rigid.includes(upper, lever) and self._rigid.includes(lower, lever):
            return []
        if is_zero(upper) or (self._rigid.includes(upper, lever) and not is_zero(lower)):
            # The upper limit sets a check's scale, so the rule is turned round.
            normal = tuple(0.0 - part for part in normal)
            upper, lower = lower, upper
        return [Rule(normal, self.strength(k, self.finite(upper, lever)), self.strength(k, self.finite(lower, lever)))]

    def finite(self, strength: Expression, lever: float = 1.0) -> Expression:
        """The strength itself, or its stand-in if it is rigid."""
        if not self._rigid.includes(strength, lever):
            return strength
        return self._stand_ins.setdefault(lever, Expression(self._rigid.stand_in / lever))

    def bending(self, k: int, member: Member, where: str) -> list[Rule]:
        """The rules for the moments at the member's "start", at its "end" or in its "span"."""
        sagging, hogging = member.moment_limits(where)
        if not member.has_surface:
            rules = self.plain(k, MAJOR, sagging, hogging)
            if member.mp_minor is not None:
                rules += self.plain(k, MINOR, member.mp_minor, member.mp_minor)
            return rules
        planes = member.planes(where)
        normals = np.zeros((len(planes), len(self._unit)))
        normals[:, : planes.shape[1]] = planes
        normals[np.abs(normals) <= self._levers / self._rigid.least] = 0  # a rigid resultant uses no strength
        normals = normals[normals.any(axis=1)]
        if not normals.size:
            return []
        leading = self._leading(member, where)
        strength = self.strength(k, leading)
        paired = _paired((normals * leading.mean).tobytes(), len(self._unit))
        return [Rule(normal, strength, strength if two_sided else NONE, interacts=True) for normal, two_sided in paired]

    def _leading(self, member: Member, where: str) -> Expression:
        """The strength that a yield surface is written in: the sagging moment, unless that is rigid."""
        moments = [*member.moment_limits(where), member.mp_minor, member.tp if member.torsion_joins else None]
        finite = [moment for moment in moments if moment is not None and not self._rigid.includes(moment)]
        return finite[0] if finite else min(member.axial_limits(), key=lambda force: force.mean)


@lru_cache(maxsize=64)  # a frame has many members, but few sections; the normals come as bytes to serve as the key
def _paired(packed: bytes, resultants: int) -> list[tuple[tuple[float, ...], bool]]:
    """Two opposite planes make one check. Gives each normal that stays, and whether it has an opposite."""
    normals = np.frombuffer(packed).reshape(-1, resultants)
    largest = np.abs(normals).max(axis=0)
    shapes = (normals / np.where(largest > 0, largest, 1)).round(SAME_PLANE_DIGITS) + 0.0  # which turns -0.0 into 0.0
    paired: dict[bytes, tuple[tuple[float, ...], bool]] = {}
    for normal, shape in zip(normals.tolist(), shapes):
        opposite = (0.0 - shape).tobytes()
        if opposite in paired:
            earlier, _ = paired[opposite]
            paired[opposite] = (earlier, True)
        else:
            paired[shape.tobytes()] = (tuple(normal), False)
    return list(paired.values())
