"""The frame as a graph."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from frames.errors import ModelError, find, listing, naming

from .members import Member
from .nodes import Node

SKEW = np.array([0.7191725133961645, 0.5035471998556383, 0.3819660112501051])  # a slope that no drawn line of nodes has


def graph(nodes: Mapping[str, Node], members: Mapping[str, Member]) -> Any:
    import networkx as nx

    result = nx.MultiGraph()
    result.add_nodes_from((n.name, {"pos": n.point, "support": n.support}) for n in nodes.values())
    result.add_edges_from((m.start, m.end, m.name, {"member": m}) for m in members.values())
    return result


def check(nodes: Mapping[str, Node], members: Mapping[str, Member], diaphragms: Mapping[str, Sequence[str]]) -> None:
    """Raise unless the members form one piece with its nodes apart."""
    if not members:
        raise ModelError("the frame has no members")
    names = list(nodes)
    points = np.array([n.point for n in nodes.values()])
    tolerance = 1e-9 * np.ptp(points, axis=0).max()
    along = points @ SKEW[: points.shape[1]]
    order = np.argsort(along, kind="stable")
    for k in np.flatnonzero(np.diff(along[order]) <= tolerance):
        if np.linalg.norm(points[order[k]] - points[order[k + 1]]) <= tolerance:
            pair = {names[order[k]], names[order[k + 1]]}
            between = [m.name for m in members.values() if {m.start, m.end} == pair]
            also = f", so member {between[0]!r} has zero length" if between else ""
            raise ModelError(f"the nodes {listing(sorted(pair))} are at the same place{also}")
    if not _grows_as_one(members, len(nodes)):
        import networkx as nx

        joined = graph(nodes, members)
        for tied in diaphragms.values():
            nx.add_path(joined, tied)
        parts = sorted(nx.connected_components(joined), key=len)
        if len(parts) > 1:
            loose = [name for name in nodes if name not in parts[-1]]
            raise ModelError(
                f"the frame is disconnected: no member joins {listing(loose)} to the rest; "
                "frame.connect() joins what touches"
            )


def check_diaphragms(nodes: Mapping[str, Node], diaphragms: Mapping[str, Sequence[str]]) -> None:
    owner: dict[str, str] = {}
    for name, tied in diaphragms.items():
        with naming(f"diaphragm {name!r}"):
            own = [find(node, "node", nodes) for node in tied]
            if len(own) < 2:
                raise ModelError("it needs two or more nodes")
            if own[0].z is None:
                raise ModelError("it belongs to a space frame, whose nodes have three coordinates")
            level = np.median([n.y for n in own])
            size = np.ptp([n.point for n in own], axis=0).max()
            for node in own:
                if abs(node.y - level) > 1e-6 * size:
                    raise ModelError(f"it is not level: the node {node.name!r} is at y = {node.y:g}, not {level:g}")
                if node.name in owner:
                    raise ModelError(f"the node {node.name!r} is in the diaphragm {owner[node.name]!r} already")
                if node.support and {"x", "z", "ry"} & set(node.support.restrained):
                    raise ModelError(
                        f"the node {node.name!r} is held in plan by a support; leave it out of the diaphragm"
                    )
                owner[node.name] = name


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
