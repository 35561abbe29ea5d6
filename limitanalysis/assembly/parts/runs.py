"""Chains of members that act as one: a span of a beam, a length of column, an arch."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from limitanalysis.assembly.geometry import UP, Geometry
from reliability.arrays import Array, row_lengths

BENT = np.radians(10)  # a chain that turns less than this in all is straight
IN_LINE = 1e-3  # in radians: a joint that turns less lies on a straight line
ARCH_KINK = np.radians(40)  # no joint of an arch turns more than this; a portal's knee turns 60 degrees or more
ARCH_DIP = 0.01  # in radians: a joint of an arch may turn this far the wrong way, as its coordinates are rounded
ARCH_PIECES = 5  # at least, unless it stands on supports: with fewer, it is a roof with a ridge or two
PLUMB = 1e-6  # run over rise: a line that leans less is a post
PLACE_DIGITS = 9  # of the frame's size: coordinates that agree to so many decimals are the same


class Run(NamedTuple):
    """Members that follow each other, and their nodes, from left to right or else from the bottom up."""

    members: list[int]
    nodes: list[int]

    @property
    def ends(self) -> list[int]:
        return [self.nodes[0], self.nodes[-1]]

    def directions(self, geometry: Geometry) -> Array:
        """Each member's unit vector, along the run."""
        return np.diff(geometry.points[self.nodes], axis=0) / geometry.lengths[self.members, None]

    def kinks(self, geometry: Geometry) -> Array:
        """The angle through which it turns at each inner node."""
        return angles_between(self.directions(geometry)[:-1], self.directions(geometry)[1:])

    def is_straight(self, geometry: Geometry) -> bool:
        return len(self.members) == 1 or bool(self.kinks(geometry).sum() < BENT)


def angles_between(first: Array, second: Array) -> Array:
    """Between rows of unit vectors. Unlike an arc cosine, this is exact for small angles."""
    return 2 * np.arctan2(row_lengths(first - second), row_lengths(first + second))


def members_at(geometry: Geometry, chosen: Array) -> dict[int, list[int]]:
    """Of the chosen members, those that meet at each node."""
    meeting = defaultdict(list)
    for member, ends in zip(np.flatnonzero(chosen).tolist(), geometry.ends[chosen].tolist()):
        for node in ends:
            meeting[node].append(member)
    return meeting


def other_end(geometry: Geometry, member: int, node: int) -> int:
    start, end = geometry.ends[member].tolist()
    return end if node == start else start


def in_reading_order(run: Run, geometry: Geometry) -> Run:
    first, last = (geometry.points[run.ends] / geometry.size).round(PLACE_DIGITS).tolist()
    return run if first <= last else Run(run.members[::-1], run.nodes[::-1])


def chains(geometry: Geometry, chosen: Array, stops: Array, sharpest: float) -> list[Run]:
    """Each chosen member is in one chain. A chain ends at a fork, at the ``stops`` and at a sharper kink."""
    meeting = members_at(geometry, chosen)
    onward = {}  # the next member, by a member and the node at which it ends
    for node, pair in meeting.items():
        if len(pair) == 2 and not stops[node]:
            first, second = pair
            bend = Run(pair, [other_end(geometry, first, node), node, other_end(geometry, second, node)])
            if bend.kinks(geometry)[0] < sharpest:
                onward[first, node] = second
                onward[second, node] = first
    runs = []
    left = set(np.flatnonzero(chosen).tolist())
    while left:
        first = left.pop()
        run = Run([first], geometry.ends[first].tolist())
        for _ in run.ends:
            while (member := onward.get((run.members[-1], run.nodes[-1]))) in left:
                left.remove(member)
                run.members.append(member)
                run.nodes.append(other_end(geometry, member, run.nodes[-1]))
            run = Run(run.members[::-1], run.nodes[::-1])
        runs.append(in_reading_order(run, geometry))
    return runs


def find_arches(geometry: Geometry, is_bar: Array, bears: Array) -> list[Run]:
    """The planar curves that rise from their two ends and turn gently, always the same way.

    Bars, as ties or hangers, may join an arch between its ends; other members may not.
    """
    if geometry.dofs.dimensions != 2:
        return []
    curves = chains(geometry, ~is_bar, bears, ARCH_KINK)
    meeting = members_at(geometry, ~is_bar)
    arches = []
    for run in curves:
        is_held = all(bears[node] or len(meeting[node]) > 1 for node in run.ends)
        is_long = len(run.members) >= ARCH_PIECES or bears[run.ends].all()
        if is_held and is_long and _is_arched(run.directions(geometry)):
            arches.append(run)
    return arches


def _is_arched(directions: Array) -> bool:
    turns = -np.diff(np.unwrap(np.arctan2(directions[:, UP], directions[:, 0])))
    on_posts = np.abs(directions[[0, -1], 0]).min() < PLUMB
    has_crown = directions[0, UP] > 0 > directions[-1, UP]
    curved = turns.sum() > BENT and (turns > IN_LINE).sum() > 1
    return bool(curved and has_crown and (turns > -ARCH_DIP).all() and not on_posts)
