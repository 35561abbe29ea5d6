"""Plastic hinges: the flows of a mechanism's checks, summed at each section."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from limitanalysis.assembly.dofs import AXIAL, MAJOR
from limitanalysis.assembly.geometry import Geometry
from limitanalysis.plastic.conditions.checks import Checks
from reliability.arrays import Array


@dataclass(frozen=True)
class Hinge:
    """A section that yields, ``position`` from the member's start. A sagging rotation is positive.

    A couple within a span has a section on either side of it. ``beyond`` marks the one nearer the member's end.
    """

    member: str
    position: float
    rotation: float
    extension: float
    node: str | None  # where it is at an end of the member
    beyond: bool = field(default=False, kw_only=True, repr=False)

    @property
    def turn(self) -> float:
        """The size of its rotation; zero if the member only stretches or shortens."""
        return math.hypot(*self.flow[MAJOR:])

    @property
    def flow(self) -> tuple[float, ...]:
        """Its deformation against each resultant."""
        return self.extension, self.rotation


@dataclass(frozen=True)
class SpaceHinge(Hinge):
    """``rotation`` is about the member's local z, ``rotation_minor`` about its y, and ``twist`` about its x."""

    rotation_minor: float
    twist: float

    @property
    def flow(self) -> tuple[float, ...]:
        return self.extension, self.rotation, self.rotation_minor, self.twist


class Sections(NamedTuple):
    """The hinges as arrays, in order along the members. ``flow`` has a column for each resultant."""

    member: Array
    t: Array
    flow: Array
    of_yield: Array  # the section of each check that flows
    beyond: Array  # a couple has a section on either side, at one t: this is the far one

    @property
    def turns(self) -> Array:
        return np.sqrt(np.vecdot(self.flow[:, MAJOR:], self.flow[:, MAJOR:]))

    @property
    def extensions(self) -> Array:
        return self.flow[:, AXIAL]


def sections_of(yields: Checks, rates: Array) -> Sections:
    _, position = np.unique(yields.member + yields.t / 2, return_inverse=True)
    _, first, of_yield = np.unique(2 * position + yields.beyond, return_index=True, return_inverse=True)
    flow, gross = np.zeros((2, len(first), yields.normal.shape[1]))
    parts = rates[:, None] * yields.normal
    np.add.at(flow, of_yield, parts)
    np.add.at(gross, of_yield, np.abs(parts))
    flow[np.abs(flow) < 1e-9 * gross] = 0  # at a corner of the yield surface, two planes' flows cancel
    return Sections(yields.member[first], yields.t[first], flow, of_yield, yields.beyond[first])


def hinges_of(sections: Sections, geometry: Geometry) -> tuple[Hinge, ...]:
    hinges = []
    columns = (sections.member, sections.t, sections.flow, sections.beyond)
    for k, t, (extension, rotation, *others), beyond in zip(*(column.tolist() for column in columns)):
        place = (geometry.members[k], t * float(geometry.lengths[k]))
        sort = SpaceHinge if others else Hinge
        hinges.append(sort(*place, rotation, extension, geometry.node_at(k, t), *others, beyond=beyond))
    return tuple(hinges)


def joined(yields: Checks, rates: Array) -> tuple[Checks, Array]:
    """Two flows on one side of one stretch move the rest of the frame exactly as their sum does at their centroid."""
    order = np.lexsort((yields.segment, yields.side))
    side = yields.side[order]
    segment = yields.segment[order]
    station = yields.station[order]
    together = (side[1:] == side[:-1]) & (segment[1:] == segment[:-1]) & (station[1:] | station[:-1])
    if not together.any():
        return yields, rates
    group = np.append(0, np.cumsum(~together))
    total = np.bincount(group, rates[order])
    leaders = order[np.lexsort((~station, group))][np.append(True, ~together)]  # a station, where there is one
    centroids = np.where(
        np.bincount(group) > 1, np.bincount(group, (rates * yields.t)[order]) / total, yields.t[leaders]
    )
    return yields[leaders].at(centroids), total
