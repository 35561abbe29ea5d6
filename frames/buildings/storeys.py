"""Floors, columns and beams of a building frame, and its column overdesign factors."""

import math
from bisect import bisect_left
from dataclasses import dataclass

from frames.errors import ModelError
from frames.model.frame import Frame
from frames.model.nodes import Node

STEEPEST_BEAM = 2.0  # a member that rises more than this per unit run is a column


@dataclass(frozen=True)
class Storeys:
    """Storey k lies under floor k; floor 0 is the ground."""

    levels: tuple[float, ...]  # of floors 1 to n
    base: float  # the level of the lowest support
    floor_of: dict[str, int]  # for the nodes on a floor or on the ground
    columns: dict[str, tuple[int, int]]  # the lowest and the highest storey of each
    beams: dict[str, int]  # the floor of each

    def __len__(self) -> int:
        return len(self.levels)


def find_storeys(frame: Frame) -> Storeys:
    """Find the floors and storeys. A floor is a run of connected beams that rests on columns.

    Args:
        frame: Its ``floors``, where set, give the levels instead.

    Returns:
        The levels, and the columns and beams with the storey of each.
    """
    import networkx as nx

    nodes = frame.nodes
    deck = nx.MultiGraph()
    posts: list[tuple[str, Node, Node]] = []  # name, foot, top
    for m in frame.members.values():
        a, b = nodes[m.start], nodes[m.end]
        rise = abs(b.y - a.y)
        run = math.hypot(b.x - a.x, (b.z or 0) - (a.z or 0))
        if rise <= STEEPEST_BEAM * run:
            # A level bar is a link in its floor; a sloping one is a brace.
            if not m.is_bar or rise <= 0.02 * run:
                deck.add_edge(m.start, m.end, m.name)
        elif not m.is_bar:
            posts.append((m.name, a, b) if a.y < b.y else (m.name, b, a))
    base = min((n.y for n in nodes.values() if n.support), default=min(n.y for n in nodes.values()))
    heads = {top.name for _, _, top in posts}
    tied = nx.Graph(deck)
    for names in frame.diaphragms.values():
        nx.add_path(tied, names)
    decks = [(part, [nodes[n].y for n in sorted(part & heads)]) for part in nx.connected_components(tied)]
    rests = [(part, sum(ys) / len(ys)) for part, ys in decks if ys]
    tolerance = 0.01 * (max(n.y for n in nodes.values()) - base)
    tolerance = min([tolerance, *(0.2 * (top.y - foot.y) for _, foot, top in posts)])
    if frame.floors is not None:
        levels = sorted(map(float, frame.floors))
        if not levels or not levels[0] > base or len(set(levels)) < len(levels):
            raise ModelError(f"floors must be different levels above the base at {base:g}")
    else:
        levels = []
        for level in sorted(level for _, level in rests):
            if not levels or level - levels[-1] > tolerance:
                levels.append(level)
    if not levels:
        return Storeys((), base, {}, {}, {})
    floor_of = {name: 0 for name, node in nodes.items() if node.support and name not in heads}
    for part, level in rests:
        floor_of |= dict.fromkeys(part, 1 + min(range(len(levels)), key=lambda k: abs(levels[k] - level)))

    def storey(y: float) -> int:
        return min(bisect_left(levels, y) + 1, len(levels))

    columns = {}
    for name, foot, top in posts:
        highest = floor_of.get(top.name) or storey(top.y - tolerance)
        lowest = floor_of[foot.name] + 1 if floor_of.get(foot.name) else storey(foot.y + tolerance)
        columns[name] = min(lowest, highest), highest
    beams = {name: floor_of.get(start, 0) for start, _, name in deck.edges(keys=True)}
    return Storeys(tuple(levels), base, floor_of, columns, beams)


def require_planar(frame: Frame, what: str) -> None:
    if frame.dimensions == 3:
        raise ModelError(f"{what} is for planar frames only, and this is a space frame")


def _joint_strengths(frame: Frame, storeys: Storeys) -> dict[str, list[float]]:
    """The mean strengths of the columns and of the beams at each node that has both."""
    require_planar(frame, "a column overdesign factor")
    sums: dict[str, list[float]] = {}
    for m in frame.members.values():
        for where, node in (("start", m.start), ("end", m.end)):
            if where not in m.releases and storeys.floor_of.get(node):
                strength = max(limit.mean for limit in m.moment_limits(where))
                sums.setdefault(node, [0.0, 0.0])[m.name not in storeys.columns] += strength
    return {node: sums[node] for node in frame.nodes if node in sums and all(sums[node])}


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
    sums: dict[int, tuple[float, float]] = {}
    for node, (columns, beams) in _joint_strengths(frame, storeys).items():
        before = sums.get(storeys.floor_of[node], (0.0, 0.0))
        sums[storeys.floor_of[node]] = before[0] + columns, before[1] + beams
    return {floor: columns / beams for floor, (columns, beams) in sorted(sums.items())}
