"""The numbering of unknowns: how many a node and a member have, and where each sits in a vector.

A member's stresses are its axial force and its end moments about local z; in space also those about local y,
and its torque. From them follow the resultants at any section. A planar frame has the first few of each.
"""

import numpy as np

from frames.model.nodes import DIRECTIONS, SPACE_DIRECTIONS
from reliability.arrays import Array

AXIAL, MAJOR, MINOR, TORSION = range(4)  # the resultants N, Mz, My and T
START, END = 0, 1

# Which stress each resultant equals at the member's start and at its end. In between it is linear.
_STRESS_AT = np.array([[0, 0], [1, 2], [3, 4], [5, 5]])


class Dofs:
    def __init__(self, dimensions: int, nodes: int, members: int) -> None:
        self.dimensions, self.nodes, self.members = dimensions, nodes, members
        self.directions = DIRECTIONS if dimensions == 2 else SPACE_DIRECTIONS
        self.per_node = self.per_member = len(self.directions)
        self.resultants = 2 if dimensions == 2 else 4
        self.bendings = (MAJOR,) if dimensions == 2 else (MAJOR, MINOR)
        self.displacement_count, self.stress_count = nodes * self.per_node, members * self.per_member
        self.is_translation = np.arange(self.per_node) < dimensions
        self._of_six = [SPACE_DIRECTIONS.index(direction) for direction in self.directions]
        self._reads = np.eye(self.per_member)[_STRESS_AT[: self.resultants].T]  # by end, resultant and stress

    def displacement(self, node: Array | int, direction: Array | int) -> Array:
        return np.add(np.multiply(self.per_node, node), direction)

    def displacements_of(self, nodes: Array | int) -> Array:
        """One row for each node."""
        return self.displacement(np.asarray(nodes)[..., None], np.arange(self.per_node))

    def stress(self, member: Array | int, resultant: Array | int, end: Array | int = START) -> Array:
        return np.multiply(self.per_member, member) + _STRESS_AT[resultant, end]

    def stresses_of(self, members: Array | int) -> Array:
        """One row for each member."""
        return self.per_member * np.asarray(members)[..., None] + np.arange(self.per_member)

    def every(self, resultant: int, end: int = START) -> Array:
        """That stress of every member."""
        return self.stress(np.arange(self.members), resultant, end)

    def by_node(self, displacements: Array) -> Array:
        return displacements.reshape(self.nodes, self.per_node)

    def by_member(self, stresses: Array) -> Array:
        return stresses.reshape(self.members, self.per_member)

    def reading(self, normal: Array, t: Array) -> Array:
        """The coefficients on a member's stresses of ``normal @ resultants``, at the fraction t of its length."""
        at_start, at_end = normal @ self._reads
        return at_start + t[:, None] * (at_end - at_start)

    def nodal(self, force: Array, moment: Array) -> Array:
        """Vectors in space, as the components that a node has."""
        return np.concatenate([force, moment], axis=-1)[..., self._of_six]
