"""The degrees of freedom: how displacements and stresses are numbered, and which motions the supports leave free.

A node has a *displacement* in each direction: three in a plane, and six in space. A member has as many *stresses*:
its axial force and its two end moments about local z, and in space also those about local y, and its torque.
From them follow the *resultants* N, Mz, My and T at any section; a planar frame has the first two.
A *freedom* is a motion that the supports and diaphragms allow. Most are one displacement of one node.
"""

import numpy as np
from scipy import sparse

from frames import Frame
from frames.model.nodes import DIRECTIONS, SPACE_DIRECTIONS
from reliability.arrays import Array

AXIAL, MAJOR, MINOR, TORSION = range(4)  # the resultants N, Mz, My and T
START, END = 0, 1  # of a member
X, Y = 0, 1  # the first two directions of a node, in a plane and in space
IN_PLAN = ("x", "z", "ry")  # the directions that a diaphragm ties
COSINE_DIGITS = 15  # so that the cosine of a right angle is exactly zero
# Which stress each resultant equals at the member's start and at its end. In between it is linear.
_STRESS_AT = np.array([[0, 0], [1, 2], [3, 4], [5, 5]])


class Dofs:
    """The numbering: displacements go node by node, and stresses member by member."""

    def __init__(self, dimensions: int, nodes: int, members: int) -> None:
        self.dimensions = dimensions
        self.nodes = nodes
        self.members = members
        self.directions = DIRECTIONS if dimensions == 2 else SPACE_DIRECTIONS
        self.per_node = self.per_member = len(self.directions)
        self.resultants = 2 if dimensions == 2 else 4
        self.bendings = (MAJOR,) if dimensions == 2 else (MAJOR, MINOR)
        self.displacement_count = nodes * self.per_node
        self.stress_count = members * self.per_member
        self.is_translation = np.arange(self.per_node) < dimensions
        self._of_six = [SPACE_DIRECTIONS.index(direction) for direction in self.directions]
        self._reads = np.eye(self.per_member)[_STRESS_AT[: self.resultants].T]  # by end, resultant and stress

    def direction_of(self, key: str) -> int:
        """The direction in which a nodal load's component acts: ``fx`` along x, and ``mz`` about z."""
        return self.directions.index(key[1] if key[0] == "f" else "r" + key[1])

    def displacement(self, node: Array | int, direction: Array | int) -> Array:
        return np.add(np.multiply(self.per_node, node), direction)

    def displacements_of(self, nodes: Array | int) -> Array:
        """The numbers of all displacements of these nodes, in one row for each node."""
        return self.displacement(np.asarray(nodes)[..., None], np.arange(self.per_node))

    def stress(self, member: Array | int, resultant: Array | int, end: Array | int = START) -> Array:
        return np.multiply(self.per_member, member) + _STRESS_AT[resultant, end]

    def stresses_of(self, members: Array | int) -> Array:
        """The numbers of all stresses of these members, in one row for each member."""
        return self.per_member * np.asarray(members)[..., None] + np.arange(self.per_member)

    def every(self, resultant: int, end: int = START) -> Array:
        """The number of that stress in every member."""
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
        """A force and a moment in space, as the components that a node of this frame has."""
        return np.concatenate([force, moment], axis=-1)[..., self._of_six]


def free_motions(frame: Frame, dofs: Dofs, points: Array, reached: Array) -> tuple[sparse.csr_array, Array]:
    """The nodal displacements of each freedom, as columns, and which of the freedoms are translations.

    ``reached`` marks the directions of each node on which some member acts. A rotation that none reaches is no freedom.
    """
    number = {name: k for k, name in enumerate(frame.nodes)}
    free = reached | dofs.is_translation
    for load in frame.loads:
        if load.node is not None:  # a moment on a pure pin then shows as an instability
            for key in load.components:
                free[number[load.node], dofs.direction_of(key)] = True
    angle = np.zeros(dofs.nodes)
    for k, node in enumerate(frame.nodes.values()):
        if node.support:
            free[k] &= [direction not in node.support.restrained for direction in dofs.directions]
            angle[k] = np.radians(node.support.angle)
    floors = [np.array([number[name] for name in names]) for names in frame.diaphragms.values()]
    for floor in floors:
        free[floor] &= [direction not in IN_PLAN for direction in dofs.directions]

    nodes, direction = np.nonzero(free)
    motions = _node_motions(dofs, nodes, direction, angle[nodes])
    is_translation = dofs.is_translation[direction]
    if floors:
        of_floors = [_diaphragm_motions(dofs, floor, points[floor]) for floor in floors]
        motions = sparse.hstack([motions, *of_floors], format="csr")
        is_translation = np.append(is_translation, [True, True, False] * len(floors))
    return motions, is_translation


def _node_motions(dofs: Dofs, nodes: Array, direction: Array, angle: Array) -> sparse.csr_array:
    """One node moves in one direction; on a turned support, x and y each have a part of the other."""
    angle = angle * (direction <= Y)
    cos = np.cos(angle).round(COSINE_DIGITS)
    sin = np.sin(angle).round(COSINE_DIGITS)
    other = np.where(direction == X, Y, X)
    rows = np.append(dofs.displacement(nodes, direction), dofs.displacement(nodes, other))
    values = np.append(cos, np.where(direction == X, sin, -sin))
    columns = np.tile(np.arange(len(nodes)), 2)
    keep = values != 0
    return sparse.csr_array((values[keep], (rows[keep], columns[keep])), (dofs.displacement_count, len(nodes)))


def _diaphragm_motions(dofs: Dofs, nodes: Array, points: Array) -> sparse.csr_array:
    """A diaphragm slides along x, slides along z, and turns about y through its centre."""
    x, z, ry = (dofs.displacement(nodes, dofs.directions.index(direction)) for direction in IN_PLAN)
    arm = points - points.mean(axis=0)
    one = np.ones(len(nodes))
    rows = np.concatenate([x, z, x, z, ry])
    columns = np.repeat([0, 1, 2, 2, 2], len(nodes))
    values = np.concatenate([one, one, arm[:, 2], -arm[:, 0], one])
    return sparse.csr_array((values, (rows, columns)), (dofs.displacement_count, 3))
