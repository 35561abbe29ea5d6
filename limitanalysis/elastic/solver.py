"""The elastic solver, for planar and space frames alike.

    H' motion - flexibility @ stresses = imposed      (compatibility)
    H stresses = forces                               (equilibrium)

Stresses and motion are solved for together, so a very stiff member does no harm.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import scipy
from scipy import sparse

from limitanalysis.assembly.assembly import Assembly
from limitanalysis.assembly.dofs import AXIAL
from reliability.arrays import Array

MAX_DENSE = 400  # unknowns; up to here numpy's own solvers will do, which spares a small frame a slow import
WEAK_SPRING = 1e-14  # of the softest member's stiffness: just above rounding


class Response(NamedTuple):
    stresses: Array
    motion: Array  # of the freedoms


class ElasticSolver:
    """The motions that no member resists are stopped by the freedoms ``held``, or without those by weak springs.

    If the solver is to be ``reused``, its matrix is factorised once.
    """

    def __init__(
        self, assembly: Assembly, flexibility: sparse.sparray, held: Array | None = None, reused: bool = False
    ) -> None:
        geometry = assembly.geometry
        self._assembly = assembly
        self._free = np.setdiff1d(np.arange(assembly.H.shape[0]), [] if held is None else held)

        # Forces are scaled to moments and translations to rotations, so that rounding is the same in any units.
        stress_scale = np.ones(assembly.dofs.stress_count)
        stress_scale[assembly.dofs.every(AXIAL)] = 1 / geometry.size
        motion_scale = np.where(geometry.is_translation, geometry.size, 1.0)[self._free]
        self._scale = np.append(stress_scale, motion_scale)
        self._softest = (flexibility.diagonal() * stress_scale**2).max()
        equilibrium = assembly.H if held is None else assembly.H[self._free]
        springs = sparse.diags_array(WEAK_SPRING / motion_scale**2) if held is None else None
        blocks = [[flexibility / -self._softest, equilibrium.T], [equilibrium, springs]]
        system = sparse.block_array(blocks, format="coo")
        system.data *= self._scale[system.row] * self._scale[system.col]

        self._solve: Callable[[Array], Array]
        if reused or system.shape[0] > MAX_DENSE:
            self._solve = scipy.sparse.linalg.splu(system.tocsc()).solve
        else:
            self._solve = partial(np.linalg.solve, system.toarray())

    def solve(self, forces: Array, imposed: Array) -> Response:
        """Under forces on the freedoms, and deformations imposed on the members. Both may have a row for each case."""
        right = np.hstack([imposed / self._softest, forces[..., self._free]]) * self._scale
        solution = self._solve(right.T).T * self._scale
        count = self._assembly.dofs.stress_count
        motion = np.zeros(forces.shape)
        motion[..., self._free] = solution[..., count:] * self._softest
        return Response(solution[..., :count], motion)


def stiffness_matrix(assembly: Assembly, flexibility: sparse.sparray) -> sparse.csr_array:
    """The forces on the freedoms for each unit of their motion. Each member's flexibility is inverted alone."""
    blocks = sparse.bsr_array(flexibility, blocksize=(assembly.dofs.per_member,) * 2)
    blocks.data = np.linalg.inv(blocks.data)
    return assembly.H @ blocks.tocsr() @ assembly.H.T
