"""The numbering of sites, sides and hinges, by which mechanisms are told apart.

A *site* is one yield rule at one place of a member: its start, its end, or anywhere inside. It has two *sides*, the
upper and the lower limit. A *hinge* is a place with a sense, such as sagging. Under an interaction rule several sides
make one hinge. Hinge numbers depend on the members alone, so they are the same in every run.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from limitanalysis.assembly.dofs import AXIAL, END, MAJOR, MINOR, START, TORSION, Dofs
from reliability.arrays import Array

INSIDE = 2  # the third place on a member, after its START and END
_PLACES = 3
_RESULTANTS = 4


class Site(NamedTuple):
    member: int
    where: int
    normal: tuple[float, ...]
    interacts: bool  # it is one plane of a yield surface
    movable: bool  # it has more than one position


def upper_side(site: Any) -> Any:
    return 2 * site


def opposite(side: Any) -> Any:
    """The other side of a site, or the other sense of a hinge."""
    return side ^ 1


def hinge_number(member: Any, where: Any, resultant: Any, negative: Any) -> Any:
    return 2 * ((member * _PLACES + where) * _RESULTANTS + resultant) + negative


def about_axis(hinge: Any, resultant: Any, negative: Any) -> Any:
    """The hinge at the same place of the same member, for another resultant and sense."""
    return hinge - hinge % (2 * _RESULTANTS) + 2 * resultant + negative


class Sites:
    """``hinge_of_side`` tells each side's hinge; ``interacts`` and ``movable`` are by hinge."""

    def __init__(self, sites: Sequence[Site], dofs: Dofs) -> None:
        blank = Site(0, 0, (0.0,) * dofs.resultants, False, False)  # gives each column its type, even with no sites
        member, where, normal, interacts, movable = (np.array(column)[1:] for column in zip(blank, *sites))
        # The first of these resultants that a rule reads gives the sense of its hinge.
        order = np.array([r for r in (MAJOR, MINOR, AXIAL, TORSION) if r < dofs.resultants])
        leading = order[(normal[:, order] != 0).argmax(axis=1)]
        negative = normal[np.arange(len(leading)), leading] < 0
        upper = hinge_number(member, where, np.where(interacts, MAJOR, leading), negative)
        self.count = hinge_number(dofs.members, 0, 0, 0)
        self.hinge_of_side = np.column_stack([upper, opposite(upper)]).ravel()
        self.place_of_side = self.hinge_of_side // 2  # the hinge without its sense
        normal_of_side = np.stack([normal, 0.0 - normal], axis=1).reshape(-1, dofs.resultants)
        self._rule_of_side = np.column_stack([member.repeat(2), normal_of_side])
        self._merged_into = np.arange(self.count)
        self.interacts, self.movable, self._is_plain = np.zeros((3, self.count), bool)
        self._is_plain[self.hinge_of_side] = ~interacts.repeat(2)
        self.interacts[self.hinge_of_side] = interacts.repeat(2)
        self.movable[self.hinge_of_side] = movable.repeat(2)

    def on_surface(self, sides: Array) -> Array:
        """Which of these sides belong to a hinge with an interaction rule."""
        return self.interacts[self.hinge_of_side[sides]]

    def merge(self, into: dict[int, int]) -> None:
        """A hinge under a spread load can slide right up to an equally strong end, and is the same hinge there."""
        self._merged_into[list(into)] = list(into.values())
        self.hinge_of_side = self._merged_into[self.hinge_of_side]

    def labels(self, sides: Array, pieces: Array) -> Array:
        """The hinges of these sides, numbered apart where a couple or another jump lies between two positions."""
        return self.hinge_of_side[sides] + self.count * pieces

    def locks(self, hinges: Iterable[int]) -> Array:
        """Which sides belong to these hinges. `Program.solve` takes such a mask as the sides that cannot yield."""
        chosen = np.zeros(self.count, bool)
        chosen[self._merged_into[list(hinges)]] = True
        return chosen[self.hinge_of_side]

    def numbers(self, member: int, t: float, flow: Sequence[float]) -> list[int]:
        """The hinges that make up a section's flow, which has a part for each resultant."""
        where = int(t) if t in (START, END) else INSIDE
        hinges = [
            hinge_number(member, INSIDE if resultant in (AXIAL, TORSION) else where, resultant, part < 0)
            for resultant, part in enumerate(flow)
            if part
        ]
        sagging = hinge_number(member, where, MAJOR, False)
        hogging = opposite(sagging)
        if not (self.interacts[sagging] or self.interacts[hogging]):
            return hinges
        plain = [hinge for hinge in hinges if self._is_plain[hinge]]  # as the torque is, beside an open section's rule
        if len(plain) == len(hinges):
            return plain
        if not flow[MAJOR]:
            return [*plain, sagging, hogging]
        return [*plain, hogging if flow[MAJOR] < 0 else sagging]

    def alike(self, sides: Array) -> Array:
        """A mask of these sides, and of those that they turn into as their hinges slide along their members."""
        mask = self.locks(self.hinge_of_side[sides])
        if self.on_surface(sides).any():
            rows = np.flatnonzero(mask)
            same_rule = (self._rule_of_side[rows, None] == self._rule_of_side[sides]).all(axis=2)
            mask[rows] = same_rule.any(axis=1)
        return mask

    def locks_all_but(self, sides: Array) -> Array:
        """A mask that leaves only the sites of these sides free to yield, in either sense."""
        locked = np.ones(len(self.hinge_of_side), bool)
        locked[sides] = locked[opposite(sides)] = False
        return locked
