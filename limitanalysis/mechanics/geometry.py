"""Degrees of freedom and the equilibrium matrix.

Each member carries three stresses: its axial force (tension positive) and its two end moments (sagging
positive). Their work partners are its extension and the hinge rotations at its ends.
"""

import numpy as np
from scipy import sparse

from frames import Frame
from frames.nodes import DIRECTIONS
from reliability.arrays import Array


class Geometry:
    def __init__(self, frame: Frame) -> None:
        self.nodes, self.members = list(frame.nodes), list(frame.members)
        self.node_index = {name: k for k, name in enumerate(self.nodes)}
        self.member_index = {name: k for k, name in enumerate(self.members)}
        self.points = np.array([(n.x, n.y) for n in frame.nodes.values()])
        members = frame.members.values()
        self.ends = np.array([(self.node_index[m.start], self.node_index[m.end]) for m in members])
        self.released = np.array([("start" in m.releases, "end" in m.releases) for m in members])
        chords = self.points[self.ends[:, 1]] - self.points[self.ends[:, 0]]
        self.lengths = np.hypot(*chords.T)
        self.tangents = chords / self.lengths[:, None]
        self.tangents[np.abs(self.tangents) < 1e-12] = 0.0  # rounding in the coordinates, not a slope
        self.normals = self.tangents[:, ::-1] * [-1, 1]
        self.size = float(np.median(self.lengths))  # the length that makes forces comparable to moments
        self.nodal_equilibrium = self._nodal_equilibrium()
        self.freedoms, self.is_translation = self._freedoms(frame)
        # A released end has a freedom of its own, whose equation is M = 0.
        member, end = np.nonzero(self.released)
        shape = (len(member), 3 * len(self.members))
        pins = sparse.csr_array((np.ones(len(member)), (np.arange(len(member)), 3 * member + 1 + end)), shape)
        self.equilibrium = sparse.vstack([self.freedoms.T @ self.nodal_equilibrium, pins], format="csr")
        self.equilibrium.eliminate_zeros()
        self.is_translation = np.append(self.is_translation, np.zeros(len(member), bool))

    def _nodal_equilibrium(self) -> sparse.csr_array:
        """Forces on all three directions of every node, from the stresses."""
        (i, j), first = 3 * self.ends.T, 3 * np.arange(len(self.members))
        shear, one = self.normals / self.lengths[:, None], np.ones(len(first))
        entries = [(i + 2, first + 1, -one), (j + 2, first + 2, one)]
        for axis in (0, 1):
            for node, sign in ((i, -1), (j, 1)):
                entries += [
                    (node + axis, first, sign * self.tangents[:, axis]),
                    (node + axis, first + 1, sign * shear[:, axis]),
                    (node + axis, first + 2, -sign * shear[:, axis]),
                ]
        rows, columns, values = (np.concatenate(part) for part in zip(*entries))
        keep = (values != 0) & ~np.column_stack([np.zeros(len(first), bool), self.released]).ravel()[columns]
        return sparse.csr_array((values[keep], (rows[keep], columns[keep])), (3 * len(self.nodes), 3 * len(first)))

    def _freedoms(self, frame: Frame) -> tuple[sparse.csr_array, Array]:
        """Nodal displacements from the free ones, and which of those are translations."""
        free, angle = np.ones((len(self.nodes), 3), bool), np.zeros(len(self.nodes))
        free[:, 2] = np.bincount(self.ends[~self.released], minlength=len(self.nodes)) > 0
        for load in frame.loads:
            if load.node is not None and "mz" in load.components:  # on a pure pin it shows as instability
                free[self.node_index[load.node], 2] = True
        for k, support in enumerate(n.support for n in frame.nodes.values()):
            if support:
                free[k] &= [d not in support.restrained for d in DIRECTIONS]
                angle[k] = np.radians(support.angle)
        node, axis = np.nonzero(free)
        cos, sin = np.cos(angle[node]).round(15), np.sin(angle[node]).round(15)
        values = np.concatenate([np.where(axis == 2, 1.0, cos), np.choose(axis, [sin, -sin, 0 * sin])])
        rows = np.concatenate([3 * node + axis, 3 * node + (axis == 0)])
        matrix = sparse.csr_array((values, (rows, np.tile(np.arange(len(node)), 2))), (free.size, len(node)))
        matrix.eliminate_zeros()
        return matrix, axis < 2

    def displacements(self, motion: Array) -> Array:
        """One row (ux, uy, rz) per node."""
        return (self.freedoms @ motion[: self.freedoms.shape[1]]).reshape(-1, 3)

    def chord_rotations(self, displacements: Array) -> Array:
        relative = displacements[self.ends[:, 1], :2] - displacements[self.ends[:, 0], :2]
        return np.vecdot(relative, self.normals) / self.lengths
