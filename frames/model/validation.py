"""Whether a frame is complete enough to analyse, and the graph that tells whether it is one piece."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from frames.errors import ONLY_IN_SPACE, ModelError, find, listing, naming
from frames.quantities import NO_LENGTH, is_zero

from .data import FrameData
from .nodes import Node

SKEW = np.array([0.7191725133961645, 0.5035471998556383, 0.3819660112501051])  # a slope that no drawn line of nodes has
LEVEL = 1e-6  # of a diaphragm's size: a smaller step in it comes from rounded coordinates
SWEEPS = 3  # through the members: enough to reach every node where they are listed in a natural order


def validate(frame: FrameData) -> None:
    """Raise `ModelError` at the first thing that is wrong or missing."""
    check_diaphragms(frame.nodes, frame.diaphragms)
    if not frame.members:
        raise ModelError("the frame has no members")
    _check_nodes_apart(frame)
    _check_connected(frame)
    groups = dict.fromkeys(frame.load_groups) if frame.combinations else {}
    for name, factors in frame.combinations.items():
        with naming(f"combination {name!r}"):
            for group in factors:
                find(group, "load group", groups)
    for member in frame.members.values():
        if "haunch_start" in member.given or "haunch_end" in member.given:
            with naming(f"member {member.name!r}"):
                member.check_on(frame.length(member.name))
    for load in frame.loads:
        if load.member is not None:
            with naming(f"load on member {load.member!r}"):
                load.check_on(frame.length(load.member))
    if all(is_zero(value) for load in frame.all_loads() for value in load.components.values()):
        raise ModelError("the frame has no load")


def _check_nodes_apart(frame: FrameData) -> None:
    """Sorted along a skew line, two nodes at one place are neighbours."""
    names = list(frame.nodes)
    points = np.array([node.point for node in frame.nodes.values()])
    tolerance = NO_LENGTH * np.ptp(points, axis=0).max()
    along = points @ SKEW[: points.shape[1]]
    order = np.argsort(along, kind="stable")
    for k in np.flatnonzero(np.diff(along[order]) <= tolerance):
        if np.linalg.norm(points[order[k]] - points[order[k + 1]]) <= tolerance:
            pair = {names[order[k]], names[order[k + 1]]}
            between = [m.name for m in frame.members.values() if {m.start, m.end} == pair]
            also = f", so member {between[0]!r} has zero length" if between else ""
            raise ModelError(f"the nodes {listing(sorted(pair))} are at the same place{also}")


def _check_connected(frame: FrameData) -> None:
    if _is_plainly_connected(frame):
        return
    import networkx as nx

    graph = as_graph(frame)
    for tied in frame.diaphragms.values():
        nx.add_path(graph, tied)
    largest = sorted(nx.connected_components(graph), key=len)[-1]
    if loose := [name for name in frame.nodes if name not in largest]:
        raise ModelError(
            f"the frame is disconnected: no member joins {listing(loose)} to the rest; "
            "frame.connect() joins what touches"
        )


def _is_plainly_connected(frame: FrameData) -> bool:
    """A quick proof of connectivity for most frames, which spares them the import of networkx."""
    reached = {next(iter(frame.members.values())).start}
    for _ in range(SWEEPS):
        for member in frame.members.values():
            if member.start in reached or member.end in reached:
                reached.update((member.start, member.end))
        if len(reached) == len(frame.nodes):
            return True
    return False


def as_graph(frame: FrameData) -> Any:
    import networkx as nx

    graph = nx.MultiGraph()
    graph.add_nodes_from((node.name, {"pos": node.point, "support": node.support}) for node in frame.nodes.values())
    graph.add_edges_from((m.start, m.end, m.name, {"member": m}) for m in frame.members.values())
    return graph


def check_diaphragms(nodes: Mapping[str, Node], diaphragms: Mapping[str, Sequence[str]]) -> None:
    owner: dict[str, str] = {}
    for name, node_names in diaphragms.items():
        with naming(f"diaphragm {name!r}"):
            tied = [find(node, "node", nodes) for node in node_names]
            if len(tied) < 2:
                raise ModelError("it needs two or more nodes")
            if tied[0].z is None:
                raise ModelError(f"it {ONLY_IN_SPACE}")
            level = np.median([node.y for node in tied])
            size = np.ptp([node.point for node in tied], axis=0).max()
            for node in tied:
                if abs(node.y - level) > LEVEL * size:
                    raise ModelError(f"it is not level: the node {node.name!r} is at y = {node.y:g}, not {level:g}")
                if node.name in owner:
                    raise ModelError(f"the node {node.name!r} is in the diaphragm {owner[node.name]!r} already")
                if node.support and {"x", "z", "ry"} & set(node.support.restrained):
                    raise ModelError(
                        f"the node {node.name!r} is held in plan by a support; leave it out of the diaphragm"
                    )
                owner[node.name] = name
