"""The frame as a graph."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .errors import ModelError, listing
from .members import Member
from .nodes import Node


def graph(nodes: Mapping[str, Node], members: Mapping[str, Member]) -> Any:
    import networkx as nx

    result = nx.MultiGraph()
    result.add_nodes_from((n.name, {"pos": (n.x, n.y), "support": n.support}) for n in nodes.values())
    result.add_edges_from((m.start, m.end, m.name, {"member": m}) for m in members.values())
    return result


def check(nodes: Mapping[str, Node], members: Mapping[str, Member]) -> None:
    """Raise unless the members form one piece with its nodes apart."""
    if not members:
        raise ModelError("the frame has no members")
    names, points = list(nodes), np.array([(n.x, n.y) for n in nodes.values()])
    tolerance = 1e-9 * np.ptp(points, axis=0).max()
    along = points @ [0.8191725133961645, 0.5735471998556383]  # a slope that no drawn line of nodes has
    order = np.argsort(along, kind="stable")
    for k in np.flatnonzero(np.diff(along[order]) <= tolerance):
        if np.hypot(*(points[order[k]] - points[order[k + 1]])) <= tolerance:
            pair = {names[order[k]], names[order[k + 1]]}
            between = [m.name for m in members.values() if {m.start, m.end} == pair]
            also = f", so member {between[0]!r} has zero length" if between else ""
            raise ModelError(f"the nodes {listing(sorted(pair))} are at the same place{also}")
    if not _grows_as_one(members, len(nodes)):
        import networkx as nx

        parts = sorted(nx.connected_components(graph(nodes, members)), key=len)
        if len(parts) > 1:
            loose = [name for name in nodes if name not in parts[-1]]
            raise ModelError(f"the frame is disconnected: no member joins {listing(loose)} to the rest")


def _grows_as_one(members: Mapping[str, Member], node_count: int) -> bool:
    """A quick proof of connectivity for most frames, which spares them the import of networkx."""
    reached = {next(iter(members.values())).start}
    for _ in range(3):
        for member in members.values():
            if member.start in reached or member.end in reached:
                reached.update((member.start, member.end))
        if len(reached) == node_count:
            return True
    return False
