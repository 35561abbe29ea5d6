"""Plastic hinges: the flows of a mechanism's checks, summed at each section."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from limitanalysis.assembly.dofs import AXIAL, MAJOR
from limitanalysis.assembly.geometry import Geometry
from limitanalysis.plastic.conditions.checks import Checks
from reliability.arrays import Array, row_lengths

CANCELLED = 1e-9  # of the flows that were summed: a smaller sum is rounding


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
    """A `Hinge` of a space frame.

    ``rotation`` is about the member's local z, ``rotation_minor`` about its y, and ``twist`` about its x.
    """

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
    gross: Array  # the flows that were summed, without their signs
    of_yield: Array  # the section of each check that flows
    beyond: Array  # a couple has a section on either side, at one t: this is the far one

    @property
    def turns(self) -> Array:
        return row_lengths(self.flow[:, MAJOR:])

    @property
    def extensions(self) -> Array:
        return self.flow[:, AXIAL]

    @property
    def at_end(self) -> Array:
        return self.t % 1 == 0


def sections_of(yields: Checks, rates: Array) -> Sections:
    """Sum the flows of the checks that share a section."""
    _, place = np.unique(yields.section, return_inverse=True)
    _, first, of_yield = np.unique(2 * place + yields.beyond, return_index=True, return_inverse=True)
    flow, gross = np.zeros((2, len(first), yields.normal.shape[1]))
    parts = rates[:, None] * yields.normal
    np.add.at(flow, of_yield, parts)
    np.add.at(gross, of_yield, np.abs(parts))
    flow[np.abs(flow) < CANCELLED * gross] = 0  # at a corner of the yield surface, two planes' flows cancel
    return Sections(yields.member[first], yields.t[first], flow, gross, of_yield, yields.beyond[first])


def hinges_of(sections: Sections, geometry: Geometry) -> tuple[Hinge, ...]:
    hinge_type = SpaceHinge if geometry.dofs.dimensions == 3 else Hinge
    hinges = []
    columns = (sections.member, sections.t, sections.flow, sections.beyond)
    for k, t, flow, beyond in zip(*(column.tolist() for column in columns)):
        extension, rotation, *in_space = flow
        position = t * float(geometry.lengths[k])
        node = geometry.node_at(k, t)
        hinges.append(hinge_type(geometry.members[k], position, rotation, extension, node, *in_space, beyond=beyond))
    return tuple(hinges)


def join_stations(yields: Checks, rates: Array) -> tuple[Checks, Array]:
    """Make one hinge of the flows on one side of one stretch.

    Their sum, at their centroid, moves the rest of the frame exactly as they do.
    """
    order = np.lexsort((yields.segment, yields.side))
    side = yields.side[order]
    segment = yields.segment[order]
    station = yields.station[order]
    joins_last = (side[1:] == side[:-1]) & (segment[1:] == segment[:-1]) & (station[1:] | station[:-1])
    if not joins_last.any():
        return yields, rates
    starts_group = np.append(True, ~joins_last)
    group = np.cumsum(starts_group) - 1
    leaders = order[np.lexsort((~station, group))][starts_group]  # of each group: a station, where there is one
    total = np.bincount(group, rates[order])
    centroid = np.bincount(group, (rates * yields.t)[order]) / total
    t = np.where(np.bincount(group) > 1, centroid, yields.t[leaders])  # a lone hinge keeps its place exactly
    return yields[leaders].at(t), total


def sag_influence(t: Array, kinks: Array) -> Array:
    """How far each point t of a member sags from its chord, for a unit rotation at each of the ``kinks``.

    The places and the sags are fractions of the member's length.
    """
    return np.minimum.outer(t, kinks) - np.outer(t, kinks)
