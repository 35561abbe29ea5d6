"""The motions that supports and diaphragms leave free."""

import numpy as np
from scipy import sparse

from frames import Frame
from reliability.arrays import Array

from .dofs import Dofs

X, Y = 0, 1  # the first two directions of a node, in a plane and in space
IN_PLAN = ("x", "z", "ry")  # the directions that a diaphragm ties


def free_motions(frame: Frame, dofs: Dofs, points: Array, reached: Array) -> tuple[sparse.csr_array, Array]:
    """The nodal displacements of each freedom, as columns, and which of the freedoms are translations.

    ``reached`` marks the directions of each node on which some member acts.
    """
    number = {name: k for k, name in enumerate(frame.nodes)}
    free, angle = reached | dofs.is_translation, np.zeros(dofs.nodes)
    for load in frame.loads:
        for key in load.components if load.node is not None else ():
            if key[0] == "m":  # a moment on a pure pin then shows as an instability
                free[number[load.target], dofs.directions.index("r" + key[1])] = True
    for k, node in enumerate(frame.nodes.values()):
        if node.support:
            free[k] &= [direction not in node.support.restrained for direction in dofs.directions]
            angle[k] = np.radians(node.support.angle)
    floors = [np.array([number[name] for name in names]) for names in frame.diaphragms.values()]
    for nodes in floors:
        free[np.ix_(nodes, np.array([dofs.directions.index(direction) for direction in IN_PLAN]))] = False

    nodes, direction = np.nonzero(free)
    own = _own_motions(dofs, nodes, direction, angle[nodes])
    rigid = [_rigid_motions(dofs, nodes, points[nodes]) for nodes in floors]
    translations = np.append(dofs.is_translation[direction], [True, True, False] * len(floors)).astype(bool)
    return sparse.hstack([own, *rigid], format="csr") if rigid else own, translations


def _own_motions(dofs: Dofs, nodes: Array, direction: Array, angle: Array) -> sparse.csr_array:
    """One node moves in one direction; on a turned support, x and y each have a part of the other."""
    turned = direction <= Y
    cos, sin = np.cos(angle * turned).round(15), np.sin(angle * turned).round(15)
    rows = np.append(dofs.displacement(nodes, direction), dofs.displacement(nodes, np.where(direction == X, Y, X)))
    values, columns = np.append(cos, np.where(direction == X, sin, -sin)), np.tile(np.arange(len(nodes)), 2)
    keep = values != 0
    return sparse.csr_array((values[keep], (rows[keep], columns[keep])), (dofs.displacement_count, len(nodes)))


def _rigid_motions(dofs: Dofs, nodes: Array, points: Array) -> sparse.csr_array:
    """A diaphragm slides along x, slides along z, and turns about y through its centre."""
    x, z, ry = (dofs.displacement(nodes, dofs.directions.index(direction)) for direction in IN_PLAN)
    arm, one = points - points.mean(axis=0), np.ones(len(nodes))
    rows, values = np.concatenate([x, z, x, z, ry]), np.concatenate([one, one, arm[:, 2], -arm[:, 0], one])
    return sparse.csr_array((values, (rows, np.repeat([0, 1, 2, 2, 2], len(nodes)))), (dofs.displacement_count, 3))
