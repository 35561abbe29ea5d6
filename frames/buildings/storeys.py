"""Floors, columns and beams of a building frame, and its column overdesign factors."""

import math
from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass, field

from frames.errors import ModelError
from frames.model.frame import Frame

from .roles import Piece, bears, columns_and_beams, decks_of, props_of

SAME_LEVEL = 0.01  # of the frame's height: beams whose levels differ by less are one floor,
SAME_LEVEL_CAP = 0.2  # unless they differ by more than this of the shortest column


@dataclass(frozen=True)
class Storeys:
    """The floors and storeys of a frame. Storey k lies under floor k, and floor 0 is the ground."""

    levels: tuple[float, ...]  # of floors 1 to n
    base: float  # the level of the lowest support
    floor_of: dict[str, int]  # for the nodes on a floor or on the ground
    columns: dict[str, tuple[int, int]]  # the lowest and the highest storey of each
    beams: dict[str, int]  # the floor of each
    props: dict[str, tuple[int, int]] = field(default_factory=dict)  # as columns: the bars that stand in for them

    def __len__(self) -> int:
        return len(self.levels)


def find_storeys(frame: Frame) -> Storeys:
    """Find the floors and storeys. A floor is a run of connected beams that rests on columns.

    A brace, pinned or welded, is neither a column nor a beam.

    Args:
        frame: Its ``floors``, where set, give the levels instead.

    Returns:
        The levels, and the columns and beams with the storey of each.
    """
    nodes = frame.nodes
    columns, beams = columns_and_beams(frame)
    props = props_of(frame, columns, beams)
    columns += props
    tops = {column.top.name for column in columns}
    decks = []  # the nodes of each deck, and its level
    for deck in _decks(frame, columns, beams):
        heights = [nodes[name].y for name in sorted(deck & tops)]
        decks.append((deck, sum(heights) / len(heights)))

    base = min((n.y for n in nodes.values() if n.support), default=min(n.y for n in nodes.values()))
    height = max(node.y for node in nodes.values()) - base
    shortest = min((column.top.y - column.foot.y for column in columns), default=math.inf)
    tolerance = min(SAME_LEVEL * height, SAME_LEVEL_CAP * shortest)
    levels = _floor_levels(frame, [level for _, level in decks], base, tolerance)
    if not levels:
        return Storeys((), base, {}, {}, {})
    floor_of = {name: 0 for name, node in nodes.items() if node.support and name not in tops}
    for part, level in decks:
        gaps = [abs(floor_level - level) for floor_level in levels]
        floor_of |= dict.fromkeys(part, 1 + gaps.index(min(gaps)))

    def storey(y: float) -> int:
        return min(bisect_left(levels, y) + 1, len(levels))

    storeys_of = {}
    for name, foot, top in columns:
        highest = floor_of.get(top.name) or storey(top.y - tolerance)
        lowest = floor_of[foot.name] + 1 if floor_of.get(foot.name) else storey(foot.y + tolerance)
        storeys_of[name] = min(lowest, highest), highest
    floors_of = {beam.name: floor_of.get(beam.foot.name, 0) for beam in beams}
    of_props = {prop.name: storeys_of.pop(prop.name) for prop in props}
    return Storeys(tuple(levels), base, floor_of, columns=storeys_of, beams=floors_of, props=of_props)


def _decks(frame: Frame, columns: list[Piece], beams: list[Piece]) -> list[set[str]]:
    """The nodes of each run of beams that rests on columns, but not of a bracket on the side of one column."""
    tops = {column.top.name for column in columns}
    feet = {column.foot.name for column in columns}
    held = tops | {name for name, node in frame.nodes.items() if bears(node)}
    decks = [part for part in decks_of(frame, beams).sets.values() if part & tops]
    if frame.floors is not None or all(len(deck & held) == 1 for deck in decks):
        return decks
    return [deck for deck in decks if len(deck & held) > 1 or not deck & tops & feet]


def _floor_levels(frame: Frame, deck_levels: list[float], base: float, tolerance: float) -> list[float]:
    """The levels that the frame states, or else those of its decks, with near ones taken as one."""
    if frame.floors is not None:
        levels = sorted(map(float, frame.floors))
        if not levels or not levels[0] > base or len(set(levels)) < len(levels):
            raise ModelError(f"floors must be different levels above the base at {base:g}")
        return levels
    levels = []
    for level in sorted(deck_levels):
        if not levels or level - levels[-1] > tolerance:
            levels.append(level)
    return levels


def require_planar(frame: Frame, what: str) -> None:
    if frame.dimensions == 3:
        raise ModelError(f"{what} is for planar frames only, and this is a space frame")


def _joint_strengths(frame: Frame, storeys: Storeys) -> dict[str, tuple[float, float]]:
    """The mean strengths of the columns and of the beams at each node that has both."""
    require_planar(frame, "a column overdesign factor")
    columns: dict[str, float] = defaultdict(float)
    beams: dict[str, float] = defaultdict(float)
    for member in frame.members.values():
        sums = columns if member.name in storeys.columns else beams
        for where, node in (("start", member.start), ("end", member.end)):
            if where not in member.releases and storeys.floor_of.get(node):
                sums[node] += max(limit.mean for limit in member.moment_limits(where))
    return {node: (columns[node], beams[node]) for node in frame.nodes if node in columns and node in beams}


def node_cofs(frame: Frame) -> dict[str, float]:
    """The column overdesign factor of each joint.

    Args:
        frame: A planar building frame.

    Returns:
        By node, the columns' mean plastic moments over the beams'.
    """
    return {node: columns / beams for node, (columns, beams) in _joint_strengths(frame, find_storeys(frame)).items()}


def floor_cofs(frame: Frame) -> dict[int, float]:
    """The column overdesign factor of each floor.

    Args:
        frame: A planar building frame.

    Returns:
        By floor, the columns' mean plastic moments over the beams', each summed over its joints.
    """
    storeys = find_storeys(frame)
    columns: dict[int, float] = defaultdict(float)
    beams: dict[int, float] = defaultdict(float)
    for node, (of_columns, of_beams) in _joint_strengths(frame, storeys).items():
        columns[storeys.floor_of[node]] += of_columns
        beams[storeys.floor_of[node]] += of_beams
    return {floor: columns[floor] / beams[floor] for floor in sorted(columns)}
