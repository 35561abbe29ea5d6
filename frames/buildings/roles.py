"""Which members of a building are columns, which are beams, and which are braces.

A member's slope says most. But a welded brace can slope just as a rafter does, so one more fact is needed: a rafter
stays within one floor, and a brace ties two floors together.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from frames.model.frame import Frame
from frames.model.members import Member
from frames.model.nodes import Node
from frames.quantities import is_zero
from reliability.arrays import Array

from .joined import Joined

STEEPEST_BEAM = math.atan(2)  # a member that rises more than 2 in 1 is no beam
LEVEL = math.atan(0.02)  # a member that rises no more than this is level; a bar like that is a link in its floor
STEEPEST_RAMP = math.radians(20)  # a steeper member between two columns that both go on upwards is a brace
RAKED = math.radians(5)  # a steep member that leans this much more than the column beside it is a brace
IN_LINE = math.radians(20)  # the pieces of a brace may kink this much where another brace crosses it


class Piece(NamedTuple):
    """A member, from its lower node to its higher one."""

    name: str
    foot: Node
    top: Node

    @property
    def nodes(self) -> tuple[str, str]:
        return self.foot.name, self.top.name

    @property
    def direction(self) -> Array:
        chord = np.subtract(self.top.point, self.foot.point)
        return chord / np.linalg.norm(chord)

    @property
    def slope(self) -> float:
        run = math.hypot(self.top.x - self.foot.x, (self.top.z or 0) - (self.foot.z or 0))
        return math.atan2(self.top.y - self.foot.y, run)


def columns_and_beams(frame: Frame) -> tuple[list[Piece], list[Piece]]:
    """Both in the frame's order. The other members are braces."""
    steep: list[Piece] = []
    level: list[Piece] = []
    sloping: list[Piece] = []
    for piece in _pieces(frame):
        if piece.slope <= LEVEL:
            level.append(piece)
        elif not frame.members[piece.name].is_bar:
            (steep if piece.slope > STEEPEST_BEAM else sloping).append(piece)
    columns = _without_steep_braces(steep)
    beams = {piece.name: piece for piece in level + _rafters(frame, sloping, columns, level)}
    return columns, [beams[name] for name in frame.members if name in beams]


def props_of(frame: Frame, columns: list[Piece], beams: list[Piece]) -> list[Piece]:
    """The upright bars that stand in for columns: they hold up beams, and stand on the ground or on each other.

    So the post of a truss is none, nor is a hanger, nor the one tie that holds down the tail of a cantilever.
    """
    bars = [piece for piece in _pieces(frame) if _can_prop(frame.members[piece.name], piece)]
    decks = decks_of(frame, beams)
    stiff = {decks.leader(beam.foot.name) for beam in beams if not frame.members[beam.name].is_bar}
    standing = {name for name, node in frame.nodes.items() if bears(node) and decks.leader(name) not in decks.sets}
    props = []
    for piece in sorted(columns + bars, key=lambda piece: piece.foot.y):
        if piece.foot.name in standing:
            standing.add(piece.top.name)
            if frame.members[piece.name].is_bar and decks.leader(piece.top.name) in stiff:
                props.append(piece)
    under = [Counter(decks.leader(piece.top.name) for piece in pieces) for pieces in (columns, props)]
    return [prop for prop in props if max(counts[decks.leader(prop.top.name)] for counts in under) > 1]


def decks_of(frame: Frame, beams: Iterable[Piece]) -> Joined:
    """The nodes that these beams, or the frame's diaphragms, join."""
    return Joined([*(beam.nodes for beam in beams), *frame.diaphragms.values()])


def bears(node: Node) -> bool:
    """Whether a support holds the node up."""
    return node.support is not None and ("y" in node.support.restrained or bool(node.support.angle))


def _pieces(frame: Frame) -> Iterator[Piece]:
    for member in frame.members.values():
        ends = [frame.nodes[member.start], frame.nodes[member.end]]
        yield Piece(member.name, *sorted(ends, key=lambda node: node.y))


def _can_prop(member: Member, piece: Piece) -> bool:
    is_slack = member.np_compression is not None and is_zero(member.np_compression)
    return member.is_bar and not is_slack and piece.slope > math.pi / 2 - RAKED


def _without_steep_braces(steep: list[Piece]) -> list[Piece]:
    """Of the members that rise from one node, or that rise to one, the most upright are the columns."""
    rising_from: dict[str, float] = defaultdict(float)
    rising_to: dict[str, float] = defaultdict(float)
    for piece in steep:
        rising_from[piece.foot.name] = max(rising_from[piece.foot.name], piece.slope)
        rising_to[piece.top.name] = max(rising_to[piece.top.name], piece.slope)
    return [p for p in steep if p.slope > max(rising_from[p.foot.name], rising_to[p.top.name]) - RAKED]


def _rafters(frame: Frame, sloping: list[Piece], columns: list[Piece], level: list[Piece]) -> list[Piece]:
    """The sloping members that are beams. They join the decks one by one, the flattest first."""
    if not sloping:
        return []
    decks = decks_of(frame, level)
    stacks = Joined(column.nodes for column in columns)
    # The posts of a truss or a girder do not reach the ground, so its two chords may be one deck.
    grounded = {stacks.leader(column.foot.name) for column in columns if bears(column.foot)}

    def are_stacked(nodes: list[str]) -> bool:
        """Whether two of their decks lie on one stack of columns, and so one above the other."""
        touched: list[str] = []
        for leader in set(map(decks.leader, nodes)):
            touched += {stacks.leader(node) for node in decks.sets.get(leader, [leader])} & grounded
        return len(set(touched)) < len(touched)

    feet = {column.foot.name for column in columns}
    on_columns = feet | {column.top.name for column in columns}
    rafters = []
    for line in sorted(_lines(sloping, on_columns), key=lambda line: (line[0].slope, line[0].name)):
        foot = line[0].foot
        nodes = [foot.name, *(piece.top.name for piece in line)]
        from_a_base = foot.name in feet and bears(foot)
        between_columns = line[0].slope > STEEPEST_RAMP and {nodes[0], nodes[-1]} <= feet
        if not (from_a_base or between_columns or are_stacked(nodes)):
            decks.join(nodes)
            rafters += line
    return rafters


def _lines(sloping: list[Piece], on_columns: set[str]) -> list[list[Piece]]:
    """The pieces in straight lines, each from the bottom up. A line ends at a column."""
    arriving = defaultdict(list)
    leaving = defaultdict(list)
    for piece in sloping:
        arriving[piece.top.name].append(piece)
        leaving[piece.foot.name].append(piece)
    onward: dict[str, Piece] = {}
    continuing = set()
    for node in arriving.keys() - on_columns:
        pairs = [(float(a.direction @ b.direction), a, b) for a, b in product(arriving[node], leaving[node])]
        for cosine, lower, upper in sorted(pairs, key=lambda pair: -pair[0]):
            if cosine > math.cos(IN_LINE) and lower.name not in onward and upper.name not in continuing:
                onward[lower.name] = upper
                continuing.add(upper.name)
    lines = [[piece] for piece in sloping if piece.name not in continuing]
    for line in lines:
        while line[-1].name in onward:
            line.append(onward[line[-1].name])
    return lines
