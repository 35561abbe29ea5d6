"""Nodes that touch other nodes or members without being joined to them."""

from typing import NamedTuple

import numpy as np
import scipy

from reliability.arrays import TINY, Array

from .data import FrameData

TOLERANCE = 1e-3  # of the median member's length: far above rounded coordinates, far below a gap that is meant
ALL_PAIRS_UP_TO = 150_000  # nodes times members; past that, a tree finds the few pairs worth checking
NEARER = 0.05  # of a member's length: the tolerance shrinks to this beside a very short one


class Contact(NamedTuple):
    member: int
    distance: float  # along the member, from its start
    node: int


class Contacts(NamedTuple):
    nodes: list[tuple[int, int]]  # pairs that nearly coincide
    inside: list[Contact]  # nodes that lie within a member's length


def layout(frame: FrameData) -> tuple[Array, Array]:
    """The nodes' coordinates, and the numbers of each member's two nodes."""
    number = {name: k for k, name in enumerate(frame.nodes)}
    points = np.array([node.point for node in frame.nodes.values()])
    return points, np.array([(number[m.start], number[m.end]) for m in frame.members.values()])


def contacts(points: Array, ends: Array, tolerance: float | None = None) -> Contacts:
    """What touches. Without a ``tolerance``, two nodes that a member joins count as apart, however short it is."""
    points = points - points.mean(axis=0)
    chords = points[ends[:, 1]] - points[ends[:, 0]]
    lengths = np.linalg.norm(chords, axis=1)
    reach = TOLERANCE * float(np.median(lengths)) if tolerance is None else tolerance
    tangents = chords / np.maximum(lengths, TINY)[:, None]
    node, member = _candidates(points, ends, tangents, lengths, reach)
    foreign = (ends[member] != node[:, None]).all(axis=1)
    node = node[foreign]
    member = member[foreign]
    near = np.full(len(node), reach) if tolerance is not None else np.minimum(reach, NEARER * lengths[member])

    gaps = np.linalg.norm(points[node, None] - points[ends[member]], axis=2)
    rows, end = np.nonzero(gaps <= near[:, None])
    pairs = _unordered(np.column_stack([node[rows], ends[member[rows], end]]))
    if pairs and tolerance is None:
        pairs -= _unordered(ends)

    offset = points[node] - points[ends[member, 0]]
    along = np.vecdot(offset, tangents[member])
    across = np.linalg.norm(offset - along[:, None] * tangents[member], axis=1)
    inside = (across <= near) & (along > 0) & (along < lengths[member]) & (gaps > near[:, None]).all(axis=1)
    within = set(map(Contact, member[inside].tolist(), along[inside].tolist(), node[inside].tolist()))
    return Contacts(sorted(pairs), sorted(within))


def _unordered(pairs: Array) -> set[tuple[int, int]]:
    return {(low, high) for low, high in np.sort(pairs).tolist()}


def _candidates(points: Array, ends: Array, tangents: Array, lengths: Array, reach: float) -> tuple[Array, Array]:
    """Pairs of a node and a member, among which are all that lie within reach of each other."""
    starts = points[ends[:, 0]]
    if len(points) * len(ends) <= ALL_PAIRS_UP_TO:
        middles = starts + tangents * lengths[:, None] / 2
        squares = np.vecdot(points, points)[:, None] - 2 * points @ middles.T + np.vecdot(middles, middles)
        nodes, members = np.nonzero(squares <= (lengths / 2 + 2 * reach) ** 2)
        return nodes, members
    # Long members are cut into pieces, so that the ball around each holds few nodes.
    count = np.ceil(lengths / max(np.median(lengths), lengths.mean() / 4)).astype(int).clip(1)
    member = np.arange(len(ends)).repeat(count)
    piece = np.arange(len(member)) - (np.cumsum(count) - count)[member]
    size = (lengths / count)[member]
    middles = starts[member] + tangents[member] * ((piece + 0.5) * size)[:, None]
    balls = scipy.spatial.KDTree(points).query_ball_point(middles, size / 2 + 2 * reach)
    return np.concatenate(balls).astype(int), member.repeat([len(ball) for ball in balls])
