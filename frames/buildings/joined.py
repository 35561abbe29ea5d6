"""Sets of nodes that members join. Every collapse needs them, and networkx takes longer to import than that to run."""

from collections.abc import Iterable


class Joined:
    """Disjoint sets of nodes, each known by one of them, its leader. A node that was never joined leads itself."""

    def __init__(self, links: Iterable[Iterable[str]] = ()) -> None:
        self._leaders: dict[str, str] = {}
        self.sets: dict[str, set[str]] = {}  # by their leaders
        for nodes in links:
            self.join(nodes)

    def leader(self, node: str) -> str:
        return self._leaders.get(node, node)

    def join(self, nodes: Iterable[str]) -> None:
        parts = {leader: self.sets.pop(leader, {leader}) for leader in dict.fromkeys(map(self.leader, nodes))}
        leader = max(parts, key=lambda node: len(parts[node]))
        self.sets[leader] = parts.pop(leader)
        for part in parts.values():
            self.sets[leader] |= part
            self._leaders |= dict.fromkeys(part, leader)
